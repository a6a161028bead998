"""Rewrite the tables in book/results at full size: ``python -m lar_book.replicate [names]``."""

import argparse
import importlib.util
import pkgutil
import sys
import time
from collections.abc import Sequence

from . import experiments, results
from .results import Experiment


def all_experiments() -> dict[str, Experiment]:
    """Return every experiment in `lar_book.experiments`, by name."""
    found: dict[str, Experiment] = {}
    for module in pkgutil.walk_packages(experiments.__path__, f"{experiments.__name__}."):
        for value in vars(importlib.import_module(module.name)).values():
            if isinstance(value, Experiment) and found.setdefault(value.name, value) is not value:
                raise ValueError(f"two experiments would write {value.path.name}")
    return dict(sorted(found.items(), key=lambda item: not item[1].first))


def main(arguments: Sequence[str] | None = None) -> int:
    """Record the named experiments, or all. Return 1 if any lacked its data.

    A run of all of them notes each finished table, so that after an interruption the same command
    goes on from there.
    """
    known = all_experiments()
    parser = argparse.ArgumentParser(prog="python -m lar_book.replicate", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"by default all: {', '.join(known)}")
    parser.add_argument("--jobs", type=int, default=-1, help="processes; by default one a core")
    parser.add_argument("--restart", action="store_true", help="forget an interrupted run")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"no experiment is called {unknown[0]}; there are {', '.join(known)}")

    everything, progress = not options.names, results.FOLDER / "finished.part"
    resume = everything and progress.exists() and not options.restart
    finished = progress.read_text().split() if resume else []
    status = 0
    for name in options.names or known:
        if everything:
            progress.write_text("\n".join(finished))
        if name in finished:
            print(f"{name}: kept from the interrupted run (--restart redoes it)", flush=True)
        elif missing := known[name].missing():
            print(f"{name}: left as it is; run `make data` for {', '.join(missing)}", flush=True)
            status = 1
        elif absent := [p for p in known[name].packages if not importlib.util.find_spec(p)]:
            print(f"{name}: left as it is; it needs {' and '.join(absent)}", flush=True)
        else:
            began = time.monotonic()
            known[name].record(options.jobs)
            finished.append(name)
            print(f"{name}: recorded in {time.monotonic() - began:.0f} s", flush=True)
    if everything:
        progress.unlink()
    return status


if __name__ == "__main__":
    sys.exit(main())
