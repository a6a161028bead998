import numpy as np
import pytest

from data_generators import MissingDataError, load_tug

FIRST = "DATA/s03/s03_01_sw.csv"


def test_the_watch_files_are_read_in_order_of_person(folder, write, tug_files):
    write(folder / "tug", tug_files)
    assert [(test.person, test.name) for test in load_tug()] == [
        (3, "s03_01"),
        (3, "s03_02"),
        (12, "s12_01"),
    ]


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 0, 3, 2)])
def test_uneven_samples_are_interpolated_to_100_hz_in_g(folder, write, tug_files, order):
    header, *rows = tug_files[FIRST].splitlines(keepends=True)
    write(folder / "tug", {FIRST: header + b"".join(rows[i] for i in order)})
    (test,) = load_tug()
    # 10 ms is a sixth of the way from 8 to 20, and 30 ms is five eighths of the way from 20 to 36.
    np.testing.assert_allclose(test.acc, [[x, 1, -2] for x in (0, 1, 6, 6)])
    np.testing.assert_allclose(test.gyro, [[x, 1, 2] for x in (0, 7, 2, 7)])
    # The sample at 30 ms is nearer to "turning", but takes the last label recorded.
    assert test.labels.tolist() == ["seated", "standing up", "walking", "walking"]
    assert test.rate == 100


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:-15], "a row is incomplete"),
        (lambda text: text.splitlines()[0], "a row is incomplete"),
        (lambda text: text.replace(b"WALKING", b"JUMPING"), r"unknown labels \['jumping'\]"),
        (lambda text: text.replace(b"timestamp", b"time"), "timestamp"),
        (lambda text: text.replace(b"58.8399", b"high"), ""),
        (lambda text: b"", ""),
    ],
    ids=["cut short", "only a header", "unknown label", "missing column", "text", "empty"],
)
def test_a_damaged_file_is_refused_by_name(folder, write, tug_files, spoil, cause):
    write(folder / "tug", tug_files | {FIRST: spoil(tug_files[FIRST])})
    with pytest.raises(ValueError, match=f"s03_01_sw.csv cannot be read.*{cause}"):
        load_tug()


def test_a_missing_set_names_the_command_that_fetches_it(folder):
    with pytest.raises(MissingDataError, match="download tug"):
        load_tug()


@pytest.mark.needs("tug")
def test_the_real_set_has_the_published_counts():
    tests = load_tug()
    assert (len(tests), {test.person for test in tests}) == (223, set(range(1, 24)))
    assert sum(len(test.acc) / test.rate for test in tests) / 60 == pytest.approx(42, abs=1)
