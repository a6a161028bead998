"""From a recording and a diary to a timeline, its export and a saved model."""

import csv
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lar_core import (
    DiaryModel,
    Recording,
    frame_recording,
    hours_per_activity,
    label_frames,
    load_model,
    read_diary,
    save_model,
    wrist_features,
    write_segments,
)

MONDAY = pd.Timestamp("2024-05-13 09:00")
VERSION_1 = Path(__file__).with_name("model_version_1.zip")
MINUTE = pd.Timedelta(minutes=1)


def record(days=3, rate=5, start=MONDAY, seed=0):
    """Ten minutes a day, shaken from the third minute to the seventh."""
    second = np.arange(600 * rate) / rate
    vigour = np.tile(np.where((second >= 180) & (second < 420), 0.5, 0.01), days)
    acc = np.random.default_rng(seed).normal([0, 0, 1], vigour[:, None]).astype("float32")
    time = np.concatenate([second + 86_400 * day for day in range(days)])
    return Recording(acc, time, rate, start, breaks=np.arange(1, days) * len(second))


def diary(*labels, start=MONDAY):
    first = start + pd.to_timedelta(range(len(labels)), unit="D") + 3 * MINUTE
    return pd.DataFrame({"start": first, "end": first + 4 * MINUTE, "activity": labels})


@pytest.fixture(scope="module")
def frames():
    return frame_recording(record())


@pytest.fixture(scope="module")
def model(frames):
    return DiaryModel(n_trees=10).fit(frames, diary("café", "café"))


def test_frames_are_wrist_features_whatever_the_block(monkeypatch):
    monkeypatch.setattr("lar_core.wearer.framing._BLOCK", 200)
    recording = record(2)
    frames = frame_recording(recording, seconds=7)
    expected = np.vstack([wrist_features(piece.acc, 35, 35) for piece in recording.pieces()])
    assert_allclose(frames.features, expected * ([1] * 11 + [5]))
    assert list(frames.breaks) == [85]
    assert frames.end[84] == MONDAY + pd.Timedelta(seconds=595)
    assert frames.start[85] == MONDAY + pd.Timedelta(days=1)


def test_a_file_for_each_day(frames):
    joined = frame_recording(record().pieces()[::-1])
    for name in "features", "start", "end", "day", "breaks":
        assert_array_equal(getattr(joined, name), getattr(frames, name))
    zoned = record(start=MONDAY.tz_localize("UTC"))
    for other, message in (record(), "overlap"), (record(rate=9), "resample"), (zoned, "timezone"):
        with pytest.raises(ValueError, match=message):
            frame_recording([record(), other])


def test_days_follow_the_local_clock():
    recording = record(1, start=pd.Timestamp("2024-05-13 23:55", tz="Asia/Tokyo"))
    assert np.unique(frame_recording(recording).day, return_counts=True)[1].tolist() == [30, 30]
    assert set(frame_recording(recording, day_starts=4).day.astype(str)) == {"2024-05-13"}


def test_what_cannot_be_framed():
    with pytest.raises(ValueError, match="start="):
        frame_recording(record(start=None))
    for seconds, message in (0.1, "two samples"), (601, "no unbroken piece"):
        with pytest.raises(ValueError, match=message):
            frame_recording(record(), seconds=seconds)


def test_labels(frames):
    quiet = ["not tagged"] * 18
    expected = [*quiet, *"a" * 24, *quiet, *quiet, *"b" * 24, *quiet, *["not tagged"] * 60]
    assert list(label_frames(frames, diary("a", "b")[::-1])) == expected


def test_time_zones(frames):
    with pytest.raises(ValueError, match="does not overlap.*time zone"):
        label_frames(frames, diary("a", "a", start=MONDAY + 60 * MINUTE))
    london = MONDAY.tz_localize("Europe/London")
    with pytest.raises(ValueError, match="the diary has a time zone.*recording has none"):
        label_frames(frames, diary("a", start=london))
    in_utc = frame_recording(record(start=london.tz_convert("UTC")))
    assert_array_equal(
        label_frames(in_utc, diary("a", start=london)), label_frames(frames, diary("a"))
    )


