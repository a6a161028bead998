import numpy as np
import pytest

from data_generators import load_hapt


def test_label_spans_count_from_one_and_are_inclusive(folder, write, hapt_files):
    write(folder / "hapt", hapt_files)
    (stream,) = load_hapt()
    assert (stream.person, stream.name, stream.rate) == (7, "exp01_user07", 50)
    expected = ["unlabelled", "standing", "standing", "stand to sit", "unlabelled", "sitting"]
    assert stream.labels.tolist() == expected
    assert stream.acc[5].tolist() == [5, 0.5, -1]
    assert stream.gyro[5].tolist() == [0.25, 0, 2]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("acc_exp01_user07.txt", b"1 2 3\n" * 5, "5 rows of acc but 6"),
        ("acc_exp01_user07.txt", b"1 2 3\n" * 5 + b"1 2", "must hold 3 numbers"),
        ("acc_exp01_user07.txt", b"", "acc_exp01_user07.txt cannot be read"),
        ("acc_exp02_user07.txt", b"1 2 3\n", "gyro_exp02_user07.txt is missing"),
        ("labels.txt", b"1 7 5 2 7\n", "samples 2 to 7"),
        ("labels.txt", b"1 7 13 2 3\n", "activity 13"),
        ("labels.txt", b"1 7 5 2 3\n1 7", "labels.txt cannot be read"),
        ("labels.txt", b"2 7 5 2 3\n", "no row for exp01_user07"),
    ],
)
def test_damaged_file(folder, write, hapt_files, name, content, cause):
    write(folder / "hapt", hapt_files | {f"RawData/{name}": content})
    with pytest.raises(ValueError, match=cause):
        load_hapt()


@pytest.mark.needs("hapt")
def test_real_recordings():
    streams = load_hapt()
    labels = np.concatenate([stream.labels for stream in streams])
    acc = np.concatenate([stream.acc for stream in streams])
    assert (len(streams), len({stream.person for stream in streams})) == (61, 30)
    assert (round(len(labels) / 50 / 60), len(set(labels))) == (374, 13)
    assert np.mean(labels == "unlabelled") == pytest.approx(0.27, abs=0.005)
    # Gravity runs along x when the wearer is upright, which ties the names to the signals.
    assert acc[labels == "standing", 0].mean() > 0.9
    assert abs(acc[labels == "lying", 0].mean()) < 0.2
