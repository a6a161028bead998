"""Our own methods beside the papers' and the baselines, by the rule in `headlines`."""

import pandas as pd

from lar_core import ActivityDictionary

from ..experiments.day_scores import f1_by_person, frames_right
from ..experiments.incremental.no_diary import hapt_clap, hapt_discovery, hapt_sittings
from ..experiments.incremental.robust_dictionary import robust_sbhar
from ..experiments.incremental.sbhar_dictionary import sbhar_printed, sbhar_readings
from ..experiments.incremental.sbhar_search import sbhar_searched
from ..experiments.incremental.stream_baseline import sbhar_kmeans
from ..experiments.incremental.streams import HOP
from ..experiments.min_duration.decoders import decoders_hapt, decoders_watch
from ..experiments.min_duration.durations import durations_hapt, durations_watch
from ..experiments.min_duration.long_visits import long_visits_hapt, long_visits_mmash
from ..experiments.rivals import rivals_extrasensory, rivals_hapt, rivals_mmash, rivals_watch
from ..experiments.spotting import new_wearer, real_gestures
from ..experiments.spotting.baselines import actrectut_trees, utd_minirocket
from ..experiments.spotting.real_spotting import actrectut_spotting
from ..experiments.wristwatch.paper_on_real_days import real_days_mmash, real_days_paper
from .headlines import Row, Task, row
from .paper_1 import PLAIN, RECURSION

HAPT_RATE = 50  # Hz
BLOCK = ["person", "block"]
SENSORS = {"hand": "ActRecTut", "all three": "ActRecTut, three sensors"}
GIVEN_SIX = ["HMM, 6 states given", "HMM on slow features, 6 states given"]


def comparisons() -> list[Task]:
    """Return the tasks, all on real data, in the book's order."""
    segments = [_long_segments(), *_short_segments(), _durations(), _days()]
    spotting = [_spotter(), _live(), _unseen_wearer(), _adapted(), _labelled(), _mixes()]
    return [*segments, _online(), _offline(), _gestures(), *spotting]


def costs() -> list[str]:
    """Return the prices that the scores do not show, as sentences."""
    live = new_wearer.actrectut_live.recorded().query(
        "sensors == 'hand' and split == 'same person'"
    )
    means = live.groupby(["lag", "agree"]).mean(numeric_only=True)
    quick, taught = means.loc[4, 0], means.loc[16, 1]
    events = actrectut_spotting.recorded()["true events"].mean()
    return [
        f"Our online learner's labels are final after up to {_delay('robust') / 60:.0f} minutes, "
        f"and paper 3's after {_delay('paper'):.0f} seconds.",
        f"Run live, the spotter scores {taught['mean F1']:.1f} with a lag of four seconds, and "
        f"inserts {taught['insertions']:.0f} false events for every {events:.0f} true ones. With "
        f"one second it scores {quick['mean F1']:.1f}, but inserts {quick['insertions']:.0f}.",
    ]


def _delay(method: str) -> float:
    """Return the seconds for which a learner, with its defaults, may revise an id on HAPT."""
    return ActivityDictionary(method=method).fit([[0.0]]).delay_ * HOP / HAPT_RATE


def _wide(table: pd.DataFrame, folds: str | list[str], metric: str) -> pd.DataFrame:
    return table.pivot(index=folds, columns="method", values=metric)


def _accuracy_by_person(table: pd.DataFrame) -> pd.DataFrame:
    right = frames_right(table).sum(axis=1).groupby(["method", "person"]).sum().unstack("method")
    return 100 * right.div(right.pop("truth"), axis=0)


def _decoders(data: str, scores: pd.DataFrame, detail: bool = False) -> Row:
    return row(data, scores[[RECURSION]], scores[[PLAIN]], scores["exact"], detail=detail)


