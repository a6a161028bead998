"""What a release promised still holds: its names, its parameters, and the files that it wrote.

Each folder here was written by one release, and is never edited. To add one, check that release
out and run ``python tests/released/test_released.py FOLDER``.
"""

import gzip
import importlib
import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator, clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression

import data_generators
import lar_core as lar

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def stream(seed, visits=(0, 1, 2, 0, 2, 1), length=40, noise=0.8):
    states = np.repeat(visits, length)
    rng = np.random.RandomState(seed)  # unlike a Generator's, its stream is frozen
    frames = 2.0 * np.eye(3)[states] + noise * rng.standard_normal((len(states), 3))
    return frames, np.array(["empty", "sit", "walk"])[states]


def recording(seed):
    acc, _ = stream(seed, length=600, noise=2.0)
    start = pd.Timestamp("2024-05-13 12:00")
    return lar.Recording(acc.astype("float32"), np.arange(len(acc)) / 2, 2.0, start=start)


X, Y = zip(*map(stream, range(3)), strict=True)
NEW = stream(9)[0]
LONG = stream(4, length=120, noise=0.3)[0]
REPEATS, NAMES = np.split(np.vstack(X), 18), np.concatenate(Y)[::40]
DIARY = pd.DataFrame(
    {
        "start": pd.to_datetime(["2024-05-13 12:05", "2024-05-13 12:20"]),
        "end": pd.to_datetime(["2024-05-13 12:15", "2024-05-13 12:25"]),
        "activity": ["eat", "read"],
    }
)


def segment(model):
    return [model.predict(NEW), model.predict(NEW, breaks=[3, 100]), model.log_scores(NEW)]


def resume(model):
    return [model.labels_, model.partial_fit(LONG[330:]).labels_, model.n_final_]


def label_days(model):
    frames = lar.frame_recording(recording(1))
    return [model.predict(frames), model.timeline(frames)[["start", "end", "activity"]].astype(str)]


def segmenter(**settings):
    return lambda: lar.Segmenter(6, random_state=0, **settings).fit(X, Y), segment


def dictionary(**settings):
    return lambda: lar.ActivityDictionary(60, random_state=0, **settings).fit(LONG[:330]), resume


def in_mid_stream(decoder):
    decoder.push(NEW[:100])
    return decoder


def go_on(decoder):
    return [decoder.push(NEW[100:]), list(decoder.probabilities.values()), decoder.finish()]


def spotter(**settings):
    return lar.JointSpotter(random_state=0, **settings).fit(X, Y)


def spot(model):
    return [model.predict(NEW), model.predict(NEW + 0.5), model.trellis(NEW)[2]]


def epoch_frames():
    minutes = pd.date_range("2024-05-13 12:00", periods=len(NEW), freq="min")
    return lar.frame_epochs(pd.DataFrame(NEW, minutes), seconds=120)


