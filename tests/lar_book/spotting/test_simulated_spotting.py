from dataclasses import replace

import numpy as np
import pytest

from lar_book.experiments.spotting.gesture_frames import GestureFrames, StreamFrames, Streams
from lar_book.experiments.spotting.simulated_spotting import (
    PAPER_TABLE_4,
    compare,
    composition,
    hold_out,
)

LEVELS = {"empty": 0, "door": 5, "clap": 10}
TRUTH = np.repeat(["empty", "door", "empty", "clap", "empty"], 20)


def frames(labels, rng):
    return rng.normal([[LEVELS[label]] for label in labels])


@pytest.fixture(scope="module")
def data():
    rng = np.random.default_rng(0)
    labels, persons = np.array(["door", "clap"] * 9), np.repeat([1, 2, 3], 6)
    sequences = tuple(frames([label] * 12, rng) for label in labels)
    test, training = (
        tuple(StreamFrames(p, "Online 1", frames(TRUTH, rng), TRUTH, TRUTH) for p in (1, 1, 2, 3))
        for _ in range(2)
    )
    return GestureFrames(sequences, labels, persons, ("x",)), Streams(test, training)


@pytest.fixture(scope="module")
def fold(data):
    return hold_out(1, *data, columns=["x"])


def test_the_streamed_person_cannot_influence_the_fit(data, fold):
    gestures, streams = data
    moved = tuple(x + (p == 1) for x, p in zip(gestures.sequences, gestures.persons, strict=True))
    spoilt = Streams(*(tuple(replace(s, X=s.X + (s.person == 1)) for s in own) for own in streams))
    other = hold_out(1, gestures._replace(sequences=moved), spoilt, columns=["x"])
    np.testing.assert_array_equal(other.paper.thresholds(), fold.paper.thresholds())
    for ours, theirs in zip(fold.joint.models_, other.joint.models_, strict=True):
        np.testing.assert_array_equal(ours.means_, theirs.means_)


def test_streams_are_spotted_alone_and_settings_do_not_stick(fold):
    alone = np.concatenate([fold.paper.predict(X) for X in fold.X])
    fold.by_percentile(percentile=0)
    assert fold.by_percentile()[0].tolist() == alone.tolist()


def test_easy_streams_are_solved_and_the_baseline_is_as_on_paper(fold):
    table = compare([fold]).set_index("method")
    assert table.loc["always Empty", "Empty Score"] == pytest.approx(75)  # 2 * 60 / (60 + 100)
    assert (
        table.loc[["with a model of Empty", "joint"], ["insertions", "deletions"]].eq(0).all().all()
    )


def test_composition(data):
    assert composition(data[1].test)["Online 1"].to_dict() == {"empty": 60, "door": 20, "clap": 20}


def test_table_4_gives_the_papers_totals():
    assert PAPER_TABLE_4.mean().round().tolist() == [71, 77, 67]
