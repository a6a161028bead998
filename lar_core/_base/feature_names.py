"""The columns of DataFrames: recorded by every estimator's fit, and checked ever after."""

from typing import Any

import numpy as np

Names = list[str] | None


def names_of(table: Any) -> Names:
    """Return a table's column names if all are text, which is scikit-learn's rule."""
    names = list(getattr(table, "columns", ()))
    return names if names and all(isinstance(name, str) for name in names) else None


def record_names(model: Any, names: Names, n_features: int) -> None:
    """Set ``n_features_in_``, and ``feature_names_in_`` if there are names."""
    model.n_features_in_ = n_features
    vars(model).pop("feature_names_in_", None)
    if names is not None:
        model.feature_names_in_ = np.array(names, dtype=object)


def check_names(model: Any, names: Names) -> None:
    """Refuse names other than those that ``model`` was fitted on. An array has none to check."""
    compare_names(names, getattr(model, "feature_names_in_", None), "those seen in fit")


def compare_names(names: Names, expected: Any, whose: str) -> None:
    """Refuse ``names`` if both are known and they differ."""
    if names is None or expected is None or names == list(expected):
        return
    missing = [name for name in expected if name not in names]
    extra = [name for name in names if name not in expected]
    why = f"{missing[:5]} are missing and {extra[:5]} are new"
    why = why if missing or extra else "they are in another order"
    raise ValueError(f"the feature names differ from {whose}: {why}; select the same columns")
