import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from lar_core import context_features, feature_bank, smooth, time_of_day, wrist_features
from lar_core.features.bank import FEATURE_KINDS


@pytest.mark.parametrize("width", [1, 4, 5, 99, 10**30])
def test_context_is_the_mean_and_standard_deviation_of_a_slice_that_stops_at_gaps(width):
    X = np.random.default_rng(0).normal(size=(20, 2))
    expected = [
        [*piece[t], *around.mean(axis=0), *around.std(axis=0)]
        for piece in np.split(X, [1, 12])
        for t in range(len(piece))
        for around in [piece[max(t - width // 2, 0) : t + (width + 1) // 2]]
    ]
    assert_allclose(context_features(X, [width], breaks=[1, 12]), expected, atol=1e-7)


@pytest.mark.parametrize("widths", [5, [0], [2.5]])
def test_bad_widths_are_refused(widths):
    with pytest.raises(ValueError, match="width"):
        context_features(np.ones((9, 1)), widths)


def test_time_of_day_follows_the_wall_clock():
    six = [[1, 0]]
    clocks_change = pd.to_datetime(["2024-03-31 06:00"]).tz_localize("Europe/London")
    for times in clocks_change, pd.Series(clocks_change), pd.to_timedelta(["30h"]):
        assert_allclose(time_of_day(times), six, atol=1e-12)


@pytest.mark.parametrize("times", [[6.0], ["06:00"], pd.to_datetime([None]), 5])
def test_what_is_not_a_time_is_refused(times):
    with pytest.raises(ValueError, match="times"):
        time_of_day(times)


def every_kind(X):
    channels = dict(zip("xyz", X.T, strict=True))
    return feature_bank(channels, 50, 16, 1, kinds=list(FEATURE_KINDS), triples={"acc": "xyz"})


@pytest.mark.parametrize("outlier", [9999, 2**31 - 1])
@pytest.mark.parametrize(
    "features",
    [context_features, every_kind, lambda X: smooth(X, 15), lambda X: wrist_features(X, 16, 1)],
)
def test_an_outlier_leaves_no_trace_in_windows_that_do_not_hold_it(features, outlier):
    X = np.random.default_rng(0).normal(1, 0.01, size=(400, 3))
    clean = np.asarray(features(X))
    X[100] = outlier
    far = np.abs(np.arange(len(clean)) - 100) > 30
    np.testing.assert_allclose(np.asarray(features(X))[far], clean[far], atol=1e-5)


def test_a_constant_window_has_a_standard_deviation_of_exactly_zero():
    X = np.r_[np.random.default_rng(0).normal(size=33), np.full(40, 0.1)][:, None]
    assert (context_features(X, [9])[37:, 1:] == [0.1, 0]).all()