def _long_segments() -> Task:
    hapt = long_visits_hapt.recorded().set_index(["order", "length", "split"]).sort_index()
    return Task(
        "1. Long segments",
        "accuracy",
        "exact decoder",
        "min_duration/optimal#Three decoders on real recordings",
        "All decoders get the same frame scores. Ours finds the most probable path that obeys the "
        "minimum, which need not be the most accurate one. HAPT's segments are joined person by "
        "person to 550 frames, unless the row says otherwise. Shuffling them across people makes "
        "every decoder look better. The folds are ten splits.",
        [
            _decoders("HAPT, joined", hapt.loc["person by person", 550]),
            _decoders("MMASH", long_visits_mmash.recorded()),
            _decoders("HAPT, shuffled", hapt.loc["shuffled", 550], True),
            *(
                _decoders(f"HAPT, {n} frames", hapt.loc["person by person", n], True)
                for n in (250, 112)
            ),
        ],
    )


def _short_segments() -> list[Task]:
    exact, forest = [], []
    for data, decoders, kappa, rivals in [
        ("watch", decoders_watch, 8, rivals_watch),
        ("HAPT", decoders_hapt, 3, rivals_hapt),
    ]:
        table = decoders.recorded().query(f"kappa == {kappa}")
        scores = table.pivot(index="person", columns=["scores", "decoder"], values="accuracy")
        exact.append(_decoders(data, scores["primitives"], True))
        paper = {f"recursion, {s} scores": scores[s, RECURSION] for s in table["scores"].unique()}
        found = _accuracy_by_person(rivals.recorded())
        baselines = found.loc[:, ~found.columns.str.startswith("tuned")]
        forest.append(row(data, paper, baselines, found["tuned"]))
    return [
        Task(
            "1. Short segments, on primitives",
            "accuracy",
            "exact decoder",
            "min_duration/optimal#Three decoders on real recordings",
            "All decoders get the paper's primitives. The folds are people.",
            exact,
        ),
        Task(
            "1. Short segments",
            "accuracy",
            "forest in `Segmenter`",
            "min_duration/frame_worth",
            "Textbook Viterbi has the same forest and minimum duration, and tunes nothing. Both "
            "data sets served for development. The folds are people.",
            forest,
        ),
    ]


def _durations() -> Task:
    rows = []
    for data, experiment in ("watch", durations_watch), ("HAPT", durations_hapt):
        scores = _accuracy_by_person(experiment.recorded())
        ours = scores.pop("log-normal")
        rows.append(row(data, {}, scores, ours, detail=True))
    return Task(
        "1. Short segments, with explicit durations",
        "accuracy",
        "log-normal durations",
        "min_duration/durations",
        "The baselines are the same forest alone, with geometric durations, and with a minimum.",
        rows,
    )


def _days() -> Task:
    rows, test_set = [], "people == 'test'"
    for data, rivals, published in [
        ("MMASH", rivals_mmash, real_days_mmash),
        ("ExtraSensory", rivals_extrasensory, real_days_paper),
    ]:
        paper = f1_by_person(published.recorded().query(test_set))
        table = rivals.recorded().query(test_set)
        forests = {kind: f1_by_person(own) for kind, own in table.groupby("features")}
        baselines = {"time of day": paper["hour"], "time-of-day HMM": paper["hour HMM"]} | {
            f"{method}, {kind} features": scores[method]
            for kind, scores in forests.items()
            for method in scores
            if not method.startswith(("tuned", "truth"))
        }
        variants = paper.filter(regex="^(HMM|CRF)")
        rows.append(row(data, variants, baselines, forests["context"]["tuned for F1"]))
    return Task(
        "2. Whole days",
        "macro F1",
        "forest in `Segmenter`",
        "wristwatch/real_days#How good is it?",
        'Ours has context features and `tune_for="f1"`. The paper\'s variants include subclassing, '
        "and the baselines include a moving average tuned for F1 and the time of day. The folds "
        "are the people of the test set, who are few.",
        rows,
    )


def _recordings(table: pd.DataFrame) -> pd.DataFrame:
    return _wide(table.query("person > 15"), "recording", "recognised")


