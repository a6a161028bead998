"""Keep a `DiaryModel` in a file that later releases can open.

"Diaries, timelines and saved models" describes the format. A change to it needs a new version, and
the old versions must still load.
"""

import io
import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .._base.checks import as_non_negative, as_positive
from .atomic_write import write_atomically
from .diary_frames import DiaryFrames
from .diary_model import DiaryModel

_FORMAT, _VERSION = "lar_core.DiaryModel", 2
_VERSION_1_SETTINGS = ("min_seconds", "prior_weight", "n_trees", "random_state")
_MAX_BYTES = 2**30  # unpacked: years of frames
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(LookupError, TypeError, ValueError),
)


def save_model(model: DiaryModel, path: str | os.PathLike[str]) -> None:
    """Save a fitted :class:`DiaryModel`, replacing any file at ``path``. See "Your own recording".

    The file is a zip of the settings and the labelled training frames, with no pickle. The frames
    are personal data: they have no dates, but do have times of day if the model uses them.
    """
    if not isinstance(model, DiaryModel):
        raise ValueError(f"model must be a DiaryModel, not {type(model).__name__}")
    check_is_fitted(model)
    training, segmenter = model._training, model.segmenter_
    activities, codes = np.unique(training.labels, return_inverse=True)
    header = {
        "format": _FORMAT,
        "version": _VERSION,
        "settings": {name: np.asarray(value).item() for name, value in model._settings.items()},
        "chosen": {
            "weight": float(segmenter.weights_[0]),
            "prior_weight": float(segmenter.prior_weight_),
            "temperature": segmenter.temperature_,
            "context": model.context_,
            "clock": model.clock_,
        },
        "seconds": model.seconds_,
        "rate": model.rate_,
        "activities": activities.tolist(),
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open("model.json", "w") as member:
            member.write(json.dumps(header, indent=2).encode())
        for name, array in training._replace(labels=codes)._asdict().items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    write_atomically(path, content.getvalue())


def load_model(path: str | os.PathLike[str]) -> DiaryModel:
    """Open a file from :func:`save_model`, and fit it again with its seed and chosen settings.

    The same release of scikit-learn gives the same predictions. Another may grow slightly
    different trees from the same frames. See "Your own recording".
    """
    with Path(path).expanduser().open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                if sum(member.file_size for member in archive.infolist()) > _MAX_BYTES:
                    raise ValueError("it unpacks to more than 1 GB")
                header = json.loads(archive.read("model.json"))
                if header["format"] != _FORMAT or not header["version"] >= 1:
                    raise ValueError("its format is unknown")
                if header["version"] <= _VERSION:
                    return _read(header, archive)
        except _DAMAGE as error:
            raise ValueError(f"{path} is damaged, or is not from save_model: {error}") from error
    raise ValueError(
        f"{path} is in version {header['version']} of the format, and this release reads up to "
        f"version {_VERSION}; upgrade lar_core"
    )


def _read(header: dict[str, Any], archive: zipfile.ZipFile) -> DiaryModel:
    def array(name: str) -> NDArray[Any]:
        return np.lib.format.read_array(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False)

    features, codes, breaks = map(array, ("features", "labels", "breaks"))
    seconds, rate = (as_non_negative(header[name], name) for name in ("seconds", "rate"))
    if features.ndim != 2 or codes.min() < 0 or not seconds * rate:
        raise ValueError("its frames are not valid")
    labels = np.array(header["activities"], dtype=object)[codes]
    settings = header["settings"]
    if header["version"] == 1:
        settings = {name: settings[name] for name in _VERSION_1_SETTINGS}
    model = DiaryModel(**settings)
    model._check_parameters()
    if header["version"] == 1:
        model._fit(DiaryFrames.from_version_1(features, labels, breaks), seconds, rate)
        return model

    training = DiaryFrames(features, labels, breaks, array("clock"), array("groups"))
    chosen = header["chosen"]
    choice = tuple(chosen["context"]), bool(chosen["clock"])
    if not len(features) == len(labels) == len(training.clock) == len(training.groups):
        raise ValueError("its arrays differ in length")
    as_positive(chosen["temperature"], "its temperature")
    fixed = {"prior_weight": chosen["prior_weight"], "weights": [chosen["weight"], 1]}
    if model.prior_weight == "auto":
        fixed |= {"start": "shares", "decoder": "posterior"}
    segmenter, _ = model._fit_segmenter(training, seconds, choice, **fixed, calibrate=False)
    segmenter.temperature_ = chosen["temperature"]
    return model._store(training, seconds, rate, segmenter, choice)
