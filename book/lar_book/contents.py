"""Write the page that ``make lab`` opens: ``python -m lar_book.contents``."""

import re
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import nbformat
import yaml  # type: ignore[import-untyped]

BOOK = Path(__file__).parents[1]
PATH = BOOK / "contents.ipynb"
OPENING = """\
# Activity recognition with hidden Markov models

Open a chapter, and choose *Run → Run All Cells*. The sliders work once it has run. A cell that
shows only its first line is folded: click it to see the rest. In an exercise, replace each `...`
and run the cell, and it tells you whether you are right.

New here? Begin with the [front page](index.ipynb), or go straight to the first chapter.
"""


class Chapter(NamedTuple):
    """A chapter's number on the site, its part, its path less the suffix, and its Markdown."""

    number: int
    part: str
    name: str
    title: str
    prose: str


@cache
def chapters() -> list[Chapter]:
    """Return the numbered chapters, in the site's order."""
    found: list[Chapter] = []
    for part in yaml.safe_load((BOOK / "_toc.yml").read_text(encoding="utf-8"))["parts"]:
        for name in (entry["file"] for entry in part["chapters"] if part.get("numbered")):
            cells = nbformat.read(BOOK / f"{name}.ipynb", 4).cells
            prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
            title = re.findall("^# (.+)", prose)[0]
            found.append(Chapter(len(found) + 1, part["caption"], name, title, prose))
    return found


def slug(heading: str) -> str:
    """Return the anchor that the site gives a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def contents() -> nbformat.NotebookNode:
    """Return a notebook that lists the chapters in the site's order, with the site's numbers."""
    lines = [OPENING]
    for part, own in groupby(chapters(), lambda chapter: chapter.part):
        lines += ["", f"## {part}", "", *(f"{c.number}. [{c.title}]({c.name}.ipynb)" for c in own)]
    lines += ["", "The reference pages are on the site, which `make book` builds."]
    cell = nbformat.v4.new_markdown_cell("\n".join(lines), id="contents")
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    return nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})


if __name__ == "__main__":
    nbformat.write(contents(), PATH)
