"""Run chapters and save them as they are committed: ``python -m lar_book.refresh NOTEBOOK...``.

A committed chapter keeps its printed and plain-text outputs, which nbval compares. Charts and
widgets are left out: they are large, and the site build draws them afresh.
"""

import argparse
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from . import mode
from .figures import MISSING

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
# The tags that an author gives a cell, and those that they bring with them for the site.
_ON_THE_SITE = {"fold": "hide-input", "check": "remove-cell", "exercise": "remove-output"}


def keep_text(notebook: nbformat.NotebookNode) -> None:
    """Remove all but text from the outputs, and fold the cells whose tags ask for it."""
    notebook.metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        tags = cell.metadata.get("tags", [])
        tags = list(dict.fromkeys([*tags, *(_ON_THE_SITE[t] for t in tags if t in _ON_THE_SITE)]))
        cell.metadata = {"tags": tags} if tags else {}
        if "fold" in tags or "check" in tags or "remove-input" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "fold" in tags:
            cell.metadata["mystnb"] = {"code_prompt_show": "code", "code_prompt_hide": "hide code"}
        if cell.cell_type == "code":
            cell.outputs = [o for o in cell.outputs if "text" in o or "text/plain" in o["data"]]
            for output in cell.outputs:
                if "data" in output:
                    output.data, output.metadata = {"text/plain": output.data["text/plain"]}, {}


def refresh(path: Path) -> None:
    """Run the notebook at ``path`` from the top and save it."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=600,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    if any(MISSING in str(cell.get("outputs")) for cell in notebook.cells):
        raise SystemExit(f"{path} is left as it is: it needs a data set. Run `make data` first.")
    keep_text(notebook)
    nbformat.write(nbformat.from_dict(notebook), path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m lar_book.refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    mode.enter("check")
    for notebook_path in parser.parse_args().notebooks:
        refresh(notebook_path)
