import pickle
from itertools import groupby, product

import numpy as np
import pytest
from sklearn.base import clone

from lar_core import JointSpotter, segment_table

# "up" and "down" pass through the same values, so only their order tells them apart.
SHAPES = {"empty": [0] * 8, "up": [4, 4, 4, 8, 8, 8], "down": [8, 8, 8, 4, 4, 4]}


def stream(names, seed=0):
    means = np.concatenate([SHAPES[name] for name in names])
    labels = np.repeat(names, [len(SHAPES[name]) for name in names])
    return np.random.default_rng(seed).normal(means, 0.5)[:, None], labels


@pytest.fixture
def spotter():
    X, y = stream(["empty", "up", "empty", "down"] * 6)
    return JointSpotter(n_states=2, empty_states=1, n_mix=1, random_state=0).fit([X], [y])


def test_finds_events_in_an_order_it_has_not_seen(spotter):
    X, y = stream(["down", "empty", "up", "up", "empty", "down", "up"], seed=1)
    assert pickle.loads(pickle.dumps(spotter)).predict(X).tolist() == y.tolist()


def test_the_joined_model_is_an_hmm(spotter):
    assert spotter.start_.sum() == pytest.approx(1)
    np.testing.assert_allclose(spotter.transitions_.sum(axis=1), 1)


@pytest.mark.parametrize("seed", range(5))
def test_matches_enumeration(spotter, seed):
    X = np.random.default_rng(seed).choice([0.0, 4, 8], (6, 1))
    start, trans, emit, kappa = spotter.set_params(min_duration=3).trellis(X)
    paths = np.array(list(product(range(5), repeat=6)))
    scores = start[paths[:, 0]] + trans[paths[:, :-1], paths[:, 1:]].sum(axis=1)
    scores += emit[np.arange(6), paths].sum(axis=1)
    allowed = [
        i
        for i in np.flatnonzero(np.isfinite(scores))
        if all(len(list(run)) >= kappa[state] for state, run in groupby(paths[i]))
    ]
    lengths = {
        len(list(run))
        for i in allowed
        for label, run in groupby(spotter.state_labels_[paths[i]])
        if label != "empty"
    }
    assert lengths == {3, 4, 5, 6}
    best = paths[max(allowed, key=scores.__getitem__)]
    assert spotter.predict(X).tolist() == spotter.state_labels_[best].tolist()


@pytest.mark.parametrize("minimum", ["auto", 9, {"up": 3, "down": 11}])
def test_no_event_is_shorter_than_its_minimum(spotter, minimum):
    rng = np.random.default_rng(0)
    spotter.set_params(min_duration=minimum)
    tables = [segment_table(spotter.predict(rng.uniform(0, 9, (n, 1)))) for n in range(1, 60)]
    for name in ("up", "down"):
        least = minimum[name] if isinstance(minimum, dict) else {"auto": 6, 9: 9}[minimum]
        lengths = np.concatenate([(t.end - t.start)[t.activity == name] for t in tables])
        assert lengths.min() >= least


def test_a_tiny_weight_makes_events_too_dear(spotter):
    X, _ = stream(["empty", "up", "empty"])
    assert set(spotter.set_params(weight=1e-4).predict(X)) == {"empty"}


def test_an_activity_can_come_from_isolated_repetitions_alone(spotter):
    parts = [stream(["empty", "up"] * 6)] + [stream(["down"], seed) for seed in range(6)]
    fitted = clone(spotter).fit(*zip(*parts, strict=True))
    X, y = stream(["empty", "down", "empty", "up"], seed=9)
    assert fitted.predict(X).tolist() == y.tolist()


def test_bad_input(spotter):
    X, y = stream(["empty", "up"])
    with pytest.raises(ValueError, match="no frame is labelled 'null'"):
        JointSpotter(empty="null").fit([X], [y])
    with pytest.raises(ValueError, match="14 frames but 13 labels"):
        JointSpotter().fit([X], [y[1:]])
    with pytest.raises(ValueError, match="'up' has only 2 frames"):
        JointSpotter().fit([X[:10]], [y[:10]])
    with pytest.raises(ValueError, match="no entry for 'down'"):
        spotter.set_params(min_duration={"up": 3}).predict(X)
    with pytest.raises(ValueError, match="weight"):
        spotter.set_params(weight=0).predict(X)


def test_empty_may_be_plain_noise():
    y = np.repeat([0, 1, 0, 2] * 10, 30)
    X, new = 3 * np.eye(3)[y, 1:] + np.random.default_rng(0).normal(size=(2, len(y), 2))
    assert JointSpotter(empty=0, random_state=0).fit([X], [y]).score([new], [y]) > 0.95


def test_a_long_rhythm_gets_one_state_and_a_long_gesture_keeps_its_chain():
    shapes = {"empty": np.zeros(40), "wave": np.tile([3, 9, 15, 9], 10), "lift": -np.arange(3, 43)}
    names = ["empty", "wave", "empty", "lift"] * 6
    X = np.random.default_rng(0).normal(np.concatenate([shapes[n] for n in names]), 0.3)[:, None]
    fitted = JointSpotter(random_state=0).fit([X], [np.repeat(names, 40)])
    assert [sum(fitted.state_labels_ == name) for name in ("wave", "lift")] == [1, 4]
    assert fitted.score([X], [np.repeat(names, 40)]) > 0.95


def test_score_counts_the_frames_of_all_streams(spotter):
    X, y = stream(["empty", "up"])
    assert spotter.score([X, X[:8]], [y, ["up"] * 8]) == pytest.approx(14 / 22)


def test_refitting_leaves_a_live_decoder_alone(spotter):
    X, y = stream(["empty", "up", "empty", "down"] * 6)
    live = spotter.live(4)
    spotter.set_params(weight=1e-4, min_duration=50).fit([-X], [y])
    assert [*live.push(X), *live.finish()] == y.tolist()
