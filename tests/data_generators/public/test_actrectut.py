import numpy as np
import pytest

from data_generators import load_actrectut


def test_whole_repository_as_a_zip(folder, zipped, actrectut_files):
    files = actrectut_files | {"Data/subject1_walk/data.mat": b""}
    (folder / "ActRecTut-master.zip").write_bytes(zipped(files, top="ActRecTut-master/"))
    first, second = load_actrectut()
    assert (first.data[0, 0], second.data[0, 0], second.person) == (1, 2, 2)
    assert first.labels.tolist() == ["empty", "open window", "smash"]


@pytest.mark.parametrize(
    ("shape", "labels", "cause"), [((3, 15), [1, 2], "has shape"), ((2, 15), [0, 1], "1 to 12")]
)
def test_wrong_contents(folder, write, mat, actrectut_files, shape, labels, cause):
    wrong = {"Data/subject2_gesture/data.mat": mat(data=np.zeros(shape), labels=labels)}
    write(folder / "actrectut", actrectut_files | wrong)
    with pytest.raises(ValueError, match=f"subject2_gesture.*{cause}"):
        load_actrectut()


@pytest.mark.needs("actrectut")
def test_real_streams():
    streams = load_actrectut()
    assert round(sum(len(stream.data) / stream.rate for stream in streams) / 60) == 69
    for stream in streams:
        assert stream.data.shape[1] == len(stream.columns) == 15
        assert len(set(stream.labels)) == 12
        assert np.mean(stream.labels == "empty") == pytest.approx(0.4, abs=0.03)
