"""The comparisons. Each function builds its data, checks the answers, and yields its `Race`s."""

import logging
import os
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import librosa
import numpy as np
import tsfel
from hmmlearn import _hmmc
from hmmlearn.hmm import GMMHMM, CategoricalHMM, GaussianHMM
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose

from lar_core import (
    MixtureHMM,
    PercentileSpotter,
    feature_bank,
    forward_backward,
    forward_filter,
    viterbi,
    wrist_features,
)

logging.getLogger("hmmlearn").setLevel(logging.ERROR)
STATES, SYMBOLS = 7, 300


class Race(NamedTuple):
    """Our call, and the opponent's: the fastest counts if there are several."""

    work: str
    against: str
    ours: Callable
    theirs: list[Callable]
    target: float | None = None  # the least their time may be, as a multiple of ours
    stride: int = 1  # they do one part of the work in this many, and their time is scaled up


class Chain:
    """A sticky HMM, and symbols from runs of 30 to 300 frames."""

    def __init__(self, frames):
        rng = np.random.default_rng(0)
        self.start = np.full(STATES, 1 / STATES)
        self.trans = 0.95 * np.eye(STATES) + 0.05 * rng.dirichlet(np.ones(STATES), STATES)
        self.emit = rng.dirichlet(np.ones(SYMBOLS), STATES)
        runs = frames // 30 + 1
        states = rng.integers(STATES, size=runs, dtype=np.int8).repeat(rng.integers(30, 301, runs))
        self.symbols = np.empty(frames, np.int64)
        for j in range(STATES):
            here = states[:frames] == j
            self.symbols[here] = rng.choice(SYMBOLS, here.sum(), p=self.emit[j])

    def by_symbol(self, kappa=None):
        start, trans, table = np.log(self.start), np.log(self.trans), np.log(self.emit.T)
        return viterbi(start, trans, table, kappa, symbols=self.symbols)

    def by_array(self, kappa=None):
        log_emit = np.log(self.emit.T).take(self.symbols, axis=0)
        return viterbi(np.log(self.start), np.log(self.trans), log_emit, kappa)

    def score(self, path):
        steps, seen = self.trans[path[:-1], path[1:]], self.emit[path, self.symbols]
        return np.log(self.start[path[0]]) + np.log(steps).sum() + np.log(seen).sum()

    def check(self, decoding, kappa):
        """Check that no run is short, and that the score is the path's own."""
        changes = np.flatnonzero(np.diff(decoding.path, prepend=-1, append=-1))
        assert np.diff(changes).min() >= kappa
        assert_allclose(decoding.log_prob, self.score(decoding.path), rtol=1e-10)


def categorical(start, trans, emit, symbols):
    """Return hmmlearn's decoder. Its Viterbi is the same under either ``implementation``."""
    model = CategoricalHMM(len(start), n_features=emit.shape[1])
    model.startprob_, model.transmat_, model.emissionprob_ = start, trans, emit
    return partial(model.decode, symbols[:, None])


def plain():
    c = Chain(10**6)
    hmmlearn = categorical(c.start, c.trans, c.emit, c.symbols)

    def rosa():
        return librosa.sequence.viterbi(c.emit.take(c.symbols, axis=1), c.trans, p_init=c.start)

    for path in (c.by_array().path, hmmlearn()[1], rosa()):
        assert np.array_equal(c.by_symbol().path, path)
    assert_allclose(c.by_symbol().log_prob, hmmlearn()[0], rtol=1e-10)
    yield Race("Viterbi, T = 10⁶, `symbols=`", "hmmlearn", c.by_symbol, [hmmlearn], 3)
    yield Race("… building the T × N scores first", "hmmlearn", c.by_array, [hmmlearn], 3)
    yield Race("… `symbols=`", "librosa", c.by_symbol, [rosa])


def exact():
    c = Chain(10**6)
    hmmlearn = categorical(c.start, c.trans, c.emit, c.symbols)
    by_symbol, by_array = partial(c.by_symbol, 30), partial(c.by_array, 30)
    c.check(by_symbol(), 30)
    assert np.array_equal(by_symbol().path, by_array().path)
    assert by_symbol().log_prob < hmmlearn()[0]  # the problems differ; `expanded` checks optimality
    against = "hmmlearn, no minimum"
    yield Race("Exact, κ = 30, T = 10⁶, `symbols=`", against, by_symbol, [hmmlearn], 1.5)
    yield Race("… building the T × N scores first", against, by_array, [hmmlearn], 1.5)


