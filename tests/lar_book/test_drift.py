"""Recompute a slice of each real-data table that no chapter reruns, and compare it with the record.

The tolerances, in points, allow for a few frames or trials that flip on another processor.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from data_generators import load_actrectut, load_hapt, load_utd_mhad, load_watch
from lar_book.experiments import day_scores, real_days, rivals
from lar_book.experiments.benchmark import protocol as benchmark
from lar_book.experiments.incremental import (
    no_diary,
    robust_dictionary,
    sbhar_dictionary,
    sbhar_search,
    stream_baseline,
    streams,
)
from lar_book.experiments.min_duration import decoders, durations, long_visits
from lar_book.experiments.min_duration.frame_worth import mmash_reliability
from lar_book.experiments.spotting import baselines, new_wearer, real_gestures, real_spotting
from lar_book.experiments.wristwatch import paper_on_real_days as paper
from lar_book.results import SEED
from lar_core import (
    ActivityDictionary,
    MultiHMMClassifier,
    discover_offline,
    gesture_features,
    recognition_rates,
)


def assert_first_forest_fold(recordings, folds, table):
    train, held_out = decoders.split(recordings, folds)[0]
    recorded = table.query(f"scores == 'forest' and person == {held_out[0].person}")
    setting = decoders.Setting(prior_weight=recorded["prior_weight"].iloc[0])
    model = decoders.fit(train, setting, SEED, trees=100)
    live = decoders.score([model], held_out, setting.smoothing, decoders.KAPPAS)
    both = live.merge(table.query("scores == 'forest'"), on=["person", "decoder", "kappa"])
    assert len(both) == len(live)
    assert (both["accuracy_x"] - both["accuracy_y"]).abs().mean() < 0.2


def test_decoders_watch():
    recordings = decoders.prepare(load_watch(seed=SEED))
    assert_first_forest_fold(recordings, 10, decoders.decoders_watch.recorded())


@pytest.mark.needs("hapt")
def test_decoders_hapt():
    recordings = decoders.prepare(
        replace(s, labels=np.where(np.isin(s.labels, decoders.HAPT_ACTIVITIES), s.labels, "other"))
        for s in load_hapt()
    )
    assert_first_forest_fold(recordings, 5, decoders.decoders_hapt.recorded())


def drift(rows, recorded):
    """Return how many points each method's accuracy has moved, on average over the days."""
    live = day_scores.by_day(pd.DataFrame(rows))
    recorded = day_scores.by_day(recorded.astype({"person": str, "day": str}))
    return (live - recorded.loc[live.index, live.columns]).abs().mean(skipna=False)


def assert_same_forest(experiment, fold, forest):
    forest = clone(forest).set_params(random_state=SEED)
    model, rows = rivals.fit(fold[0], "plain", forest, prior_weight=0.0), []
    for day in fold[1]:
        (alone,) = rivals.moving_average(model, day, "plain", [1])
        rows.append(day_scores.score_row(day, "truth", day.labels))
        rows.append(day_scores.score_row(day, "forest alone", alone))
    recorded = experiment.recorded().query("people == 'development' and features == 'plain'")
    assert drift(rows, recorded).max() < 1


def assert_same_paper(experiment, fold, log):
    moved = drift(paper.paper_rows(fold, paper.AS_PUBLISHED, log), experiment.recorded())
    assert moved[["majority class", "hour", "hour HMM"]].max() < 0.2
    assert moved.max() < 5  # rounding can send k-means to other primitives


@pytest.mark.needs("extrasensory")
def test_real_days_paper():
    assert_same_paper(paper.real_days_paper, real_days.extrasensory_folds()[0], False)


@pytest.mark.needs("mmash")
def test_real_days_mmash():
    assert_same_paper(paper.real_days_mmash, real_days.mmash_folds()[0], paper.LOG_COUNTS)


@pytest.mark.needs("extrasensory")
def test_rivals_extrasensory():
    fold = real_days.extrasensory_folds()[0]
    assert_same_forest(rivals.rivals_extrasensory, fold, rivals.DAY_FOREST)


@pytest.mark.needs("mmash")
def test_rivals_mmash():
    assert_same_forest(rivals.rivals_mmash, real_days.mmash_folds()[0], rivals.DAY_FOREST)


@pytest.mark.needs("mmash")
def test_mmash_reliability():
    live = mmash_reliability.run(methods=["textbook Viterbi"])
    recorded = mmash_reliability.recorded().query("method == 'textbook Viterbi'")
    np.testing.assert_allclose(
        live.iloc[-1, :3].tolist(), recorded.iloc[-1, :3].tolist(), rtol=0.02
    )


