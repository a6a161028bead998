"""Captioned figures, tables and sliders that work both in JupyterLab and on the static site.

A slider is one Python function from settings to a chart. JupyterLab calls it as the reader drags.
The site build calls it for every setting in advance, so no algorithm is rewritten in JavaScript.
"""

import html
import itertools
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import ipywidgets
import pandas as pd
from altair.utils.schemapi import debug_mode
from IPython.display import display

from data_generators import is_available

from . import mode
from .charts.style import Chart
from .specs import SITE_MIME, VEGA_LITE_MIME, Spec, pack, to_spec

Source = Literal["real", "simulated", "toy", "both"]
Draw = Callable[..., Chart | tuple[Chart, str]]

MISSING = "lar-missing"  # the HTML class of the notice that `have` leaves
_SOURCES = {
    "real": "Real data.",
    "simulated": "Simulated data.",
    "toy": "Made-up example.",
    "both": "Real and simulated data.",
}


class Knob:
    """One slider: its label, the values it steps through, and where it starts.

    Parameters
    ----------
    label : str
        Name and unit, such as ``"κ (frames)"``.
    values : iterable
        Two or more distinct numbers or words.
    start : optional
        One of ``values``; by default the first.
    printed : optional
        The one of ``values`` that the PDF shows; by default ``start``.
    """

    def __init__(
        self, label: str, values: Iterable[Any], start: Any = None, *, printed: Any = None
    ) -> None:
        self.label = label
        self.values = list(values)
        self.names = [f"{v:g}" if isinstance(v, float) else str(v) for v in self.values]
        if len(self.values) < 2 or len(set(self.names)) < len(self.names):
            raise ValueError(f"slider {label!r} needs two or more values, all distinct")
        if start is not None and start not in self.values:
            raise ValueError(f"slider {label!r} starts at {start!r}, which is not among its values")
        self.start = 0 if start is None else self.values.index(start)
        self.printed = self.start if printed is None else self.values.index(printed)


def show(chart: Chart, caption: str, *, data: Source) -> None:
    """Display ``chart`` above its caption.

    Parameters
    ----------
    chart : altair chart
    caption : str
        Plain text that says what is drawn. Screen readers get it in place of the chart.
    data : {"real", "simulated", "toy", "both"}
        Where the numbers come from. The caption ends by saying so.
    """
    caption = _with_source(caption, data)
    plain = {"text/plain": f"[Figure] {caption}"}
    if mode.is_in("site"):
        display(plain | for_site(lambda: chart, caption, {}), raw=True)
    else:
        display(plain | {VEGA_LITE_MIME: to_spec(chart, caption)}, raw=True)
        # Apart from the chart, because JupyterLab would show the HTML instead of it.
        display({"text/html": _caption_html(caption)}, raw=True)


def show_table(table: pd.DataFrame | pd.Series, caption: str, *, data: Source) -> None:
    """Display ``table`` under its caption, which names its data, metric and unit.

    ``caption`` and ``data`` are as in `show`. Round the numbers first. A column of whole numbers
    is printed without a decimal point, and a missing value as a blank.
    """
    caption, frame = _with_source(caption, data), pd.DataFrame(table).convert_dtypes()
    for i, (_, column) in enumerate(frame.items()):
        cells = column.astype(object).where(column.notna(), "")
        if column.dtype.kind == "f":  # one number of decimals for the whole column
            texts = column.dropna().astype(float).to_string(index=False, header=False).splitlines()
            cells[column.notna().to_numpy()] = [text.strip() for text in texts]
        frame.isetitem(i, cells)
    page = f'<div class="lar-table">{_caption_html(caption)}{frame.to_html(border=0)}</div>'
    display({"text/plain": f"[Table] {caption}\n{frame.to_string()}", "text/html": page}, raw=True)


