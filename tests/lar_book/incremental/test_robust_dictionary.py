import numpy as np
import pandas as pd

from lar_book.experiments.incremental.robust_dictionary import GROUPS, reorder_segments, summarise
from lar_book.experiments.incremental.streams import Frames


def test_the_held_out_people_are_not_the_tuning_people():
    assert sorted([*GROUPS["1-15"], *GROUPS["16-30"]]) == list(GROUPS["all 30"])


def test_reordering_moves_whole_visits():
    labels = np.repeat(list("abcabc"), 4)
    moved = reorder_segments(Frames(np.arange(24.0)[:, None], labels, np.zeros(24, int)), 0)
    rows = moved.X.ravel().astype(int)
    assert sorted(rows) == list(range(24)) != list(rows)
    assert (np.diff(rows.reshape(6, 4)) == 1).all()
    assert (moved.labels == labels[rows]).all()


def test_summary_counts_each_kind_of_miss():
    table = pd.DataFrame({"found": [5, 6, 6, 9], "recognition": [70, 90, 100, 80]})
    row = summarise(table.assign(activities=6), ["activities"]).loc[6]
    assert row.tolist() == [85, 12.9, 1, 2, 1]
