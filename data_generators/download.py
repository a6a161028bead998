"""Download public data sets from their publishers: ``python -m data_generators.download``."""

import argparse
import sys
import tempfile
import textwrap
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from .public._archive import Archive, DamagedDataError, open_archive
from .public.actrectut import read_actrectut
from .public.extrasensory import read_extrasensory
from .public.hapt import read_hapt
from .public.mmash import read_mmash
from .public.sources import DATA_SETS, INSTALL_HINT, data_folders, locate, open_data_set
from .public.tug import read_tug
from .public.utd_mhad import read_utd_mhad

# A copy that was unpacked or repacked has no checksum to meet, so each is also parsed and counted.
EXPECTED = {
    "hapt": {"recordings": 61, "samples": 1_122_772, "unlabelled samples": 307_158},
    "extrasensory": {"people": 5, "days": 29},
    "mmash": {"seconds": 1_462_678},
    "utd-mhad": {"trials": 671},
    "actrectut": {"samples": 133_258},
    "tug": {"people": 23, "tests": 223},
}


def main(argv: Sequence[str] | None = None) -> int:
    """Fetch the named data sets, or all, and return the exit code; see the page "Data sets"."""
    parser = argparse.ArgumentParser(
        prog="python -m data_generators.download",
        description="Download public data sets into LAR_DATA if it is set, else into the cache.",
    )
    choices = ", ".join(DATA_SETS)
    parser.add_argument("names", nargs="*", metavar="name", help=f"{choices} (default: all)")
    parser.add_argument(
        "--contents-only",
        action="store_true",
        help="keep a download whose SHA-256 differs, if its contents pass",
    )
    options = parser.parse_args(argv)
    names = list(dict.fromkeys(options.names or DATA_SETS))
    if unknown := [name for name in names if name not in DATA_SETS]:
        parser.error(f"unknown data set {', '.join(unknown)}; choose from {choices}")
    if find_spec("pooch") is None:
        print(f"Downloads need pooch: {INSTALL_HINT}.", file=sys.stderr)
        return 1

    failed = []
    for name in names:
        try:
            _provide(name, options.contents_only)
        except (OSError, ValueError) as error:  # the errors of requests are OSErrors
            print(f"  Failed: {error}", file=sys.stderr)
            failed.append(name)
        except KeyboardInterrupt:
            print(f"\nInterrupted. No unfinished download of {name} was kept.", file=sys.stderr)
            return 130
    if failed:
        print(
            f"\nNot ready: {', '.join(failed)}. Try again, or place the files by hand as the "
            'page "Data sets" (book/reference/data.md) describes.',
            file=sys.stderr,
        )
    return 1 if failed else 0


def _provide(name: str, contents_only: bool) -> None:
    source = DATA_SETS[name]
    print(f"\n{name}: {source.title}")
    for line in (f"Credit: {source.credit}", f"Terms: {source.terms}"):
        print(textwrap.fill(line, 100, initial_indent="  ", subsequent_indent="    "), flush=True)
    if path := locate(name):
        with open_data_set(name) as archive:
            _check(name, archive)
        print(f"  Already in {path}; contents checked.")
    else:
        print(f"  Saved in {_fetch(name, data_folders()[0], contents_only)}; contents checked.")


def _fetch(name: str, folder: Path, contents_only: bool) -> Path:
    """Download into a hidden folder, and move the set into view only once it has passed."""
    import pooch

    source = DATA_SETS[name]
    zipped = len(source.urls) == 1
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as staging:
        staged = Path(staging, f"{name}.zip" if zipped else name)
        for url in source.urls:
            file = staged if zipped else staged.joinpath(*url.split("/")[-2:])
            file.parent.mkdir(parents=True, exist_ok=True)
            print(f"  From {url}", flush=True)
            pooch.HTTPDownloader(progressbar=True, chunk_size=2**16, timeout=60)(url, file, None)
        if source.sha256 and (found := pooch.file_hash(staged)) != source.sha256:
            mismatch = f"its SHA-256 is {found}, not {source.sha256}"
            if not contents_only:
                raise DamagedDataError(
                    f"the download was discarded, because {mismatch}. It is damaged, or the "
                    "publisher has changed it. To judge it by its contents alone, run "
                    "`make data OPTIONS=--contents-only`."
                )
            print(f"  Warning: {mismatch}.", file=sys.stderr)
        elif source.sha256:
            print("  SHA-256 checked.")
        try:
            with open_archive(staged, source.files) as archive:
                _check(name, archive)
        except ValueError as error:
            raise DamagedDataError(f"the download was discarded, because {error}") from error
        return staged.rename(folder / staged.name)


def _check(name: str, archive: Archive) -> None:
    for file in archive.names:  # a zip tests its own checksum of each file that is read
        archive.read(file, lambda _: None)
    for what, count in _count(name, archive).items():
        if count != EXPECTED[name][what]:
            raise DamagedDataError(f"it has {count:,} {what}, not {EXPECTED[name][what]:,}")


def _count(name: str, archive: Archive) -> dict[str, int]:
    if name == "hapt":
        labels = [stream.labels for stream in read_hapt(archive)]
        return {
            "recordings": len(labels),
            "samples": sum(map(len, labels)),
            "unlabelled samples": sum((each == "unlabelled").sum() for each in labels),
        }
    if name == "extrasensory":
        minutes = read_extrasensory(archive)
        days = minutes.groupby(["person", "day"]).ngroups
        return {"people": minutes["person"].nunique(), "days": days}
    if name == "mmash":
        return {"seconds": len(read_mmash(archive))}
    if name == "tug":
        tests = read_tug(archive)
        return {"people": len({test.person for test in tests}), "tests": len(tests)}
    if name == "utd-mhad":
        return {"trials": len(read_utd_mhad(archive))}
    return {"samples": sum(len(stream.data) for stream in read_actrectut(archive))}


if __name__ == "__main__":
    sys.exit(main())