def _online() -> Task:
    def streams(table: pd.DataFrame, case: str, metric: str = "recognition") -> pd.Series:
        return table.query(case).set_index("stream")[metric]

    rows: list[Row] = []
    searched = sbhar_searched.recorded().query("family == 'as described'")
    for data, people, order in [
        ("HAPT, spliced", "16-30", "person by person"),
        ("spliced, shuffled", "16-30", "shuffled"),
        ("spliced, all 30 people", "all 30", "person by person"),
        ("spliced, shuffled, all 30 people", "all 30", "shuffled"),
    ]:
        case = f"people == '{people}' and order == '{order}'"
        paper = {"searched hyperparameters": streams(searched, case, "one to one")}
        if people == "all 30":
            for reading, table in sbhar_readings.recorded().groupby("reading"):
                paper[f"reading “{reading}”"] = streams(table, f"order == '{order}'", "one to one")
            printed = sbhar_printed.recorded()
            paper["as printed"] = streams(printed, f"order == '{order}'", "one to one")
        kmeans = {
            "moving average and k-means, 6 clusters given": streams(sbhar_kmeans.recorded(), case)
        }
        ours = streams(robust_sbhar.recorded(), case)
        rows.append(row(data, paper, kmeans, ours, detail=bool(rows)))
    found = _recordings(hapt_discovery.recorded())
    rows.insert(1, row("as recorded", {}, found[GIVEN_SIX], found["online"]))
    return Task(
        "3. Online discovery",
        "recognition rate",
        "robust learner",
        "incremental/robust#On spliced streams",
        "A spliced stream joins many people's windows into long segments, as the paper does, "
        "which reports 90.5. The recordings themselves have segments of seconds, too short for the "
        "paper's learner. The baselines see the whole stream and are given the number of "
        "activities. Hyperparameters were chosen on people 1–15. The rows use people 16–30 unless "
        "they say otherwise; those were held out, but were used to reject two simpler designs. "
        "The folds are recordings, or 100 streams; the paper's variants were run on the first 10 "
        f"to 100 of them. {costs()[0]}",
        rows,
    )


def _offline() -> Task:
    rows = []
    for data, experiment in [
        ("HAPT as recorded", hapt_discovery),
        ("a person's recordings joined", hapt_sittings),
        ("the five recordings given to CLaP", hapt_clap),
    ]:
        scores = _recordings(experiment.recorded())
        ours = scores.pop("offline")
        rows.append(row(data, {}, scores, ours, detail=experiment is not hapt_discovery))
    return Task(
        "3. Offline discovery",
        "recognition rate",
        "slow features",
        "incremental/no_diary#On real recordings",
        "The baselines include our online learner, with its entries merged to six. The folds are "
        "the recordings of people 16–30. The chapter also gives adjusted mutual information.",
        rows,
    )


def _gestures() -> Task:
    ours = real_gestures.choose(real_gestures.utd_designs.recorded()).reset_index()
    paper = _wide(real_gestures.utd_paper.recorded(), "person", "accuracy")
    rocket = {"MiniRocket": utd_minirocket.recorded().set_index("person")["accuracy"]}
    return Task(
        "4. Isolated gestures",
        "accuracy",
        "left-right HMMs",
        "spotting/real_gestures#Choosing without peeking",
        "There are 21 wrist actions. The folds are people whom no fit or selection has seen.",
        [row("UTD-MHAD", paper, rocket, ours.set_index("person")["accuracy"])],
    )


def _spotting(split: str, sensors: str) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """Return each block's mean F1 for the paper's variants, the baselines and our spotter."""
    table = actrectut_spotting.recorded().query(f"split == '{split}' and sensors == '{sensors}'")
    scores = _wide(table, BLOCK, "mean F1")
    baselines = scores[["always Empty"]]
    if sensors == "hand":
        trees = actrectut_trees.recorded().query(f"split == '{split}'")
        baselines = baselines.join(_wide(trees, BLOCK, "mean F1"))
    # The other columns are the grid that "tuned" chooses from on the training blocks.
    return scores.filter(regex="^(published|tuned|no vote|with Empty)"), baselines, scores["joint"]


