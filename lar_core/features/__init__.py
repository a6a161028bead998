"""From samples to frames: windows, the papers' features, a larger bank, and primitives.

The chapters are "From acceleration to primitives" and "Rhythm: spectral features". Read
``signals.py`` first, then ``belt_and_wrist.py`` and ``primitives.py``. ``bank.py`` applies the
formulas of ``bank_formulas.py``. ``context.py`` looks at neighbouring frames.
"""

from .belt_and_wrist import BELT_FEATURES, WRIST_FEATURES, belt_features, wrist_features

__all__ = ["BELT_FEATURES", "WRIST_FEATURES", "belt_features", "wrist_features"]
