"""What the chapters need besides algorithms: charts, sliders and experiment protocols."""

from . import charts, mode
from .exercises import Check
from .figures import Knob, have, show, show_table, slider

__all__ = ["Check", "Knob", "charts", "have", "show", "show_table", "slider"]

mode.hide_progress_bars()
