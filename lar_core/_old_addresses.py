"""Where each released module and name went, so that old imports and old pickles still find it.

Nothing is imported until an old address is used. This is the one place in ``lar_core`` that knows
of ``data_generators``.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

READERS = ["read_diary", "read_epochs", "read_recording"]  # public names of data_generators

# Old package, new package, and the modules that moved: "name", or "old name=new name". A new
# address may have moved again since. An old module that was split is listed once for each part.
_MOVES = """
lar_core lar_core._base: gaps=segments segments
lar_core lar_core.features: bank primitives signals
lar_core lar_core.hmm: decoding=viterbi estimates=counting forward=forward_backward
    mixture=mixture_hmm
lar_core lar_core.metrics: matching=learned_ids spotting_metrics=events
lar_core lar_core.segmenting: cluster_indices crf kmers segmenter subclassing _scorers=scorers
lar_core lar_core.discovering: change dictionary _paper_learner=paper_learner
    _robust_learner=robust_learner
lar_core lar_core.spotting: joint_spotter multi_hmm selection spotter=percentile_spotter
lar_core lar_core.wearer: diary_model frames=framing model_file timelines=framing
    timelines=segment_tables
lar_core lar_core: readers=wearer recordings=wearer
lar_core._base lar_core._base: gaps=segments lengths=checks
lar_core.features lar_core.features: shapes=bank window_statistics=bank_formulas
lar_core.segmenting lar_core.segmenting: cluster_indices=subclassing
lar_core.hmm lar_core.hmm: best_ways=vectorised
lar_core.readers lar_core.recordings: recording devices=read_recording diary=diaries.read_diary
    diary_times=diaries.entry_times workbook=diaries.workbook clock=text.clock text=text.text_file
lar_core.readers data_generators.devices: binary table timing units layout=find_layout
lar_core.recordings lar_core.wearer: atomic_write diary_lessons=diary_frames diary_model
    epochs=framing framing model_file recording timelines=framing timelines=segment_tables
lar_core.recordings data_generators: diaries formats=devices text=_text
lar_core.recordings data_generators.devices: read_recording epochs=read_epochs
lar_core.recordings.diaries data_generators.diaries: calendars ends entries entry_times header
    label_files overlaps read_diary workbook
lar_core.recordings.diaries lar_core.wearer: read_diary=segment_tables
lar_core.recordings.formats data_generators.devices: binary cells columns devices exports
    find_layout gt3x header layout table timing title units
lar_core.recordings.text data_generators._text: clock text_file
data_generators data_generators.simulated: activity_stream belt gestures wrist
data_generators data_generators.public: actrectut extrasensory hapt mmash sources utd_mhad watch
"""
_RENAMED_IN_PICKLES = {"DiaryFrames": "Lessons"}

MOVED: dict[str, list[str]] = {}
for _line in _MOVES.replace("\n    ", " ").strip().splitlines():
    _old, _new, *_modules = _line.replace(":", "").split()
    for _names in (module.split("=") for module in _modules):
        MOVED.setdefault(f"{_old}.{_names[0]}", []).append(f"{_new}.{_names[-1]}")


class _Forwarder(MetaPathFinder, Loader):
    """Answer an import of an old address with a module that holds the new one's names."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        for new in MOVED[module.__name__]:
            for name, value in vars(import_module(new)).items():
                if not name.startswith("__") and f"{module.__name__}.{name}" not in MOVED:
                    vars(module).update({name: value, _RENAMED_IN_PICKLES.get(name, name): value})
        vars(module)["__getattr__"] = with_old_names(module.__name__)


def with_old_names(package: str, public: Callable[[str], Any] | None = None) -> Callable:
    """Return a module's ``__getattr__``, which adds what has left ``package`` to ``public``."""

    def find(name: str) -> Any:
        if f"{package}.{name}" in MOVED:
            return import_module(f"{package}.{name}")
        if package == "lar_core" and name in READERS:
            return getattr(import_module("data_generators"), name)
        if public is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return public(name)

    return find


sys.meta_path.insert(0, _Forwarder())  # first, or a stale __pycache__ would pass for the package