FOREST = RandomForestClassifier(3, min_samples_leaf=20)
CASES = {  # how to make an object, and what to ask it
    "primitives": segmenter(min_duration=5),
    "subclasses": segmenter(subclasses={"sit": 2}, min_duration="auto", start="learned"),
    "learned_crf": segmenter(kmer_length=2, weights="learned"),
    "forest": segmenter(classifier=FOREST),
    "forest_with_prior": segmenter(classifier=FOREST, prior_weight=0.5, min_duration=5),
    "weighted_classifier": segmenter(classifier=LogisticRegression(), weights=[0.3, 1]),
    "learned_classifier": segmenter(classifier=LogisticRegression(), weights="learned"),
    "paper_crf": (
        lambda: lar.Segmenter.from_paper("CRF", n_primitives=6, random_state=0).fit(X, Y),
        segment,
    ),
    "paper_classifier": (
        lambda: lar.Segmenter.from_paper("HMM+C", classifier=FOREST, random_state=0).fit(X, Y),
        segment,
    ),
    "codebook": (lambda: lar.Codebook(3, random_state=0).fit(X[0]), lambda m: [m.predict(NEW)]),
    "mixture": (
        lambda: lar.MixtureHMM(random_state=0).fit(X),
        lambda m: [m.score(NEW), m.decode(NEW).path],
    ),
    "robust_dictionary": dictionary(),
    "paper_dictionary": dictionary(method="paper", n_states=[2], n_mix=[1], novelty="wait"),
    "one_hmm_each": (
        lambda: lar.MultiHMMClassifier(2, random_state=0).fit(REPEATS, NAMES),
        lambda m: [m.log_scores(np.split(NEW, 6)), m.add_activity("new", [NEW]).n_states_],
    ),
    "percentile_spotter": (
        lambda: lar.PercentileSpotter(empty="-", percentile=20, random_state=0).fit(REPEATS, NAMES),
        lambda m: [m.predict(NEW), m.thresholds()],
    ),
    "joint_spotter": (
        lambda: lar.JointSpotter(random_state=0).fit(X, Y),
        lambda m: [m.predict(NEW), m.trellis(NEW)[2]],
    ),
    "diary_model": (
        lambda: lar.DiaryModel(n_trees=3).fit(lar.frame_recording(recording(0)), DIARY),
        label_days,
    ),
    "diary_model_with_prior": (
        lambda: lar.DiaryModel(n_trees=3, prior_weight=0.5, min_seconds=30).fit(
            lar.frame_recording(recording(0)), DIARY
        ),
        label_days,
    ),
    "recording": (lambda: recording(0), lambda r: [lar.frame_recording(r).features[:5]]),
    "frames": (lambda: lar.frame_recording(recording(0)), lambda f: [lar.label_frames(f, DIARY)]),
    "decoding": (lambda: lar.viterbi([0] * 3, np.eye(3), NEW[:9], 2), list),
    "trellis": (lambda: lar.paper_trellis([0] * 3, np.eye(3), NEW[:9], 2), list),
    "posterior": (lambda: lar.forward_backward([0] * 3, np.eye(3), NEW[:9]), list),
    "selection": (
        lambda: lar.forward_selection(REPEATS, NAMES, np.arange(18) // 6),
        lambda s: [s.columns, s.by_activity],
    ),
    "balanced_forest": segmenter(classifier=FOREST, tune_for="balanced"),
    "unknown_frames": segmenter(classifier=FOREST, unknown="empty"),
    "adapting_spotter": (lambda: spotter(adapt=True), spot),
    "adapted_spotter": (lambda: spotter(adapt=True).adapted(NEW + 0.5), spot),
    "updated_spotter": (lambda: spotter().update([X[0] + 0.5], Y[:1]), spot),
    "updated_adapting_spotter": (lambda: spotter(adapt=True).update([X[0] + 0.5], Y[:1]), spot),
    "live_spotter": (lambda: in_mid_stream(spotter().live(5)), go_on),
    "live_segmenter": (lambda: in_mid_stream(CASES["primitives"][0]().live(5)), go_on),
    "fixed_lag": (lambda: in_mid_stream(lar.FixedLagDecoder([0] * 3, np.eye(3), 4, lag=6)), go_on),
    "epoch_frames": (epoch_frames, lambda f: [f.features, lar.label_frames(f, DIARY)]),
}
# These calls leave their weights to the library to choose.
TUNED = ("forest", "diary_model", "balanced_forest", "unknown_frames")
# Fitted by those releases, these miss an Empty that is plain noise.
SPOTTERS = tuple(name for name in CASES if name.endswith("_spotter") and "percentile" not in name)


def each_pickle(but=()):
    found = [(r, name) for r in RELEASES for name in CASES if (r / f"{name}.pickle.gz").exists()]
    cases = [pytest.param(r, name, id=f"{name}-{r.name}") for r, name in found if name not in but]
    return pytest.mark.parametrize(("release", "name"), cases)


def parameters(function):
    """Return each parameter's name, kind, and whether it may be left out."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, p.default is not p.empty] for p in found]


def describe(value):
    """Return the parameters of a function, or of a class and of each of its own methods."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        return {}
    members = vars(value) if inspect.isclass(value) else {}
    public = {name: getattr(value, name) for name in members if not name.startswith(("_", "set_"))}
    return {"": parameters(value)} | {
        name: parameters(member) if callable(member) else None for name, member in public.items()
    }


def load(release, name):
    return pickle.loads(gzip.decompress((release / f"{name}.pickle.gz").read_bytes()))


def assert_answers(release, name, made):
    with np.load(release / "answers.npz") as saved:
        for i, answer in enumerate(CASES[name][1](made)):
            expected = saved[f"{name} {i}"]
            if expected.dtype.kind == "f":
                np.testing.assert_allclose(answer, expected, rtol=1e-6, atol=1e-9)
            else:
                assert np.asarray(answer).tolist() == expected.tolist()


@each_release
def test_every_name_is_at_both_its_addresses_and_takes_its_parameters(release):
    for address, (module, calls) in json.loads((release / "names.json").read_text()).items():
        package, name = address.split(".")
        value = getattr(importlib.import_module(package), name)
        assert getattr(importlib.import_module(module), name) is value, address
        for member, then in calls.items():
            now = getattr(value, member) if member else value
            if then is None:
                continue
            now, where = parameters(now), f"{address}.{member}"
            by_position = [name for name, kind, _ in then if kind.startswith("POSITIONAL")]
            assert [p[:2] for p in now[: len(by_position)]] == [
                p[:2] for p in then[: len(by_position)]
            ], where
            assert {p[0] for p in then} <= {p[0] for p in now}, where
            assert {p[0] for p in now if not p[2]} <= {p[0] for p in then if not p[2]}, where


@each_release
def test_every_pickle_of_a_release_has_a_case(release):
    assert {path.name.split(".")[0] for path in release.glob("*.pickle.gz")} <= set(CASES)


def test_old_addresses_load_lazily_and_hold_what_they_held():
    program = """
import sys, lar_core
assert not {"data_generators", "pandas"} & set(sys.modules)
from lar_core import *
from lar_core.recordings.epochs import frame_epochs, read_epochs
from lar_core.recordings.diaries.read_diary import NOT_TAGGED, check_segments
import data_generators
assert read_diary is data_generators.read_diary and "read_diary" in dir(lar_core)
assert lar_core.recordings.formats.devices.DEVICES and data_generators.extrasensory.PEOPLE
assert not hasattr(lar_core.recordings, "nothing")
"""
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)
    command = [sys.executable, "-m", "data_generators.download", "--help"]
    subprocess.run(command, check=True, capture_output=True)