def assert_same_durations(experiment, fold, kappa):
    live = day_scores.by_day(pd.DataFrame(durations.compare(fold, kappa, SEED)))
    recorded = day_scores.by_day(experiment.recorded().astype({"person": str}))
    assert np.abs(live - recorded.loc[live.index]).to_numpy().mean() < 0.3


def test_durations_watch():
    fold = rivals.watch_folds(SEED)[0]
    assert_same_durations(durations.durations_watch, fold, 8)


@pytest.mark.needs("hapt")
def test_durations_hapt():
    fold = rivals.hapt_folds()[0]
    assert_same_durations(durations.durations_hapt, fold, 3)


def assert_first_split(experiment):
    live, columns = experiment.run(splits=1), list(long_visits.DECODERS)
    recorded = experiment.recorded().query("split == 0")
    assert (live[columns] - recorded[columns]).abs().mean(axis=None) < 1


@pytest.mark.needs("hapt")
def test_long_visits_hapt():
    assert_first_split(long_visits.long_visits_hapt)


@pytest.mark.needs("mmash")
def test_long_visits_mmash():
    assert_first_split(long_visits.long_visits_mmash)


def test_rivals_watch():
    fold = rivals.watch_folds(SEED)[0]
    assert_same_forest(rivals.rivals_watch, fold, RandomForestClassifier())


@pytest.mark.needs("hapt")
def test_rivals_hapt():
    fold = rivals.hapt_folds()[0]
    assert_same_forest(rivals.rivals_hapt, fold, RandomForestClassifier())


@pytest.mark.needs("hapt")
def test_sbhar_readings():
    table = sbhar_dictionary.sbhar_readings
    live = table.run(streams=1, readings=["wait, span 10"])
    both = live.merge(table.recorded(), on=["reading", "order", "stream"])
    assert len(both) == 2
    assert both["found_x"].tolist() == both["found_y"].tolist()
    np.testing.assert_allclose(both["one to one_x"], both["one to one_y"], atol=0.5)


@pytest.mark.needs("hapt")
def test_sbhar_search():
    chosen = sbhar_search.chosen()
    live = [sbhar_search.one_stream(chosen, "1-15", "shuffled", SEED + n) for n in range(5)]
    recorded = sbhar_search.sbhar_search.recorded().merge(pd.DataFrame([chosen]))
    rate = np.mean([row["one to one"] for row in live])
    assert rate == pytest.approx(recorded["one to one"].iloc[0], abs=0.5)


@pytest.mark.needs("hapt")
def test_sbhar_searched():
    for row in sbhar_search.sbhar_searched.recorded().query("stream == 0").to_dict("records"):
        live = sbhar_search.one_stream(row, row["people"], row["order"], 0)
        assert live["one to one"] == pytest.approx(row["one to one"], abs=0.5)


@pytest.mark.needs("hapt")
def test_sbhar_svm():
    X, labels, person = streams.sbhar_windows()
    train, test = next(GroupKFold(5, shuffle=True, random_state=SEED).split(X, labels, person))
    model = make_pipeline(StandardScaler(), SVC()).fit(X[train], labels[train])
    right = pd.Series(model.predict(X[test]) == labels[test])
    live = 100 * right.groupby([person[test], labels[test]]).mean().unstack()
    recorded = sbhar_dictionary.sbhar_svm.recorded().set_index("person")
    assert (live - recorded.loc[live.index, live.columns]).abs().mean(axis=None) < 0.2


@pytest.mark.needs("hapt")
def test_robust_variants():
    table = robust_dictionary.robust_variants.recorded()
    row = table.query("variant == 'ten components' and order == 'person by person'").iloc[0]
    stream = streams.sbhar_stream(int(row["stream"]), shuffled=False)
    ids = ActivityDictionary().fit_predict(streams.unlabelled_projection().transform(stream.X))
    assert ids.max() + 1 == row["found"]
    rate = 100 * recognition_rates(stream.labels, ids).mean()
    assert rate == pytest.approx(row["recognition"], abs=0.5)


@pytest.mark.needs("hapt")
def test_sbhar_kmeans():
    first = stream_baseline.sbhar_kmeans.recorded().query(f"stream == {SEED}")
    live = [stream_baseline.recognition(*case) for *case, _ in first.itertuples(index=False)]
    assert len(live) == 4
    assert live == pytest.approx(first["recognition"].tolist(), abs=0.5)


