"""The protocols of "Real gestures", on made-up signals."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from data_generators.public.actrectut import GestureStream
from data_generators.public.utd_mhad import Trial
from lar_book.experiments.spotting import real_gestures as utd
from lar_book.experiments.spotting import real_spotting as real


@pytest.fixture
def trials():
    rng, ramp = np.random.default_rng(0), np.linspace(-0.1, 0.1, 40)[:, None]
    return [
        Trial(action, person, n, sign * ramp + rng.normal(size=(40, 3)), rng.normal(size=(40, 3)))
        for action, sign in [("up", 1), ("down", -1)]
        for person in range(1, 7)
        for n in range(5)
    ]


@pytest.fixture
def stream():
    labels = np.repeat(["empty", "cut", "empty", "stir"] * 8 + ["empty"], 96).astype(object)
    level = 3.0 * (labels == "cut") - 3.0 * (labels == "stir")
    noise = np.random.default_rng(0).normal(size=(len(labels), 15))
    return GestureStream(1, level[:, None] + noise, labels)


def test_frames_are_centred_means_and_their_differences():
    signal = np.array([[0.0], [2], [4], [6], [8], [16]])
    frames = utd.Design("centred", 2, window=2, hop=2).frames(signal)
    assert frames.tolist() == [[-5, 4], [-1, 5.5], [6, 7]]


def test_scaled_frames_ignore_offset_and_gain(trials):
    frames = utd.Design("scaled", 2).frames
    assert np.allclose(frames(trials[0].acc), frames(3 * trials[0].acc + 1))


def test_inner_accuracy_is_cross_validation_without_the_test_person(trials):
    design = utd.Design("raw", 2)
    inner = utd.inner_accuracy(design, trials, n_jobs=2)
    assert inner.nunique() > 1
    others = [trial for trial in trials if trial.person > 2]
    plain = utd.accuracy(pd.concat(utd.hold_out(design, others, [[3, 4], [5, 6]]))).mean()
    assert inner[1] == inner[2] == pytest.approx(plain)


def test_the_choice_ignores_test_accuracy():
    table = pd.DataFrame({"person": 1, "inner": [np.nan, 60, 70], "accuracy": [99, 90, 10]})
    assert utd.choose(table)["accuracy"].tolist() == [10]


def test_the_test_persons_labels_do_not_reach_the_papers_selection(trials):
    X, other = [trial.acc for trial in trials], {"up": "down", "down": "up"}
    swapped = [replace(t, action=other[t.action]) if t.person == 1 else t for t in trials]
    before, after = (pd.DataFrame(utd.paper_fold(X, given, 1)) for given in (trials, swapped))
    assert before["columns"].equals(after["columns"])
    assert np.allclose(before["accuracy"] + after["accuracy"], 100)


def test_blocks_keep_every_frame_and_are_cut_in_empty_time(stream):
    blocks = real.blocks(stream, "hand")
    assert np.concatenate([block.y for block in blocks]).tolist() == stream.labels[::8].tolist()
    assert all(block.y[0] == block.y[-1] == "empty" for block in blocks)
    assert [block.X.shape[1] for block in blocks] == [10] * 4


@pytest.mark.parametrize(("held", "trained_on"), [(2, [0, 1, 3]), (None, [4, 5, 6, 7])])
def test_spotters_never_see_the_block_they_are_scored_on(stream, monkeypatch, held, trained_on):
    blocks = real.blocks(stream, "hand") + real.blocks(stream, "hand")
    seen, spotters = [], real.Spotters
    monkeypatch.setattr(real, "Spotters", lambda b, seed: seen.extend(b) or spotters(b, seed))
    rows = pd.DataFrame(real._fold({1: blocks[:4], 2: blocks[4:]}, 1, held, 0))
    assert list(map(id, seen)) == [id(blocks[i]) for i in trained_on]
    assert rows.query("method == 'joint'")["mean F1"].min() > 90
    assert rows.query("method == 'with Empty'")["mean F1"].min() > 80
    idle = rows.query("method == 'always Empty'")
    assert (idle["false alarms"] == 0).all() and (idle["misses"] == 100).all()


def test_the_rival_is_each_sample_decoded_alone_against_empty(stream):
    *training, (X, _) = real.blocks(stream, "hand")
    spotters = real.Spotters(training)
    empty = spotters.joint.models_[list(spotters.joint.classes_).index("empty")]
    expected = ["empty"] * len(X)
    for t in range(4, len(X) - 3):
        sample = X[t - 4 : t + 4]
        scores = [model.decode(sample)[1] for model in spotters.paper.classifier_.models_]
        if max(scores) >= empty.decode(sample)[1] + 2 * 8:
            expected[t] = spotters.paper.classes_[np.argmax(scores)]
    assert len(set(expected)) == 3
    assert spotters.sweep_with_empty(X)[2, 8][1].tolist() == expected


def test_density_counts_only_gaps_between_events():
    y = np.repeat(["empty", "cut", "empty", "stir", "cut", "empty", "cut"], [4, 2, 4, 2, 2, 8, 3])
    assert real.density([y]).tolist() == pytest.approx([64, 1, 200 / 3])
