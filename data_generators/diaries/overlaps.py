"""From untidy entries to a diary in which none overlap, with a report of what was done."""

import heapq
import warnings

import numpy as np
import pandas as pd

from .entries import Faults

_SHOWN = 20  # faults that a warning spells out


def settle(diary: pd.DataFrame, faults: Faults, strict: bool, opening: str) -> pd.DataFrame:
    """Leave out the faulty rows and resolve overlaps; report both in one warning or error."""
    for row, first, end, _ in diary[diary["end"] <= diary["start"]].itertuples():
        faults.setdefault(row, f" ends at {end}, which is not after its start {first}")
    diary, lost = diary.drop(list(faults), errors="ignore"), dict[int, int]()
    if len(diary):
        diary, lost = resolve_overlaps(diary)
    found = faults | {row: f" overlaps row {winner}" for row, winner in lost.items()}
    said = [f"row {row}{found[row]}." for row in sorted(found)]
    if diary.empty or (strict and said):
        raise ValueError(" ".join(said if strict else said[:_SHOWN]) or "there are no entries.")
    if len(said) > _SHOWN:
        said[_SHOWN:] = [f"Also rows {', '.join(map(str, sorted(found)[_SHOWN:]))}."]
    done = "Rows that cannot be used are left out. " * bool(faults)
    done += "Where two overlap, the shorter wins. " * bool(lost)
    if said or not opening.endswith(": "):
        warnings.warn(f"{opening}{done}{' '.join(said)}".strip(), stacklevel=3)
    return diary.reset_index(drop=True)


def resolve_overlaps(diary: pd.DataFrame) -> tuple[pd.DataFrame, dict[int, int]]:
    """Give each moment to its shortest entry, or to the later row of two that are as long.

    Returns the pieces in order of time, and for each row that lost time, a row that won it.
    """
    start, end = (pd.DatetimeIndex(diary[side]).as_unit("ns").asi8 for side in ("start", "end"))
    edges, first = np.unique(np.r_[start, end], return_index=True)
    waiting = np.argsort(start, kind="stable").tolist()[::-1]
    running: list[tuple[int, int]] = []  # a heap of (length, minus the position)
    pieces: list[list[int]] = []  # position, first edge, last edge
    lost: dict[int, int] = {}
    for k, now in enumerate(edges[:-1]):
        began = []
        while waiting and start[waiting[-1]] == now:
            began.append(waiting.pop())
            heapq.heappush(running, (end[began[-1]] - now, -began[-1]))
        while running and end[-running[0][1]] <= now:
            heapq.heappop(running)
        if not running:
            continue
        winner = -running[0][1]
        for i in began + [piece[0] for piece in pieces[-1:]]:
            if i != winner and end[i] > now:
                lost.setdefault(diary.index[i], diary.index[winner])
        if pieces and pieces[-1][0] == winner:
            pieces[-1][2] = k + 1
        else:
            pieces.append([winner, k, k + 1])
    times = pd.concat([diary["start"], diary["end"]]).array[first]
    rows, opens, closes = np.array(pieces).T
    return diary.iloc[rows].assign(start=times[opens], end=times[closes]), lost
