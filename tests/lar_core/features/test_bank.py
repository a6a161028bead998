import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import signal, stats

from lar_core import feature_bank, gesture_features, sbhar_features, windows
from lar_core.features import bank


def burg_by_least_squares(x):
    """Each stage minimises forward plus backward error, with both filtered afresh from x."""
    x, a = x - x.mean(), np.ones(1)
    for _ in range(4):
        a = np.append(a, 0)
        f, b = np.convolve(x, a, "valid"), np.convolve(x, a[::-1], "valid")
        [k] = np.linalg.lstsq(np.append(b, f)[:, None], np.append(f, b))[0]
        a = a - k * a[::-1]
    return -a[1:]


@pytest.mark.parametrize("n", [12, 25, 128])
def test_single_channel_kinds_match_scipy(n):
    x = np.random.default_rng(n).gamma(2, size=600)
    w = windows(x, n, 7)
    f, power = signal.periodogram(w, 48, scaling="spectrum")
    f = f.round(9)
    expected = {
        "mean": w.mean(1),
        "std": w.std(1),
        "mad": stats.median_abs_deviation(w, axis=1),
        "max": w.max(1),
        "min": w.min(1),
        "skewness": stats.skew(w, axis=1),
        "kurtosis": stats.kurtosis(w, axis=1),
        "peak_frequency": f[power.argmax(1)],
        "energy": (w**2).mean(1),
        "entropy": [stats.entropy(np.histogram(row)[0], base=2) for row in w],
        "iqr": stats.iqr(w, axis=1),
        "mean_frequency": power @ f / power.sum(1),
        "band_energy_low": power[:, f <= 4].sum(1),
        "band_energy_middle": power[:, (f > 4) & (f <= 8)].sum(1),
        "band_energy_high": power[:, f > 8].sum(1),
    }
    for i, column in enumerate(np.transpose([burg_by_least_squares(row) for row in w]), start=1):
        expected[f"burg_{i}"] = column
    table = feature_bank({"x": x}, 48, n, 7)
    assert table.shape[1] == len(expected)
    for name, values in expected.items():
        assert_allclose(table[f"x:{name}"], values, atol=1e-8, err_msg=name)


def test_burg_recovers_a_known_process():
    a = np.array([0.6, -0.4, 0.2, -0.3])
    x = signal.lfilter([1], [1, *-a], np.random.default_rng(0).normal(size=100_000))
    assert_allclose(feature_bank({"x": x}, 1, len(x), 1, kinds=["burg"]).iloc[0], a, atol=0.015)


def test_three_axis_kinds_match_numpy():
    acc, gyro = np.random.default_rng(0).normal(0.5, 1, (2, 128, 3))
    row, mean = sbhar_features(acc, gyro).iloc[0], gyro.mean(0)
    assert_allclose(row["acc:sma"], np.abs(acc).sum() / 128)
    assert_allclose(row.filter(like="acc:corr"), np.corrcoef(acc.T)[np.triu_indices(3, 1)])
    assert_allclose(np.cos(row.filter(like="gyro:angle")), mean / np.linalg.norm(mean))
    assert_allclose(row["gyro_magnitude:max"], np.linalg.norm(gyro, axis=1).max())


@pytest.mark.parametrize("window", [1, 2, 12, 128])
def test_silent_constant_and_predictable_windows_are_finite(window):
    acc = np.tile([[0.1, 1, 1e6], [0.1, -1, 1e6]], (100, 1))
    table = sbhar_features(acc, 0 * acc, window=window)
    assert np.isfinite(table).all(axis=None)
    assert not table.filter(regex="acc_x:(std|skew|kurt|burg|entropy|.*freq)").any(axis=None)


