import numpy as np
import pytest

from lar_core import change_thresholds, detect_change


def test_thresholds_worked_on_paper():
    assert change_thresholds([-2, -4, -12], 0.5, 0.25) == (-15, -13.5)


@pytest.mark.parametrize(("buffer", "onset"), [(0, 4), (1, 4), (2, 2), (3, 2), (4, 0), (99, 0)])
def test_onset_is_the_earliest_dip_in_the_buffer(buffer, onset):
    assert detect_change([-14, -1, -15, -13.5, -16, -99], -15, -13.5, buffer) == (4, onset)


def test_no_alarm():
    assert detect_change([-15, -14], -15, -13.5) is None


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (change_thresholds, ([],), "non-empty"),
        (change_thresholds, ([1], 0.1, 0.4), "gamma2"),
        (detect_change, ([np.nan], 0, 1), "NaN"),
        (detect_change, ([0], 1, 0), "lower"),
        (detect_change, ([0], 0, 1, 2.5), "buffer"),
    ],
)
def test_errors_name_the_cause(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)


@pytest.mark.parametrize("outlier", [9999, 2**31 - 1])
def test_one_outlier_moves_no_later_alarm(outlier):
    scores = np.repeat([-1.0, -3.0, -9.0], [50, 3, 10])
    scores[5] = outlier
    assert detect_change(scores, -5, -2) == (53, 50)
    scores[5] = -outlier
    assert detect_change(scores, -5, -2) == (5, 5)
    assert detect_change(scores[6:], -5, -2) == (47, 44)