def _by_sensors(split: str) -> list[Row]:
    return [row(data, *_spotting(split, s), detail=s != "hand") for s, data in SENSORS.items()]


def _spotter() -> Task:
    return Task(
        "4. Spotting, same wearer",
        "mean F1",
        "joint spotter",
        "spotting/real_gestures#Spotting in real streams",
        "The sensor is on the hand, unless the row says otherwise, and the trees were run on that "
        "sensor only. The paper's variants “with Empty” are tuned and given our model of the null "
        "class. ActRecTut's gestures are far denser than the paper assumes. Here and below, the "
        "folds are eight blocks from just two people.",
        _by_sensors("same person"),
    )


def _live() -> Task:
    table = new_wearer.actrectut_live.recorded().query("split == 'same person'")
    rows = []
    for sensors, data in SENSORS.items():
        scores = table[table["sensors"] == sensors].pivot(
            index=BLOCK, columns=["lag", "agree"], values="mean F1"
        )
        paper, baselines, _ = _spotting("same person", sensors)
        rows.append(row(data, paper, baselines, scores[16, 1], detail=True))
    return Task(
        "4. Spotting live, same wearer",
        "mean F1",
        "joint spotter with a lag of four seconds",
        "spotting/live#How long to wait?",
        f"The other methods are as above, with no limit on their lag. {costs()[1]}",
        rows,
    )


def _unseen_wearer() -> Task:
    return Task(
        "4. Spotting, unseen wearer",
        "mean F1",
        "joint spotter",
        "spotting/real_gestures#Spotting in real streams",
        "Every method is trained on the other person, and none is adapted.",
        _by_sensors("other person"),
    )


def _adapted() -> Task:
    rows, steps = [], {"unadapted": "unadapted", "inflated": "variance inflation alone"}
    for sensors, data in SENSORS.items():
        own = new_wearer.actrectut_adapted.recorded().query(f"sensors == '{sensors}'")
        scores = own.set_index(BLOCK).rename(columns=steps)
        baselines = scores[list(steps.values())].join(_spotting("other person", sensors)[1])
        rows.append(row(data, {}, baselines, scores["adapted"], detail=sensors != "hand"))
    utd = new_wearer.adaptation_design.recorded().query("streams == 'UTD-MHAD'")
    baselines = utd.rename(columns=steps)[list(steps.values())]
    rows.append(row("UTD-MHAD, joined", {}, baselines, utd["adapted"]))
    return Task(
        "4. The same, given unlabelled data",
        "mean F1",
        "adapted spotter",
        "spotting/new_wearer#On real arms",
        "The paper has no adaptation, and the trees are not adapted. The method was designed with "
        "these scores in view, so they may be optimistic. UTD-MHAD's folds are pairs of people.",
        rows,
    )


def _labelled() -> Task:
    table, rows = new_wearer.actrectut_minutes.recorded().query("minutes == 2"), []
    for sensors, data in SENSORS.items():
        scores = _wide(table[table["sensors"] == sensors], BLOCK, "mean F1")
        ours = scores.pop("updated")
        rows.append(row(data, {}, scores, ours, detail=True))
    return Task(
        "4. The same, with two labelled minutes",
        "mean F1",
        "joint spotter",
        "spotting/new_wearer#On real arms",
        "The baselines train our spotter on those minutes, alone or with the other person's data.",
        rows,
    )


def _mixes() -> Task:
    return Task(
        "4. Adapting to skewed mixes of activities",
        "accuracy",
        "joint spotter",
        "spotting/new_wearer#Any mix of activities",
        "The folds are parts of test streams. A part may hold one class, so F1 does not apply.",
        [
            row(str(data), {}, parts[["unadapted", "standardised"]], parts["adapted"], detail=True)
            for data, parts in new_wearer.adaptation_mixes.recorded().groupby("set")
        ],
    )