def test_blocks_change_nothing(monkeypatch):
    acc, gyro = np.random.default_rng(0).normal(size=(2, 1000, 3))
    whole = sbhar_features(acc, gyro)
    monkeypatch.setattr(bank, "BLOCK_SAMPLES", 400)
    assert_allclose(sbhar_features(acc, gyro), whole, atol=1e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rate": 0}, "rate"),
        ({"window": 9}, "longer"),
        ({"kinds": ["men"]}, "each kind"),
        ({"kinds": "mean"}, "list"),
        ({"kinds": ["sma"]}, "need triples"),
        ({"triples": {"a": ["x", "y", "z"]}}, "three of the channels"),
        ({"channels": {"x": [1, np.nan]}}, "NaN"),
        ({"channels": {"x": [1, 2], "y": [1, 2, 3]}}, "one length"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        feature_bank(**{"channels": {"x": [1, 2]}, "rate": 1, "window": 2, "hop": 1} | change)


@pytest.mark.parametrize("n", [8, 25, 200])
def test_gesture_kinds_match_scipy(n):
    x = np.random.default_rng(n).gamma(2, size=600)
    w, t = windows(x, n, n), np.arange(n) / 32
    centred = signal.detrend(w, type="constant")
    f, power = signal.periodogram(w, 32, scaling="spectrum")
    spectra = [stats.rv_discrete(values=(range(len(f)), p / p.sum())) for p in power]
    variance, skewness, kurtosis = np.transpose([s.stats(moments="vsk") for s in spectra])
    expected = {
        "median": np.median(w, axis=1),
        "range": w.max(1) - w.min(1),
        "mean_deviation": abs(centred).mean(1),
        "log_variance": 10 * np.log10(w.var(1)),
        "rms": np.sqrt((w**2).mean(1)),
        "slope": np.polyfit(t, w.T, 1)[0],
        "mean_abs_diff": abs(np.diff(w)).mean(1),
        "crossing_rate": (centred[:, 1:] * centred[:, :-1] < 0).sum(1) / (n / 32),
        "autocorrelation": [np.correlate(c, c, "full")[n] / (c @ c) for c in centred],
        "time_centroid": [np.average(t, weights=c**2) for c in centred],
        "crest_factor": abs(stats.zscore(w, axis=1)).max(1),
        "median_frequency": [f[int(s.median())] for s in spectra],
        "spectral_rolloff": [f[int(s.ppf(0.95))] for s in spectra],
        "spectral_slope": np.polyfit(f, np.sqrt(power).T, 1)[0],
        "spectral_variance": variance * f[1] ** 2,
        "spectral_skewness": skewness,
        "spectral_kurtosis": kurtosis,
        "spectral_entropy": stats.entropy(power, base=2, axis=1),
    }
    table = feature_bank({"x": x}, 32, n, n, kinds=list(expected))
    for name, values in expected.items():
        assert_allclose(table[f"x:{name}"], values, atol=1e-8, err_msg=name)


@pytest.mark.parametrize("rate", [32, 50, 51.2, 100])
def test_gesture_windows_keep_time(rate):
    clock = np.repeat(np.arange(round(100 * rate))[:, None] / rate, 3, axis=1)
    table = gesture_features(clock, sound=np.arange(44_100) / 441, rate=rate, sound_rate=441)
    assert table.shape == (400, 105)
    assert_allclose(table["acc_x:min"], np.arange(400) / 4, atol=1 / rate)
    assert_allclose(table["sound:min"], np.arange(400) / 4, atol=1 / 441)


def test_gesture_features_of_silence_and_a_pure_tone():
    still, tone = np.full((100, 3), 0.1), np.sin(2 * np.pi * 440 * np.arange(8000) / 8000)
    table = gesture_features(still, 0 * still, still, 0 * tone)
    assert table.columns.nunique() == 265
    assert np.isfinite(table).all(axis=None)
    row = gesture_features(still, sound=tone).iloc[0]
    assert_allclose(row[["sound:median_frequency", "sound:spectral_kurtosis"]], [440, 0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sound": np.zeros(16_000)}, "check rate"),
        ({"sound": np.zeros((8000, 2))}, "1-D"),
        ({"gyro": np.zeros((100, 2))}, "gyro must have shape"),
        ({"seconds": 2}, "shorter than one window"),
        ({"rate": 4}, "under two samples"),
    ],
)
def test_bad_gesture_input(change, message):
    with pytest.raises(ValueError, match=message):
        gesture_features(np.zeros((100, 3)), **change)


def test_a_dataframe_is_a_channel_for_each_column():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(64, 3)), columns=list("xyz"))
    expected = feature_bank(table.to_dict("list"), 50, 16, 8, triples={"acc": "xyz"})
    pd.testing.assert_frame_equal(feature_bank(table, 50, 16, 8, triples={"acc": "xyz"}), expected)
    for bad, message in [
        (table.set_axis(list("xxz"), axis=1), "each once"),
        (table.assign(label="sit"), "channel 'label' must hold real numbers"),
        (table.to_numpy(), "not ndarray"),
    ]:
        with pytest.raises(ValueError, match=message):
            feature_bank(bad, 50, 16, 8)
    for features in sbhar_features, gesture_features:
        long = pd.concat([table] * 4)
        assert_allclose(features(long, long), features(long.to_numpy(), long.to_numpy()))