@each_release
def test_every_module_imports_in_a_new_process(release):
    modules = json.loads((release / "modules.json").read_text())
    program = "\n".join(f"import {module}; {module}.__name__" for module in modules)
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


@each_pickle()
def test_a_pickle_answers_as_it_did_and_can_be_pickled_again(release, name):
    made = load(release, name)
    again = pickle.loads(pickle.dumps(made))
    if isinstance(made, BaseEstimator):
        assert repr(clone(made)) == repr(made)
    assert_answers(release, name, made)
    assert_answers(release, name, again)


@each_pickle(but=TUNED + SPOTTERS)
def test_the_same_call_gives_the_same_answers(release, name):
    assert_answers(release, name, CASES[name][0]())


@pytest.mark.parametrize("name", [name for name in SPOTTERS if name != "live_spotter"])
def test_the_same_call_gives_a_spotter_that_is_right(name):
    assert CASES[name][0]().score([NEW], [stream(9)[1]]) > 0.98


def test_a_pickle_that_standardises_each_stream_asks_to_be_fitted_again():
    with pytest.warns(UserWarning, match="fit it again"):
        load(Path(__file__).parent / "3b4f25e", "adapting_spotter").predict(NEW)


@each_release
def test_a_saved_model_answers_as_it_did_however_it_is_saved_again(release, tmp_path):
    for model in (lar.load_model(release / "model.zip"), load(release, "diary_model")):
        assert_answers(release, "diary_model", model)
        lar.save_model(model, tmp_path / "again.zip")
        assert_answers(release, "diary_model", lar.load_model(tmp_path / "again.zip"))


def write(folder):
    folder.mkdir()
    names, modules, answers = {}, [], {}
    for package in (lar, data_generators):
        root = Path(package.__file__).parent
        for path in sorted(root.rglob("[a-z]*.py")):
            modules.append(".".join(path.relative_to(root.parent).with_suffix("").parts))
        for line in (root / "__init__.pyi").read_text().splitlines():
            _, module, _, name, *_ = line.split()
            entry = [package.__name__ + module, describe(getattr(package, name))]
            names[f"{package.__name__}.{name}"] = entry
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in names.items())
    (folder / "names.json").write_text(f"{{\n{lines}\n}}\n")
    (folder / "modules.json").write_text(json.dumps(modules, indent=0) + "\n")
    for name, (make, ask) in CASES.items():
        made = make()
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(pickle.dumps(made), mtime=0))
        for i, answer in enumerate(map(np.asarray, ask(made))):
            answers[f"{name} {i}"] = answer.astype(str) if answer.dtype == object else answer
    np.savez_compressed(folder / "answers.npz", **answers)
    lar.save_model(CASES["diary_model"][0](), folder / "model.zip")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
