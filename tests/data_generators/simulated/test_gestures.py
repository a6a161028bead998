from collections import Counter

import numpy as np
import pytest
from scipy.signal import welch
from scipy.spatial.transform import Rotation

from data_generators import (
    GESTURES,
    NEW_GESTURES,
    simulate_gesture,
    simulate_gesture_stream,
    simulate_gestures,
)
from data_generators.simulated._forearm import EARTH_FIELD, _drift, _inertial, _noise
from data_generators.simulated._gesture_scripts import ISOLATED, Sound


def test_the_inertial_sensors_agree_with_scipy_on_one_rotation():
    t = np.arange(300) / 100
    pose = np.column_stack([40 * np.sin(t), 30 * t, 50 * np.cos(2 * t), 0 * t])
    acc, gyro, mag = _inertial(pose)
    turned = Rotation.from_euler("ZXY", pose[:, [2, 0, 1]], degrees=True)
    assert np.allclose(turned.apply(mag), EARTH_FIELD)
    assert np.allclose((turned[:-2].inv() * turned[2:]).as_rotvec() * 50, gyro[1:-1], atol=1e-3)
    moved = np.diff(turned.apply([0, 0.27, 0]), 2, axis=0) * 100**2 / 9.81
    assert np.allclose(turned.apply(acc)[1:-1], moved + np.array([0, 0, 1]))


def test_sound_and_drift_have_the_sizes_asked_for():
    rng = np.random.default_rng(0)
    sound = _noise(Sound(0.1, 1500, 200), 80_000, rng)
    hertz, power = welch(sound, 8000)
    assert sound.std() == pytest.approx(0.1, rel=0.05)
    assert hertz[power.argmax()] == pytest.approx(1500, abs=70)
    assert _drift(np.full(50_000, 2.0), rng).std() == pytest.approx(2, rel=0.1)


def test_repetitions_have_matching_finite_signals_and_sensible_lengths():
    recordings = [*simulate_gestures(repetitions=1), *simulate_gestures(repetitions=1, new=True)]
    assert Counter(r.name for r in recordings) == dict.fromkeys(GESTURES + NEW_GESTURES, 8)
    for r in recordings:
        n = len(r.acc)
        assert r.acc.shape == r.gyro.shape == r.mag.shape == (n, 3) and r.sound.shape == (80 * n,)
        assert np.isfinite([r.acc, r.gyro, r.mag]).all() and np.abs(r.sound).max() <= 1
        assert 200 <= n <= 500 if r.name in (*ISOLATED, *NEW_GESTURES) else n > 290


def test_each_repetition_is_seeded_by_itself():
    third = list(simulate_gestures(repetitions=2, new=True))[3]
    assert np.array_equal(third.sound, simulate_gesture("writing", 1, 1).sound)
    for other in [
        dict(person=2, repetition=1),
        dict(person=1),
        dict(person=1, repetition=1, seed=1),
    ]:
        assert not np.array_equal(third.acc[:50], simulate_gesture("writing", **other).acc[:50])


def test_people_differ_more_than_their_repetitions():
    postures = np.array(
        [[simulate_gesture("mouse", p, r).acc.mean(axis=0) for r in range(6)] for p in range(1, 9)]
    )
    assert postures.mean(axis=1).var(axis=0).sum() > 2 * postures.var(axis=1).mean(axis=0).sum()


@pytest.mark.parametrize(
    ("online", "activities"),
    [
        (1, set(GESTURES) - {"brush teeth"}),
        (2, {"door", "light", "window", "nail biting", "clap"}),
        (3, {"brush teeth", "faucet"}),
    ],
)
def test_streams_hold_the_papers_activities_among_mostly_empty_time(online, activities):
    stream = simulate_gesture_stream(online, person=2)
    events = stream.events
    empty = events["activity"] == "empty"
    assert set(events["activity"][~empty]) == activities
    assert [*events["start"], len(stream.acc)] == [0, *events["end"]]
    assert (events["end"] - events["start"])[empty].sum() > 0.45 * len(stream.acc)
    assert ((events["kind"] != "") == empty).all()
    assert {"walking", "raising arm"} <= set(events["kind"])
    assert ("hand on table" in set(events["kind"])) == (online == 1)
    assert len(simulate_gesture_stream(online, 2, take=1).acc) != len(stream.acc)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: simulate_gesture("walking", 1), "activity"),
        (lambda: simulate_gesture("door", 0), "person"),
        (lambda: simulate_gesture("door", 1, -1), "repetition"),
        (lambda: simulate_gestures(repetitions=0), "repetitions"),
        (lambda: simulate_gesture_stream(4, 1), "online"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