@pytest.mark.needs("utd-mhad")
def test_utd_paper():
    trials = load_utd_mhad()
    X = [gesture_features(t.acc, t.gyro, rate=t.rate).to_numpy() for t in trials]
    live = real_gestures.accuracy(
        real_gestures.answers(MultiHMMClassifier(4, SEED), X, trials, [1])
    )
    recorded = real_gestures.utd_paper.recorded().set_index(["method", "person"])["accuracy"]
    assert live[1] == pytest.approx(recorded["all features, 4 states", 1], abs=1.5)


@pytest.mark.needs("utd-mhad")
def test_utd_undone():
    chosen = real_gestures.choose(real_gestures.utd_designs.recorded())
    prepare, states = chosen.value_counts(["prepare", "states"]).index[0]
    design = real_gestures.Design(prepare, states, **real_gestures.UNDO["250 ms, no overlap"])
    live = real_gestures.accuracy(real_gestures.hold_out(design, load_utd_mhad(), [[1]])[0])
    recorded = real_gestures.utd_undone.recorded().set_index(["method", "person"])["accuracy"]
    assert live[1] == pytest.approx(recorded["250 ms, no overlap", 1], abs=1.5)


@pytest.mark.needs("actrectut")
def test_actrectut_density():
    table = real_spotting.actrectut_density
    np.testing.assert_allclose(table.run(), table.recorded(), atol=0.01)


def assert_rerun(table, scores, tolerance, **part):
    live, recorded = table.run(**part), table.recorded()
    keys = [c for c in live if c not in (*scores, "recognised", "ids", "insertions")]
    again = live[keys].merge(recorded)
    assert len(again) == len(live)
    assert (again[scores] - live[scores]).abs().mean(axis=None) < tolerance


@pytest.mark.needs("hapt")
def test_hapt_discovery():
    assert_rerun(no_diary.hapt_discovery, ["AMI"], 0.02, people=[16])


@pytest.mark.needs("hapt")
def test_hapt_sittings():
    assert_rerun(no_diary.hapt_sittings, ["AMI"], 0.02, people=[16])


@pytest.mark.needs("hapt")
def test_hapt_clap():
    recorded = no_diary.hapt_clap.recorded().query("method == 'offline'").set_index("recording")
    for recording in (r for r in load_hapt() if r.name in recorded.index):
        X, y = no_diary.frames([recording])
        live = no_diary.score(y, discover_offline(X, no_diary.MIN_DURATION))["AMI"]
        assert live == pytest.approx(recorded["AMI"][recording.name], abs=0.02)


@pytest.mark.needs("utd-mhad")
def test_adaptation_design():
    people = new_wearer.utd_people()
    live = new_wearer.steps([people[2]], [people[1]], SEED)
    recorded = new_wearer.adaptation_design.recorded().query("streams == 'UTD-MHAD'")
    np.testing.assert_allclose(live, recorded[live.columns][:1], atol=1.5)


@pytest.mark.needs("actrectut")
def test_actrectut_adapted():
    assert_rerun(new_wearer.actrectut_adapted, new_wearer.STEPS, 0.5, sensors=["hand"])


def test_adaptation_mixes():
    live = new_wearer.adaptation_mixes.protocol(SEED, sets=["watch"])
    recorded = new_wearer.adaptation_mixes.recorded().query("set == 'watch'")
    np.testing.assert_allclose(live.iloc[:, 2:].mean(), recorded.iloc[:, 2:].mean(), atol=1)


@pytest.mark.needs("actrectut")
def test_actrectut_minutes():
    assert_rerun(new_wearer.actrectut_minutes, ["mean F1"], 0.5, sensors=["hand"], minutes=[2.0])


@pytest.mark.needs("actrectut")
def test_actrectut_live():
    assert_rerun(new_wearer.actrectut_live, ["mean F1"], 0.5, sensors=["hand"], lags=[4])


@pytest.mark.needs("actrectut")
def test_actrectut_trees():
    people = {stream.person: real_spotting.blocks(stream, "hand") for stream in load_actrectut()}
    live = pd.DataFrame(baselines.tree_fold(people, 1, 0, SEED))
    np.testing.assert_allclose(
        live["mean F1"], baselines.actrectut_trees.recorded()["mean F1"][:2], atol=1
    )


def test_benchmark():
    times = ["nothing", "moving average", "Segmenter"]
    live = benchmark.cross_validate(benchmark.load("watch"), "primitives", SEED, times)
    recorded = benchmark.benchmark.recorded().query("data == 'watch' and frames == 'primitives'")
    both = live, recorded.query("seed == 0")
    means = (table.groupby("time")["accuracy"].mean()[times] for table in both)
    np.testing.assert_allclose(*means, atol=1)