def test_the_timeline_of_a_day_without_a_diary(frames, model):
    timeline = model.timeline(frames)
    assert list(timeline.activity) == ["not tagged", "café", "not tagged"] * 3
    assert list((timeline.end - timeline.start) / MINUTE) == [3, 4, 3] * 3
    assert timeline.start[7] == MONDAY + pd.Timedelta(days=2, minutes=3)
    assert_allclose(hours_per_activity(timeline), [[4 / 60, 6 / 60]] * 3)


def test_only_diary_days_are_learned_from(frames):
    # Monday's entry runs into Tuesday, which does not make the rest of Tuesday "not tagged".
    night = diary("a").assign(end=MONDAY + pd.Timedelta(days=1, minutes=1))
    assert len(DiaryModel(n_trees=2).fit(frames, night)._training[0]) == 60 + 6
    with pytest.warns(UserWarning, match="1 of the diary's 4 entries"):
        DiaryModel(n_trees=2).fit(frames, diary(*"aaaa"))


def test_a_held_out_day_is_not_learned_from(frames):
    scores = DiaryModel(n_trees=10).held_out_scores(frames, diary("a", "a"))
    assert_allclose(scores, [[1, 0.6, 1, 0.5]] * 2)
    scores = DiaryModel(n_trees=10).held_out_scores(frames, diary("a", "b"))
    assert_allclose(scores.accuracy, 0.6)
    with pytest.raises(ValueError, match="two diary days"):
        DiaryModel().held_out_scores(frames, diary("a"))


def test_frames_unlike_the_training_frames(model):
    with pytest.raises(ValueError, match="seconds=10"):
        model.predict(frame_recording(record(), seconds=5))
    with pytest.warns(UserWarning, match="resample"):
        model.predict(frame_recording(record(rate=10)))


def test_hours_are_elapsed_hours():
    start, end = pd.to_datetime(["2024-10-26 23:00", "2024-10-28 01:00"]).tz_localize("CET")
    table = pd.DataFrame({"start": [start], "end": [end], "activity": ["a"]})
    assert list(hours_per_activity(table)["a"]) == [1, 25, 1]


@pytest.mark.parametrize("zone", [None, "Europe/London"])
def test_exported_labels_stay_text_and_come_back(tmp_path, zone):
    labels = ["=1+1", "+a", "-a", "@a", "007", "'=a", "'tis", "NA", 'é,";', "</script>"]
    table = diary(*labels, start=pd.Timestamp("2024-10-22 09:00:00.25", tz=zone))
    write_segments(table, path := tmp_path / "timeline.csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    cells = [row[2] for row in csv.reader(path.read_text("utf-8-sig").splitlines())]
    assert cells[1:6] == ["'=1+1", "'+a", "'-a", "'@a", "'007"]
    assert read_diary(path).to_numpy().tolist() == table.to_numpy().tolist()


def test_a_saved_model_gives_the_same_scores(tmp_path, frames):
    model = DiaryModel(n_trees=3, random_state=4, prior_weight=1).fit(frames, diary("é", "b"))
    save_model(model.set_params(n_trees=9), tmp_path / "model.zip")  # not refitted
    again = load_model(tmp_path / "model.zip")
    assert_array_equal(*(m.segmenter_.log_scores(frames.features) for m in (model, again)))
    assert list(again.classes_) == ["b", "not tagged", "é"]


def test_version_1_still_opens():
    # Never write this file again: it stands for the ones that readers have kept.
    predicted = load_model(VERSION_1).predict(frame_recording(record(1, seed=1)))
    assert list(predicted) == ["not tagged"] * 18 + ["café"] * 24 + ["not tagged"] * 18


def test_a_newer_version_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "new.zip", "w") as archive:
        archive.writestr("model.json", json.dumps({"format": "lar_core.DiaryModel", "version": 3}))
    with pytest.raises(ValueError, match="version 3.*upgrade"):
        load_model(tmp_path / "new.zip")