def have(*names: str, instead: str = "This cell") -> bool:
    """Tell whether the public data sets are here. If not, leave a notice ``instead`` of the output.

    ``instead`` says what is missing, such as "A picture of one real day".
    """
    if missing := [name for name in names if not is_available(name)]:
        text = f"{instead} needs data that are not downloaded ({', '.join(missing)}). "
        style = "border-left: 3px solid #e69f00; padding: 0.5em 0.8em"
        notice = f"{html.escape(text)}Run <code>make data</code>, then this chapter again."
        page = f'<p class="{MISSING}" style="{style}">{notice}</p>'
        display({"text/plain": f"{text}Run `make data`.", "text/html": page}, raw=True)
    return not missing


def slider(draw: Draw, caption: str, *, data: Source, **knobs: Knob) -> None:
    """Display a chart that the reader steers.

    Parameters
    ----------
    draw : callable
        Takes one keyword argument per knob. Returns a chart, or a chart and a line of text to
        show beside the sliders.
    caption, data
        As in `show`.
    **knobs : Knob
        The site stores every combination of their values, so keep those to about a hundred.
    """
    caption = _with_source(caption, data)
    bundle: dict[str, Any] = {"text/plain": f"[Slider] {caption}"}
    if mode.is_in("site"):
        bundle |= for_site(draw, caption, knobs)
    else:
        view = live_view(draw, caption, knobs)
        bundle = view._repr_mimebundle_() | bundle
    display(bundle, raw=True)


def live_view(draw: Draw, caption: str, knobs: Mapping[str, Knob]) -> ipywidgets.VBox:
    """Build the widget: sliders, the line of text, the chart and the caption, in that order."""
    controls = {
        name: ipywidgets.SelectionSlider(
            options=list(zip(knob.names, knob.values, strict=True)),
            index=knob.start,
            description=knob.label,
            style={"description_width": "initial"},
            layout={"width": "min(98%, 36em)"},
        )
        for name, knob in knobs.items()
    }
    readout, canvas = ipywidgets.HTML(), ipywidgets.Output()

    def redraw(_change: object = None) -> None:
        spec, text = _frame(draw, caption, {name: c.value for name, c in controls.items()})
        readout.value = f"<b>{html.escape(text)}</b>"
        output = {"output_type": "display_data", "data": {VEGA_LITE_MIME: spec}, "metadata": {}}
        canvas.outputs = (output,)

    redraw()
    for control in controls.values():
        control.observe(redraw, names="value")
    if mode.is_in("check"):  # drag each slider end to end, so that a failing callback fails here
        for name, knob in knobs.items():
            for index in [*range(len(knob.values)), knob.start]:
                controls[name].index = index
    return ipywidgets.VBox(
        [*controls.values(), readout, canvas, ipywidgets.HTML(_caption_html(caption))]
    )


def for_site(draw: Draw, caption: str, knobs: Mapping[str, Knob]) -> dict[str, Any]:
    """Draw every setting, with the last knob varying fastest."""
    settings = itertools.product(*(knob.values for knob in knobs.values()))
    frames = [_frame(draw, caption, dict(zip(knobs, s, strict=True))) for s in settings]
    figure = {
        "caption": caption,
        "knobs": [
            {"label": k.label, "names": k.names, "start": k.start, "printed": k.printed}
            for k in knobs.values()
        ],
        "readouts": [text for _, text in frames],
    }
    return {SITE_MIME: figure | pack(spec for spec, _ in frames)}


def _frame(draw: Draw, caption: str, setting: Mapping[str, Any]) -> tuple[Spec, str]:
    with debug_mode(False):  # Altair's checks of each object would take most of a redraw
        result = draw(**setting)
        chart, text = result if isinstance(result, tuple) else (result, "")
        return to_spec(chart, caption), text


def _with_source(caption: str, data: Source) -> str:
    if data not in _SOURCES:
        raise ValueError(f"data must be one of {list(_SOURCES)}, not {data!r}")
    return f"{caption} {_SOURCES[data]}"


def _caption_html(caption: str) -> str:
    return f'<p style="max-width: 50em; line-height: 1.4"><i>{html.escape(caption)}</i></p>'
