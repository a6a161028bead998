"""A chapter's page offers Binder once the build knows the repository's address."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[2]
BINDER = "https://mybinder.org/v2/gh/example/book/main?urlpath=lab/tree/book/index.ipynb"


@pytest.mark.parametrize("address", ["https://github.com/example/book", ""])
def test_the_launch_button_needs_an_address(tmp_path, address):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    notebook = new_notebook(cells=[new_markdown_cell("# A chapter")], metadata=kernel)
    nbformat.write(notebook, tmp_path / "index.ipynb")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: index\n")
    (tmp_path / "references.bib").touch()
    command = [Path(sys.executable).with_name("jupyter-book"), "build", tmp_path]
    env = os.environ | {"LAR_BOOK_REPOSITORY": address}
    subprocess.run([*command, "--config", ROOT / "_config.yml"], env=env, check=True)
    page = (tmp_path / "_build" / "html" / "index.html").read_text(encoding="utf-8")
    assert (BINDER in page) == ("mybinder" in page) == bool(address)
