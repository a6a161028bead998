"""The claims of Abreu, Barandas, Leonardo and Gamboa (2019)."""

import pandas as pd

from ..experiments.spotting import gesture_models as models
from ..experiments.spotting import selection
from ..experiments.spotting.real_gestures import utd_paper
from . import paper_4_online
from .rules import Claim, Figure, Finding, Test, fact, gain, same, shown

TITLE = "Paper 4: spotting short activities"
DATA = """\
We found no public copy of the paper's data. **UTD-MHAD's wrist actions decide the offline claims**,
with intervals over eight held-out people. **ActRecTut's streams decide the online claims**, by the
hand sensor, with intervals over eight blocks, each trained on the same person's other blocks.
Neither set has a microphone or a magnetometer, and some searches were run only on the simulation,
which then decides. It has eight people (three for the streams).

Every search stops where the paper's does, when its score first fails to rise. Its accuracy is
judged on people whom it did not see, because the score that it maximises has an optimistic bias."""
REAL = "UTD-MHAD, on people whom the selection did not see"
SEARCH = "the simulation, on people whom the search did not see"

SEARCHES = "spotting/selection#Would it work for someone else?"
MEANS = "spotting/selection#Leave no activity behind"
TEN = "spotting/one_hmm_each#Ten activities, eight people"
SENSORS = "spotting/one_hmm_each#What does each sensor add?"
UTD = "spotting/real_gestures#The paper's method on an unseen person"
FIGURES = [
    Figure("Figure 1", "Diagram of the system", "spotting/one_hmm_each#Let the models compete"),
    Figure("Figure 2", "Photograph of the phone on a wrist"),
    Figure(
        "Figure 5",
        "The first five features over time",
        "spotting/one_hmm_each#A quarter of a second at a time",
    ),
    *paper_4_online.FIGURES,
]


def claims() -> list[Claim]:
    """Return the paper's claims, in its order."""
    counts = models.gesture_table_1.recorded()
    return [*_selection(counts), *_activities(counts), *paper_4_online.claims()]


def _stopped(search: pd.DataFrame) -> pd.Series:
    """Return the last step before the score first fails to rise, where the paper stops."""
    return search.loc[(search["score"].diff().shift(-1) > 0).idxmin()]


