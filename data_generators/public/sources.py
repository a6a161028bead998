"""The public data sets: who publishes them, on what terms, and where they are kept."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ._archive import Archive, DamagedDataError, list_folder, open_archive, select

INSTALL_HINT = "install the `data` extra with `pip install '.[data]'` in the project's folder"


class MissingDataError(FileNotFoundError):
    """A public data set is not on this computer."""


@dataclass(frozen=True)
class DataSet:
    """A public data set; see the page "Data sets".

    Attributes
    ----------
    title, credit, terms : str
        What it is, whom to cite, and what its publisher allows.
    urls : tuple of str
        The publisher's addresses: one zip archive, or else each file's own.
    stored_as : str
        Regular expression for the name of its folder, or of its archive less ``.zip``.
    files : str
        Regular expression for how the paths of the files that are read end.
    sha256 : str, optional
        Of the publisher's archive.
    """

    title: str
    credit: str
    terms: str
    urls: tuple[str, ...]
    stored_as: str
    files: str
    sha256: str | None = None


DATA_SETS: dict[str, DataSet] = {
    "hapt": DataSet(
        title="Smartphone-Based Recognition of Human Activities and Postural Transitions",
        credit="Reyes-Ortiz, Oneto, Samà, Parra and Anguita, Transition-Aware Human Activity "
        "Recognition Using Smartphones, Neurocomputing 171 (2016); doi:10.24432/C54G7M.",
        terms="Cite the authors. The data set's README forbids commercial use.",
        urls=(
            "https://archive.ics.uci.edu/static/public/341/"
            "smartphone+based+recognition+of+human+activities+and+postural+transitions.zip",
        ),
        stored_as=r"hapt|HAPT.Data.Set|RawData|smartphone.based.recognition.+postural.transitions",
        files=r"labels\.txt|(?:acc|gyro)_exp\d\d_user\d\d\.txt",
        sha256="4ac4ae064227c07045a99551876b54d204837e995e298b6488559e209b3deb09",
    ),
    "extrasensory": DataSet(
        title="ExtraSensory",
        credit="Vaizman, Ellis and Lanckriet, IEEE Pervasive Computing (2017); "
        "doi:10.1109/MPRV.2017.3971131.",
        terms="Public; citation is required.",
        urls=(
            "http://extrasensory.ucsd.edu/data/primary_data_files/"
            "ExtraSensory.per_uuid_features_labels.zip",
        ),
        stored_as=r"extrasensory(?:\.per_uuid_features_labels)?",
        files=r"[0-9A-F-]{36}\.features_labels\.csv(?:\.gz)?",
        sha256="412d307bdf54a60dff81a705c2f25833889a46dca64a184e3b588ad99c69cb56",
    ),
    "mmash": DataSet(
        title="Multilevel Monitoring of Activity and Sleep in Healthy People",
        credit="Rossi, Da Pozzo, Menicagli, Tremolanti, Priami, Sirbu, Clifton, Martini and "
        "Morelli, PhysioNet (2020); doi:10.13026/cerq-fc86, described in doi:10.3390/data5040091.",
        terms="Open Database License 1.0. Cite the authors.",
        urls=("https://physionet.org/files/mmash/1.0.0/MMASH.zip",),
        stored_as=r"mmash|DataPaper",
        files=r"user_\d+/(?:Actigraph|Activity)\.csv",
        sha256="ef91ee1b36b5849a6366b1918de82686ab278915d33c7f62133f07f741f70726",
    ),
    "utd-mhad": DataSet(
        title="UTD Multimodal Human Action Dataset, inertial part",
        credit="Chen, Jafari and Kehtarnavaz, UTD-MHAD (2015).",
        terms="No licence text was found. Cite the authors, and ask them before passing it on.",
        urls=("https://www.utdallas.edu/~kehtar/UTD-MAD/Inertial.zip",),
        stored_as=r"utd-mhad|Inertial",
        files=r"a\d+_s\d+_t\d+_inertial\.mat",
        sha256="1900de05775c04626dee30b34638b79dd739d481786f0a788f2fbb00663abea4",
    ),
    "actrectut": DataSet(
        title="Hand gestures of the Activity Recognition Tutorial",
        credit="Bulling, Blanke and Schiele, A Tutorial on Human Activity Recognition Using "
        "Body-worn Inertial Sensors, ACM Computing Surveys 46(3) (2014); doi:10.1145/2499621.",
        terms="Its repository is under the GPL-3.0 licence. Cite the authors.",
        urls=tuple(
            "https://raw.githubusercontent.com/andreas-bulling/ActRecTut/e1228773/"
            f"Data/subject{person}_gesture/data.mat"
            for person in (1, 2)
        ),
        stored_as=r"actrectut(?:-\w+)?",
        files=r"subject[12]_gesture/data\.mat",
    ),
    "tug": DataSet(
        title="Inertial measurements of smartphones and smartwatches in the timed up-and-go test",
        credit="Matey-Sanz, Casteleyn and Granell, Dataset of inertial measurements of smartphones "
        "and smartwatches for human activity recognition, Data in Brief (2023); "
        "doi:10.1016/j.dib.2023.109809; data doi:10.5281/zenodo.8398688.",
        terms="Creative Commons Attribution 4.0. Cite the authors.",
        urls=(
            "https://github.com/GeoTecINIT/sp-sw-har-dataset/archive/"
            "1408d85a512a53861de7bc4729dee283fff2ea9d.zip",
        ),
        stored_as=r"tug|sp-sw-har-dataset(?:-[\w.]+)?",
        files=r"s\d\d_\d\d_sw\.csv",
    ),
}


def is_available(name: str) -> bool:
    """Tell whether a data set is in ``LAR_DATA`` or the cache; see the page "Data sets".

    Nothing is read, so a damaged copy counts as available and its loader says what is wrong.

    Parameters
    ----------
    name : str
        A key of `DATA_SETS`.
    """
    return locate(name) is not None


def data_folders() -> list[Path]:
    """Return the folders to search, in order: ``LAR_DATA`` if it is set, then the cache."""
    folders = [os.environ.get("LAR_DATA"), os.environ.get("LAR_CACHE") or _default_cache()]
    return [Path(folder).expanduser().absolute() for folder in folders if folder]


def _default_cache() -> str | None:
    try:
        import pooch
    except ImportError:
        return None
    return str(pooch.os_cache("lar-book"))


def locate(name: str) -> Path | None:
    """Return the folder or archive that holds a data set, or None."""
    if name not in DATA_SETS:
        raise ValueError(f"unknown data set {name!r}; choose from {', '.join(DATA_SETS)}")
    source = DATA_SETS[name]
    stored_as = re.compile(rf"(?:{source.stored_as})(?:\.zip)?", re.IGNORECASE)
    for folder in data_folders():
        for path in sorted(folder.glob("*")):
            if stored_as.fullmatch(path.name) and (
                path.is_file() or select(list_folder(path), rf"{source.files}|.+\.zip")
            ):
                return path
    return None


@contextmanager
def open_data_set(name: str) -> Iterator[Archive]:
    """Open a data set's files; errors say where the set is, or was sought, and what to do."""
    path = locate(name)
    if path is None:
        folders = " and ".join(map(str, data_folders())) or "no folder"
        message = (
            f"The data set {name!r} was not found (looked in {folders}). Run `make data` or "
            f"`python -m data_generators.download {name}`, or set LAR_DATA to the folder it is in."
        )
        if _default_cache() is None:
            message += f" Downloads and the default cache need pooch: {INSTALL_HINT}."
        raise MissingDataError(message)
    try:
        with open_archive(path, DATA_SETS[name].files) as archive:
            yield archive
    except DamagedDataError as error:
        raise DamagedDataError(
            f"{path} is damaged or incomplete: {error}. Delete it and run `make data`."
        ) from error