def test_damage_is_refused(tmp_path):
    good = VERSION_1.read_bytes()
    for content in b"", b"text", good[:-40], good[:1000] + bytes(8) + good[1008:]:
        (tmp_path / "bad.zip").write_bytes(content)
        with pytest.raises(ValueError, match="damaged"):
            load_model(tmp_path / "bad.zip")


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch, model):
    def disk_full(_):
        raise OSError("disk full")

    (tmp_path / "model.zip").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="disk full"):
        save_model(model, tmp_path / "model.zip")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_blank_time_can_be_unknown(frames):
    shaken = diary("a", "a")
    rest = shaken.assign(start=shaken.start - 3 * MINUTE, end=shaken.start - MINUTE, activity="b")
    both, model = pd.concat([shaken, rest]), DiaryModel(n_trees=5, blank="unknown")
    assert list(model.fit(frames, both).timeline(frames).activity) == ["b", "a", "b"] * 3
    assert_allclose(model.held_out_scores(frames, both), [[1, 2 / 3, 1, 0.5]] * 2, atol=0.03)


def test_several_wearers_are_held_out_from_each_other(frames):
    wearers = [frames, frame_recording(record(seed=1)), frame_recording(record(seed=2))]
    scores = DiaryModel(n_trees=5).held_out_scores(wearers, [diary("a"), diary("a"), diary("b")])
    assert scores.index.name == "wearer"
    assert scores.accuracy[2] == 0.6  # nobody else calls it "b"
    for other in {"seconds": 5}, {"features": "bank"}:
        with pytest.raises(ValueError, match="every wearer"):
            DiaryModel().fit([frames, frame_recording(record(), **other)], [diary("a")] * 2)
    with pytest.raises(ValueError, match="a diary each"):
        DiaryModel().fit(wearers, diary("a"))


def test_the_bank_follows_the_twelve_features(frames, model):
    rich = frame_recording(record(), features="bank")
    assert rich.features.shape == (180, 95)
    assert_array_equal(rich.features[:, :12], frames.features)
    assert_allclose(rich.features[:, 13] ** 2, frames.features[:, 3])  # the spread of x
    with pytest.raises(ValueError, match="same features="):
        model.predict(rich)


def test_the_clock_is_used_only_where_it_helps(model):
    assert (model.context_, model.clock_) == ((), False)
    noise = np.random.default_rng(0).normal(size=(86_400 * 3 // 10, 3)).astype("float32")
    days = frame_recording(
        Recording(noise, np.arange(len(noise)) * 10.0, 0.1, MONDAY.normalize()), seconds=300
    )
    routine = diary(*"aaa").assign(end=lambda d: d.start + 480 * MINUTE)
    assert DiaryModel(n_trees=20).fit(days, routine).clock_


def test_the_timeline_points_at_the_doubtful_stretch():
    model = DiaryModel(n_trees=20, context=False)
    model.fit(frame_recording(record(4)), diary(*"abab"))  # a and b shake alike
    frames = frame_recording(record(1, seed=1))
    timeline = model.timeline(frames, confidence=True)
    assert timeline.iloc[:, :3].equals(model.timeline(frames))
    assert timeline.check.tolist() == [False, True, False]
    hours = model.hours(frames).loc[MONDAY.date()]
    assert_allclose(hours.query("hours > 0")["hours"], hours_per_activity(timeline).iloc[0])
    assert hours.loc[["a", "b"], "low"].max() < 3 / 60  # of the four shaken minutes
    assert hours.loc[["a", "b"], "high"].min() > 1 / 60


@pytest.mark.parametrize(
    "settings", [{}, {"context": True, "clock": True}, {"blank": "unknown", "prior_weight": 0.5}]
)
def test_version_2_keeps_what_was_chosen(tmp_path, settings):
    frames = frame_recording(record(), features="bank")
    model = DiaryModel(n_trees=3, **settings).fit(frames, diary("a", "b", "a"))
    again = model
    for _ in range(2):
        save_model(again, tmp_path / "model.zip")
        again = load_model(tmp_path / "model.zip")
        assert again.get_params() == model.get_params()
        assert_array_equal(again.predict_proba(frames), model.predict_proba(frames))
        assert_array_equal(again.predict(frames), model.predict(frames))
    with zipfile.ZipFile(tmp_path / "model.zip") as archive:
        assert json.loads(archive.read("model.json"))["version"] == 2
        assert np.load(archive.open("clock.npy")).shape[1] == 2 * model.clock_