def _selection(counts: pd.DataFrame) -> list[Claim]:
    rivals = dict(list(selection.selection_rivals.recorded().groupby("search")))
    arithmetic, four, backward = (
        _stopped(rivals[s]) for s in ("arithmetic", "4 states", "backward")
    )
    geometric = _stopped(selection.selection_geometric.recorded())
    sets = {
        name: models.accuracies(rows).mean(axis=1)
        for name, rows in models.gesture_confusions.recorded().groupby("features")
    }
    selected = models.accuracies(counts).mean(axis=1)
    utd = utd_paper.recorded().pivot(index="person", columns="method", values="accuracy")
    whole, fixed, clustered = "all features, 4 states", "selected, 4 states", "selected, HDBSCAN"
    states = models.gesture_states.recorded().groupby(["from", "activity"])["states"].nunique()
    steps = selection.selection_geometric.recorded()
    columns = steps["column"][steps["step"] <= geometric["step"]]
    start = rivals["backward"].iloc[0]
    sensors = sorted({column.split(":")[0].split("_")[0] for column in columns})
    return [
        Claim(
            "Figure 3",
            "The offline data set",
            "spotting/one_hmm_each#Four sensors",
            "46 ± 6.0 repetitions of an activity by a person",
            [shown("built to match", counts.groupby(["person", "true"])["count"].sum())],
        ),
        Claim(
            "Section 3.2",
            "Offline accuracy",
            TEN,
            "70 ± 8.4 with all features, and 84 ± 4.8 with 27 selected ones",
            [shown("all", sets["all"]), shown("selected on the test people", selected)],
            [shown("all", utd[whole]), shown("selected without them, HDBSCAN", utd[clustered])],
        ),
        Claim(
            "Figure 4",
            "Forward selection beats using all the features",
            UTD,
            "70 → 85 (+15)",
            [gain("all → selected on the test people", sets["all"], selected, 15)],
            [gain("all → selected, four states", utd[whole], utd[fixed], 15)],
            main="selecting features",
            test=Test(REAL, "accuracy", "With FS, a final accuracy of 85 ± 8.1% was achieved"),
        ),
        Claim(
            "Figure 4",
            "Backward elimination helps a little, and forward selection far more",
            "spotting/selection#Forwards or backwards?",
            "all → backward: 70 → 72; backward → forward: 72 → 85",
            [
                gain("all → backward", start["unseen"], backward["unseen"], 2),
                gain("backward → forward", backward["unseen"], arithmetic["unseen"], 13),
            ],
            test=Test(SEARCH, "accuracy", "considerably better than the result of BE"),
            note="Forward selection leads on the people whom the searches saw, which is how the "
            "paper scores them, and trails on new people.",
            beyond=[
                gain(
                    "on the search's own people, backward → forward",
                    backward["accuracy"],
                    arithmetic["accuracy"],
                )
            ],
        ),
        Claim(
            "Section 3.2.2",
            "Selection draws on all four sensors",
            SEARCHES,
            simulated=[
                fact(
                    f"our {len(columns)} features come from {', '.join(sensors)}", len(sensors) == 4
                )
            ],
            note="A longer search does reach all four sensors. But our simulated people face "
            "different ways, so the magnetometer adds nothing to the accuracy.",
            test=Test(
                "the simulation",
                "sensors among the selected features",
                "came from all sensors considered",
            ),
            beyond=[
                gain("without → with the magnetometer", sets["all but magnetometer"], sets["all"])
            ],
        ),
        Claim(
            "Section 3.2.2",
            "Sound adds to the inertial sensors",
            SENSORS,
            "no size given",
            [gain("without → with", sets["all but microphone"], sets["all"])],
            test=Test(
                "the simulation",
                "accuracy",
                "reinforces the idea of combining sound with inertial sensors",
            ),
        ),
        Claim(
            "Figure 6",
            "The geometric mean selects about as well as the arithmetic",
            MEANS,
            "85 → 84",
            [same("arithmetic → geometric", arithmetic["unseen"], geometric["unseen"])],
            test=Test(SEARCH, "accuracy", "both criteria behave similar"),
            note="Both searches stop at the same three features.",
        ),
        Claim(
            "Figure 7",
            "The geometric mean gives a smaller standard deviation",
            MEANS,
            "geometric → arithmetic: 4.8 → 8.1 (+3.3)",
            [gain("geometric → arithmetic", geometric["spread"], arithmetic["spread"], 3.3)],
            test=Test(
                "the simulation, on the search's own people, as in the paper",
                "standard deviation of accuracy",
                "the geometric mean leads to a lower standard deviation",
            ),
            note="Both searches stop at the same three features.",
        ),
        Claim(
            "Figure 8",
            "HDBSCAN's numbers of states do a little better than four",
            UTD,
            "83 → 84 (+1)",
            [gain("four → HDBSCAN", four["unseen"], geometric["unseen"], 1)],
            [gain("four → HDBSCAN", utd[fixed], utd[clustered], 1)],
            note="The paper selects columns afresh for HDBSCAN, and on the real data we do not. "
            "The cluster size was chosen with the real scores in view.",
            test=Test(
                REAL,
                "accuracy",
                "varying the number of states is able to reach an accuracy of 84 ± 4.8%",
            ),
        ),
        Claim(
            "Section 3.2.4",
            "An activity's number of states is the same for all people",
            "spotting/selection#How many states?",
            simulated=[
                fact(
                    f"clustering {source}: true for {sum(n == 1)} of {len(n)} activities",
                    all(n == 1),
                )
                for source, n in states.groupby("from")
            ],
            note="The paper does not say whose frames it clustered, so we try both. UTD-MHAD's "
            "four trials a person are too few to cluster.",
            test=Test(
                "the simulation",
                "number of states",
                "an interpersonal invariability, within each activity",
            ),
        ),
    ]


def _activities(counts: pd.DataFrame) -> list[Claim]:
    rates = models.accuracies(counts)
    hard, easy = rates[["door", "faucet"]], rates[["nail biting", "clap", "brush teeth"]]
    wrong = counts.query("true == 'keyboard' and predicted != 'keyboard'")
    elsewhere = wrong.query("predicted != 'mouse'")["count"].sum()
    mistakes = wrong["count"].sum()
    keyboard = fact(f"{elsewhere} of its {mistakes} mistakes go elsewhere", not elsewhere)
    new = models.new_gestures.recorded().query("test == 'selected'")
    return [
        Claim(
            "Table 1",
            "Each activity's accuracy",
            TEN,
            "from 69 ± 17 for door to 98 ± 2.0 for clap",
            [shown(name, rates[name]) for name in ("door", "clap")],
        ),
        Claim(
            "Table 1",
            "Door and faucet are hardest; nail biting, clap and brushing teeth easiest",
            TEN,
            "mean of the two → of the three: 69.5 → 97.7 (+28.2)",
            [gain("the two → the three", hard.mean(axis=1), easy.mean(axis=1), 28.2)],
        ),
        Claim(
            "Figure 9",
            "Keyboard is mistaken for mouse, and for nothing else",
            TEN,
            simulated=[keyboard if mistakes else Finding("keyboard is never mistaken at all")],
        ),
        Claim(
            "Section 3.2.6",
            "Accuracy on three new activities",
            "spotting/one_hmm_each#Adding an activity",
            "94 ± 1.9",
            [shown("selected on the test people", models.accuracies(new).mean(axis=1))],
        ),
    ]
