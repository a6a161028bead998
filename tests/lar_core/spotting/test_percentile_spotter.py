import pickle
import tracemalloc
from itertools import repeat

import numpy as np
import pytest
from sklearn.base import clone

from lar_core import MultiHMMClassifier, PercentileSpotter, segment_table

RNG = np.random.default_rng(0)
LABELS = np.array(["a", "b"] * 12)
PEOPLE = np.arange(24) // 8
REPETITIONS = [RNG.normal(4 * (y == "b"), 1, (RNG.integers(8, 16), 2)) for y in LABELS]
STREAM = RNG.normal(np.repeat([0, 20, 4, 0, 20, 0, 20, 4], 25)[:, None], 0.8, (200, 2))


def unfitted(**options):
    return PercentileSpotter(MultiHMMClassifier(n_states=2, random_state=0), **options)


@pytest.fixture
def spotter():
    return unfitted(percentile=30).fit(REPETITIONS, LABELS)


def test_thresholds_are_percentiles_of_scores_per_frame(spotter):
    for k, model in enumerate(spotter.classifier_.models_):
        scores = [model.decode(x).log_prob / len(x) for x in REPETITIONS[k::2]]
        assert spotter.thresholds()[k] == pytest.approx(np.percentile(scores, 30))


def test_groups_are_scored_by_models_that_have_not_seen_them():
    spotter = unfitted().fit(REPETITIONS, LABELS, groups=PEOPLE)
    model = clone(spotter.classifier).fit(REPETITIONS[8:], LABELS[8:]).models_[0]
    expected = [model.decode(x).log_prob / len(x) for x in REPETITIONS[:8:2]]
    np.testing.assert_allclose(spotter.winning_scores_[0][:4], expected)


def test_a_sample_is_scored_at_its_middle_frame(spotter):
    scores = spotter.sample_scores(STREAM)
    np.testing.assert_allclose(scores[14], spotter.classifier_.log_scores([STREAM[10:18]])[0] / 8)
    assert np.flatnonzero(np.isinf(scores[:, 0])).tolist() == [0, 1, 2, 3, 197, 198, 199]
    assert spotter.predict(STREAM[:7]).tolist() == ["empty"] * 7


@pytest.mark.parametrize(
    ("shortest", "expected"), [(4, ".bbbbb.....aaaa"), (3, ".bbbbb.aaa.aaaa"), (6, "." * 15)]
)
def test_vote_worked_out_on_paper(spotter, shortest, expected):
    raw = ".abbab.aaa.bbaa"
    scores = [{".": [-99, -99], "a": [9, 0], "b": [0, 9]}[label] for label in raw]
    labels, own = spotter.set_params(shortest=shortest, empty=".").decide(scores)
    assert ("".join(labels), "".join(own)) == (expected, raw)


def test_a_higher_percentile_finds_less(spotter):
    scores = spotter.sample_scores(STREAM)
    low, high = (spotter.set_params(percentile=p).decide(scores)[1] != "empty" for p in (5, 95))
    assert low[high].all()
    assert low.sum() > high.sum()


@pytest.mark.parametrize("sample", [1, 2, 5, 8])
@pytest.mark.parametrize("n_chunks", [1, 7, 60, 300])
def test_chunks_give_the_same_events(spotter, sample, n_chunks):
    table = segment_table(spotter.set_params(sample=sample).predict(STREAM))
    expected = list(table[table.activity != "empty"].itertuples(index=False, name=None))
    assert expected
    assert list(spotter.events(np.array_split(STREAM, n_chunks))) == expected


def test_memory_does_not_grow_with_an_endless_event(spotter):
    chunk = np.zeros((2000, 2))
    spotter.predict(chunk)
    tracemalloc.start()
    events = list(spotter.events(repeat(chunk, 200)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert events == [(4, 399_997, "a")]
    assert peak < 1_500_000  # the codes alone would take 3.2 MB


def test_pickles_and_keeps_integer_labels():
    spotter = unfitted(empty=0, percentile=5).fit(REPETITIONS, 1 + (LABELS == "b"))
    assert set(pickle.loads(pickle.dumps(spotter)).predict(STREAM).tolist()) == {0, 1, 2}


def test_bad_input(spotter):
    with pytest.raises(ValueError, match="no model of it"):
        unfitted(empty="a").fit(REPETITIONS, LABELS)
    with pytest.raises(ValueError, match="two groups"):
        unfitted().fit(REPETITIONS, LABELS, groups=LABELS)
    with pytest.raises(ValueError, match="chunk 1 has 1 features"):
        list(spotter.events([STREAM, STREAM[:, :1]]))
    with pytest.raises(ValueError, match="scores must have shape"):
        spotter.decide(np.zeros((5, 3)))
    with pytest.raises(ValueError, match="percentile"):
        spotter.set_params(percentile=101).predict(STREAM)


def test_a_stream_is_proof_against_a_refit_and_a_wild_value():
    wave = np.array([8, 9, 8, 9.0])[:, None]
    made = PercentileSpotter(MultiHMMClassifier(1), sample=2, shortest=2, percentile=0)
    made.fit([wave, wave * 1.1], ["w", "w"])
    events = made.events([np.array([2**31 - 1, 0, 9, 9, 9, 9, 0, 0.0])[:, None]])
    made.set_params(shortest=9).fit([-wave], ["other"])
    assert list(events) == [(3, 6, "w")]
