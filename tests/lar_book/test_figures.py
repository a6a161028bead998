import json

import numpy as np
import pandas as pd
import pytest

from lar_book import Knob, charts, figures, show, show_table, slider
from lar_book.charts.style import COLOURS, colour_by
from lar_book.site import figure_html
from lar_book.specs import SITE_MIME, VEGA_LITE_MIME, to_spec


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(figures, "display", lambda bundle, raw: bundles.append(bundle))
    return bundles


def strip(walk, sit=1):
    return charts.timeline({"day": ["walking"] * walk + ["sitting"] * sit}), f"{walk}+{sit}"


def only_table(chart):
    (rows,) = to_spec(chart, "")["datasets"].values()
    return pd.DataFrame(rows)


def test_a_reader_pays_for_one_setting_and_dragging_redraws(monkeypatch):
    monkeypatch.delenv("LAR_BOOK_MODE")
    calls = []
    knobs = {"walk": Knob("walk", [1, 2, 5], 2)}
    view = figures.live_view(lambda walk: calls.append(walk) or strip(walk), "", knobs)
    control, readout, canvas, _ = view.children
    assert calls == [2]
    control.value = 5
    (rows,) = canvas.outputs[0]["data"][VEGA_LITE_MIME]["datasets"].values()
    assert [row["end"] for row in rows] == [5, 6]
    assert "5+1" in readout.value


def test_the_site_gets_every_setting_with_shared_pieces_once(monkeypatch, shown):
    monkeypatch.setenv("LAR_BOOK_MODE", "site")
    slider(strip, "Day.", data="toy", walk=Knob("w", [1, 2]), sit=Knob("s", [1, 2, 3]))
    figure = shown[0][SITE_MIME]
    assert figure["readouts"] == ["1+1", "1+2", "1+3", "2+1", "2+2", "2+3"]
    tables = [chart["tables"][0] for chart in figure["charts"]]
    assert figure["pool"][tables[5]["end"]] == [2, 5]
    assert len({table["activity"] for table in tables}) == 1


def test_a_label_cannot_close_the_script(monkeypatch, shown):
    monkeypatch.setenv("LAR_BOOK_MODE", "site")
    show(charts.timeline({"day": ["</script><b>"]}), "a <b> caption", data="toy")
    page = figure_html(shown[0][SITE_MIME])
    assert page.count("</script>") == 1
    assert "<b>" not in page
    assert ["</script><b>"] in json.loads(page.split(">", 2)[2].split("</script>")[0])["pool"]


def test_a_caption_must_say_where_its_data_come_from():
    with pytest.raises(ValueError, match="data must be one of"):
        show(strip(1)[0], "Day.", data="unknown")


@pytest.mark.parametrize("arguments", [([1],), ([1, 1],), ([1, 2], 3)])
def test_a_knob_that_cannot_work_is_refused(arguments):
    with pytest.raises(ValueError, match="slider 'k'"):
        Knob("k", *arguments)


def test_an_activity_keeps_its_colour_and_strangers_avoid_it():
    colours = colour_by("a", ["juggling", "sitting", "knitting"]).to_dict()["scale"]["range"]
    assert colours[1] == COLOURS["sitting"]
    assert len(set(colours)) == 3


def test_a_timeline_turns_frames_into_minutes():
    table = only_table(charts.timeline({"day": ["a"] * 4 + [None] + ["b"] * 6}, 30))
    assert table[["start", "end"]].to_numpy().tolist() == [[0, 2], [2.5, 5.5]]


def test_a_long_signal_keeps_a_one_sample_peak():
    samples = np.zeros(100_000)
    samples[54_321] = 3
    table = only_table(charts.signal(samples, 50))
    assert len(table) <= 400
    assert table["high"].max() == 3


def test_a_table_has_a_caption_whole_numbers_and_blanks(monkeypatch):
    shown = []
    monkeypatch.setattr("lar_book.figures.display", lambda bundle, raw: shown.append(bundle))
    table = pd.DataFrame({"a": [55.0, None, 3.0], "b": [1.0, None, 2.25]}, list("xyz"))
    show_table(table, "Table 1.1. Counts.", data="real")
    lines = shown[0]["text/plain"].splitlines()
    assert lines[0] == "[Table] Table 1.1. Counts. Real data."
    assert [line.split() for line in lines[2:]] == [["x", "55", "1.00"], ["y"], ["z", "3", "2.25"]]
