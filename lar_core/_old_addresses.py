"""Where each released module went, so that old imports and old pickles still find it."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# ``features`` and ``metrics`` are folders now, and hand out their old names themselves.
MOVED = {
    "bank": "features.bank",
    "change": "discovering.change",
    "cluster_indices": "segmenting.cluster_indices",
    "crf": "segmenting.crf",
    "decoding": "hmm.viterbi",
    "diary_model": "recordings.diary_model",
    "dictionary": "discovering.dictionary",
    "estimates": "hmm.counting",
    "forward": "hmm.forward_backward",
    "frames": "recordings.framing",
    "gaps": "_base.gaps",
    "hmm.best_ways": "hmm.vectorised",
    "joint_spotter": "spotting.joint_spotter",
    "kmers": "segmenting.kmers",
    "matching": "metrics.learned_ids",
    "mixture": "hmm.mixture_hmm",
    "model_file": "recordings.model_file",
    "multi_hmm": "spotting.multi_hmm",
    "primitives": "features.primitives",
    "readers": "recordings",
    "readers.binary": "recordings.formats.binary",
    "readers.clock": "recordings.text.clock",
    "readers.devices": "recordings.read_recording",
    "readers.diary": "recordings.diaries.read_diary",
    "readers.diary_times": "recordings.diaries.entry_times",
    "readers.layout": "recordings.formats.find_layout",
    "readers.recording": "recordings.recording",
    "readers.table": "recordings.formats.table",
    "readers.text": "recordings.text.text_file",
    "readers.timing": "recordings.formats.timing",
    "readers.units": "recordings.formats.units",
    "readers.workbook": "recordings.diaries.workbook",
    "segmenter": "segmenting.segmenter",
    "segments": "_base.segments",
    "selection": "spotting.selection",
    "signals": "features.signals",
    "spotter": "spotting.percentile_spotter",
    "spotting_metrics": "metrics.events",
    "subclassing": "segmenting.subclassing",
    "timelines": "recordings.timelines",
    # Private, but named inside pickles.
    "_paper_learner": "discovering.paper_learner",
    "_robust_learner": "discovering.robust_learner",
    "_scorers": "segmenting.scorers",
}


class _Forwarder(MetaPathFinder, Loader):
    """Answer an import of an old address with a module that holds the new one's names."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != __package__ or old not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=old == "readers")

    def exec_module(self, module: ModuleType) -> None:
        new = import_module(f".{MOVED[module.__name__.partition('.')[2]]}", __package__)
        vars(module).update({k: v for k, v in vars(new).items() if not k.startswith("__")})


def install(public: Callable[[str], Any]) -> Callable[[str], Any]:
    """Start forwarding imports, and return ``public`` with the old modules added to it."""
    sys.meta_path.append(_Forwarder())
    return lambda name: import_module(f".{name}", __package__) if name in MOVED else public(name)