def long_minimum():
    c = Chain(10**6)
    long, short = partial(c.by_symbol, 3000), partial(c.by_symbol, 30)
    c.check(long(), 3000)
    c.check(short(), 30)
    yield Race("Exact, κ = 3,000, T = 10⁶", "itself, κ = 30", long, [short], 1 / 1.3)


def expanded():
    """Give each state a chain of κ copies, of which only the last may stay or leave."""
    c, kappa = Chain(25_000), 30
    size = STATES * kappa
    first = np.arange(0, size, kappa)
    last, stay = first + kappa - 1, c.trans.diagonal()
    # hmmlearn wants rows that sum to 1, so a step along a chain is certain, and the cost of staying
    # moves to the emissions of the copies stepped from. An unseen symbol takes up what is left.
    start, trans = np.zeros(size), np.eye(size, k=1)
    start[first], trans[last] = c.start, 0
    trans[np.ix_(last, first)] = c.trans - np.diag(stay)
    trans[last, last] = stay
    emit = np.zeros((size, SYMBOLS + 2))
    emit[:, :SYMBOLS] = (c.emit * stay[:, None]).repeat(kappa, axis=0)
    emit[last, :SYMBOLS] = c.emit
    # Nor can it be told where to end, so the last frame is a symbol only last copies can emit.
    emit[last, SYMBOLS] = c.emit[:, c.symbols[-1]]
    emit /= 2
    emit[:, -1] = 1 - emit.sum(axis=1)
    hmmlearn = categorical(start, trans, emit, np.append(c.symbols[:-1], SYMBOLS))
    (score, path), ours = hmmlearn(), partial(c.by_symbol, kappa)
    assert np.array_equal(ours().path, path // kappa)
    assert_allclose(ours().log_prob, score + len(path) * np.log(2), rtol=1e-10)
    yield Race("Exact, κ = 30, T = 25,000", "hmmlearn, 210 states", ours, [hmmlearn], 500)


class Started(GMMHMM):
    """hmmlearn, spared the k-means that it runs even when it is given a start."""

    def _init(self, X, lengths=None):
        self.n_features = X.shape[1]
        self._init_covar_priors()
        self._fix_priors_shape()


class Centred(Started):
    """hmmlearn takes variances about the previous means. This takes them about the new ones."""

    def _do_mstep(self, stats):
        before = self.means_
        super()._do_mstep(stats)
        self.covars_ -= (self.means_ - before) ** 2


class Remembering(MixtureHMM):
    def _first_guess(self, *arguments):
        guess = super()._first_guess(*arguments)
        self.guess_ = [part.copy() for part in guess]
        return guess


def _fit(count, frames, work, target):
    rng = np.random.default_rng(0)
    states = rng.integers(4, size=count * frames // 10).repeat(10)
    X = rng.normal(0, 2, (4, 4, 10))[states, rng.integers(4, size=len(states))]
    X += rng.normal(size=X.shape)
    X = (X - X[0]) / X.std(axis=0)  # the units in which MixtureHMM makes its first guess
    sequences, options = np.split(X, count), {"n_iter": 20, "tol": None, "random_state": 0}
    options["min_variance"] = 0  # hmmlearn has no floor
    model = Remembering(4, 4, **options).fit(sequences)

    def hmmlearn(kind, implementation):
        other = kind(4, 4, n_iter=20, tol=-np.inf, init_params="", implementation=implementation)
        guess = (part.copy() for part in model.guess_)
        other.startprob_, other.transmat_, other.weights_, other.means_, other.covars_ = guess
        return other.fit(X, [frames] * count)

    other = hmmlearn(Centred, "scaling")
    assert_allclose(model.history_[:-1], other.monitor_.history, rtol=1e-8)
    assert_allclose(model.means_, other.means_, atol=1e-6)
    assert_allclose(model.variances_, other.covars_, atol=1e-6)
    ours = partial(MixtureHMM(4, 4, **options).fit, sequences)
    for name, against, kind in [
        (work, "hmmlearn `GMMHMM`", GMMHMM),
        ("… the same", "`GMMHMM` without its k-means", Started),
    ]:
        theirs = [partial(hmmlearn, kind, way) for way in ("scaling", "log")]
        yield Race(name, against, ours, theirs, target)


def fit_one():
    return _fit(1, 270, "`MixtureHMM.fit`, 270 frames", 15)


def fit_many():
    return _fit(100, 100, "`MixtureHMM.fit`, 100 × 100 frames", 5)


def spotting():
    """An hour of 250 ms frames with ten features; a sample of eight starts at every frame."""
    rng = np.random.default_rng(0)
    repetitions = rng.normal(size=(10, 1, 1, 10)) + rng.normal(size=(10, 20, 12, 10))
    spotter = PercentileSpotter(random_state=0)
    spotter.fit(list(repetitions.reshape(200, 12, 10)), np.arange(10).repeat(20))
    stream, others = rng.normal(size=(14_400, 10)), []
    for model in spotter.classifier_.models_:  # with one Gaussian a state, quicker than GMMHMM
        other = GaussianHMM(len(model.start_))
        other.startprob_, other.transmat_ = model.start_, model.transitions_
        other.means_, other.covars_ = model.means_[:, 0], model.variances_[:, 0]
        others.append(other)

    def hmmlearn():
        starts = range(0, len(stream) - 7, 20)
        return np.array([[m.decode(stream[t : t + 8])[0] / 8 for m in others] for t in starts])

    ours = partial(spotter.sample_scores, stream)
    assert_allclose(ours()[4:-3:20], hmmlearn(), rtol=1e-10)
    against = "hmmlearn (every 20th sample, time × 20)"
    yield Race("An hour's samples, ten models", against, ours, [hmmlearn], 100, stride=20)


def numpy_wrist(acc, window, hop):
    """Compute the twelve features with contiguous axes, and with no array of products."""
    signals = np.empty((4, len(acc)))
    signals[:3] = acc.T
    np.sqrt(np.einsum("ij,ij->j", signals[:3], signals[:3]), out=signals[3])
    steps = sliding_window_view(np.abs(np.diff(signals[3])), window - 1)[::hop]
    cut = sliding_window_view(signals, window, axis=1)[:, ::hop]
    change, mean = np.einsum("ij->i", steps) / (window - 1), np.einsum("aij->ai", cut) / window
    cut = cut - mean[..., None]
    variance = np.vecdot(cut, cut) / window
    pairs = [(0, 1), (0, 2), (1, 2)]
    r = [np.vecdot(cut[a], cut[b]) / window / np.sqrt(variance[a] * variance[b]) for a, b in pairs]
    return np.column_stack([*mean[:3], *variance[:3], *r, mean[3], variance[3], change])


def wrist():
    """Paper 2's windows: 3 s long, and 2 s apart."""
    acc = np.random.default_rng(0).normal([0, 0, 1], 0.3, (24 * 3600 * 20, 3))
    ours, theirs = partial(wrist_features, acc, 60, 40), partial(numpy_wrist, acc, 60, 40)
    assert_allclose(ours(), theirs(), atol=1e-12)
    yield Race("`wrist_features`, a day at 20 Hz", "vectorised NumPy", ours, [theirs], 3)


SHARED = {  # the kinds that TSFEL defines as we do, with its names for them
    "mean": "Mean",
    "std": "Standard deviation",
    "mad": "Median absolute deviation",
    "max": "Max",
    "min": "Min",
    "skewness": "Skewness",
    "kurtosis": "Kurtosis",
    "iqr": "Interquartile range",
    "median": "Median",
    "range": "Peak to peak distance",
    "mean_deviation": "Mean absolute deviation",
    "rms": "Root mean square",
    "mean_abs_diff": "Mean absolute diff",
}


def bank():
    """Ten minutes of three axes at 50 Hz, in windows of 128 samples that overlap by half."""
    acc = np.random.default_rng(0).normal([0, 0, 1], 0.3, (30_000, 3))
    config = {
        domain: {name: entry for name, entry in entries.items() if name in SHARED.values()}
        for domain, entries in tsfel.get_features_by_domain().items()
    }
    ours = partial(feature_bank, dict(zip("012", acc.T, strict=True)), 50, 128, 64, kinds=[*SHARED])
    options = {"fs": 50, "window_size": 128, "overlap": 0.5, "verbose": 0, "n_jobs": None}
    theirs = partial(tsfel.time_series_features_extractor, config, acc, **options)
    columns = [f"{axis}_{name}" for axis in "012" for name in SHARED.values()]
    assert_allclose(ours(), theirs()[columns], atol=1e-10)
    yield Race(f"`feature_bank`, {len(SHARED)} kinds", "TSFEL", ours, [theirs], 30)


def sticky(states, frames):
    """Return a start, transitions and (frames, states) emissions, as probabilities."""
    rng, ones = np.random.default_rng(0), np.ones(states)
    trans = 0.95 * np.eye(states) + 0.05 * rng.dirichlet(ones, states)
    return ones / states, trans, rng.dirichlet(ones, frames)


def scaling_kernels(start, trans, emit):
    total, alpha, scale = _hmmc.forward_scaling(start, trans, emit)
    beta = _hmmc.backward_scaling(start, trans, emit, scale)
    gamma = alpha * beta
    gamma /= gamma.sum(axis=1, keepdims=True)
    return total, gamma, _hmmc.compute_scaling_xi_sum(alpha, trans, beta, emit)


def smoother():
    for states, frames, target in (7, 10**6, 3), (50, 10**5, 4):
        model = sticky(states, frames)
        ours, theirs = (
            partial(forward_backward, *map(np.log, model)),
            partial(scaling_kernels, *model),
        )
        for found, expected in zip(ours(), theirs(), strict=True):
            assert_allclose(found, expected, rtol=1e-8)
        work = f"`forward_backward`, {states} states, T = {frames:,}"
        yield Race(work, "hmmlearn's scaling kernels", ours, [theirs], target)


def filtering():
    model = sticky(STATES, 10**6)
    logs = [*map(np.log, model)]
    ours, smooth = partial(forward_filter, *logs), partial(forward_backward, *logs)
    assert_allclose(ours(), _hmmc.forward_scaling(*model)[1], rtol=1e-8)
    yield Race("`forward_filter`, 7 states, T = 10⁶", "our `forward_backward`", ours, [smooth], 1)


def extremes():
    """Give `forward_backward` a few frames that need logarithms."""
    start, trans, emit = map(np.log, sticky(STATES, 10**6))
    trans[0, 1] = -np.inf  # so that a frame which only state 0 explains makes state 1 underflow
    unlikely, spiked = np.append(-300, start[1:]), emit.copy()
    spiked[5000::10_000, 1:] -= 1000
    ordinary = partial(forward_backward, start, trans, emit)
    for work, first, scores in [
        ("`forward_backward`, one start score of −300", unlikely, emit),
        ("… 100 extreme frames in 10⁶", start, spiked),
    ]:
        ours = partial(forward_backward, first, trans, scores)
        total, gamma, _ = scaling_kernels(*map(np.exp, (first, trans, scores)))
        assert_allclose(ours().log_likelihood, total, rtol=1e-10)
        assert_allclose(ours().posteriors, gamma, atol=1e-8)
        yield Race(work, "itself, on ordinary scores", ours, [ordinary], 1 / 1.3)


def compiled_jax():
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
    import jax

    jax.config.update("jax_enable_x64", True)
    from dynamax.hidden_markov_model import hmm_posterior_mode, hmm_smoother

    def call(function, arrays):
        return jax.block_until_ready(function(*arrays))

    start, trans, emit = sticky(STATES, 10**6)
    logs, arrays = (
        [*map(np.log, (start, trans, emit))],
        jax.device_put((start, trans, np.log(emit))),
    )
    mode, smooth = (partial(call, jax.jit(f), arrays) for f in (hmm_posterior_mode, hmm_smoother))
    assert np.array_equal(viterbi(*logs).path, mode())
    assert_allclose(forward_backward(*logs).posteriors, smooth().smoothed_probs, atol=1e-8)
    yield Race("Viterbi, 7 states, T = 10⁶", "dynamax", partial(viterbi, *logs), [mode])
    yield Race(
        "`forward_backward`, the same", "dynamax", partial(forward_backward, *logs), [smooth]
    )


ROWS = [
    plain,
    exact,
    long_minimum,
    expanded,
    smoother,
    filtering,
    extremes,
    compiled_jax,
    fit_one,
    fit_many,
    spotting,
    wrist,
    bank,
]
