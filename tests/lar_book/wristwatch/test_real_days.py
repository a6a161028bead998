"""The real-days protocols, on small made-up days."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import accuracy_score, recall_score

from lar_book.charts.wristwatch.real_days import strips
from lar_book.charts.wristwatch.scores import intervals
from lar_book.experiments import day_scores, real_days, rivals
from lar_book.experiments.real_days import UNKNOWN, Day
from lar_book.experiments.wristwatch import paper_on_real_days as paper


def made_up(person):
    labels = np.repeat(["a", "b", "a", UNKNOWN, "b"], [4, 20, 12, 6, 8])
    X = np.random.default_rng(person).normal(size=(50, 2)) + (labels == "a")[:, None]
    return Day(str(person), "day", {"paper": X}, labels, np.array([46]), np.arange(50) / 2)


DAYS = [made_up(person) for person in range(4)]


def test_each_person_is_held_out_once():
    folds = real_days.people_held_out(DAYS[:3], 2, DAYS[3:])
    assert sorted(day.person for _, test in folds for day in test) == ["0", "1", "2"]
    assert all(set(train) == set(DAYS) - set(test) for train, test in folds)


def test_scores_agree_with_scikit_learn():
    day, guess = DAYS[0], np.random.default_rng(0).choice(["a", "b"], 50)
    answers = {"truth": day.labels, "guess": guess}
    table = pd.DataFrame([day_scores.score_row(day, *named) for named in answers.items()])
    known = day.labels != UNKNOWN
    pair = day.labels[known], guess[known]
    assert day_scores.by_day(table)["guess"].item() == pytest.approx(100 * accuracy_score(*pair))
    found = day_scores.sensitivities(table).loc["guess"]
    np.testing.assert_allclose(found, 100 * recall_score(*pair, average=None))


def test_fragments_do_not_set_the_duration_of_whole_entries():
    assert paper.half_shortest(DAYS, whole=False) == {"a": 2, "b": 2}
    assert paper.half_shortest(DAYS, whole=True) == {"a": 6, "b": 10}


def test_the_papers_methods_learn_nothing_held_out():
    variants = {5: {"": {}, ", whole": {"min_duration": paper.WHOLE}}}
    before = paper.paper_timelines((DAYS[:2], DAYS[2:3]), variants)
    changed = [replace(DAYS[2], labels=DAYS[2].labels[::-1]), DAYS[3]]
    after = paper.paper_timelines((DAYS[:2], changed), variants)
    for method, paths in before.items():
        np.testing.assert_array_equal(paths[0], after[method][0])


def test_the_rivals_learn_nothing_held_out():
    def settings(test):
        rows = rivals.compare((DAYS[:2], test), "paper", RandomForestClassifier(3), 0)
        columns = ["segments", "width", "weight", "prior_weight", "temperature"]
        return pd.DataFrame(rows).query("person == '2' and method != 'truth'")[columns]

    changed = [replace(DAYS[2], labels=DAYS[2].labels[::-1]), DAYS[3]]
    pd.testing.assert_frame_equal(settings(DAYS[2:3]), settings(changed))


def test_one_brief_entry_frees_every_frame_of_its_activity():
    labels = np.repeat(["b", "a", "b", UNKNOWN], [20, 3, 20, 7])
    rows = paper.paper_rows(([replace(DAYS[0], labels=labels)], DAYS[1:2]), {})
    assert paper.share_free(pd.DataFrame(rows)).tolist() == pytest.approx([100 * 16 / 44] * 2)


def test_strips_leave_gaps_and_unknown_time_blank():
    labels = np.array(["a", "a", "a", UNKNOWN, "b"])
    day = Day("0", "day", {}, labels, np.array([2]), np.array([22, 22.5, 24, 24.5, 25]))
    drawn = strips(day, {}, 1800).data[["start", "end", "activity"]]
    assert drawn.to_numpy().tolist() == [[22, 23, "a"], [24, 24.5, "a"], [25, 25.5, "b"]]


def test_intervals_are_students():
    gains = pd.DataFrame({"gain": [1.0, 5, 3]})
    drawn = intervals(gains, "gain", (-5, 10)).layer[0].data.iloc[0]
    # The standard error is 2 / √3, and Student's t with two degrees of freedom gives 4.303.
    assert np.allclose([drawn["low"], drawn["high"]], [3 - 4.968, 3 + 4.968], atol=1e-3)


@pytest.mark.needs("mmash")
@pytest.mark.parametrize(("name", "scored", "known"), [("design", 1, 11), ("final", 12, 22)])
def test_the_sets_keep_their_released_names(name, scored, known):
    folds = real_days.mmash_folds(name)
    held_out = [int(day.person) for _, days in folds for day in days]
    assert sorted(held_out) == list(range(scored, scored + 11))
    assert all(len(train) + len(test) == known for train, test in folds)
