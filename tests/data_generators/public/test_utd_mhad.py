import numpy as np
import pytest

from data_generators import load_utd_mhad


def test_wrist_actions_in_numerical_order(folder, zipped, utd_files):
    (folder / "Inertial.zip").write_bytes(zipped(utd_files))
    trials = load_utd_mhad()
    actions = ["swipe right", "circle anticlockwise", "pick up and throw"]
    assert [(t.action, t.person, t.trial) for t in trials] == [(a, 3, 4) for a in actions]
    assert trials[0].acc[0].tolist() == [1, 2, 3]
    assert trials[0].gyro[0] == pytest.approx([np.pi, np.pi / 2, 0])


@pytest.mark.parametrize("kept", [0, 50, 127, 140, -8])
def test_truncated_file(folder, write, utd_files, kept):
    write(folder, {name: content[:kept] for name, content in utd_files.items()})
    with pytest.raises(ValueError, match="a2_s3_t4_inertial.mat cannot be read"):
        load_utd_mhad()


@pytest.mark.needs("utd-mhad")
def test_real_trials():
    trials = load_utd_mhad()
    assert len(trials) == 671
    assert (len({t.action for t in trials}), len({t.person for t in trials})) == (21, 8)
    at_rest = [np.linalg.norm(trial.acc[0]) for trial in trials]
    assert np.median(at_rest) == pytest.approx(1, abs=0.1)
