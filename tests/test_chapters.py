"""The committed notebooks are fit for strict nbval, and nbval does fail when it should."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from lar_book import contents
from lar_book.exercises import BLANK

ROOT = Path(__file__).parents[1]
CHAPTERS = sorted(ROOT.glob("book/*/*.ipynb"))


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_chapter_is_saved_with_text_outputs_and_listed(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    outputs = [output for cell in cells for output in cell.outputs]
    fix = f"run python -m lar_book.refresh {path.relative_to(ROOT)}"
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1)), fix
    assert outputs, fix
    assert {kind for output in outputs for kind in output.get("data", ())} <= {"text/plain"}, fix
    assert all(output.get("name") != "stderr" for output in outputs)
    for cell in cells:
        if "exercise" in cell.metadata.get("tags", ()):
            assert [output.get("text") for output in cell.outputs] == [f"{BLANK}\n"], cell.source
        assert "nbval" not in f"{cell.source}{cell.metadata}".lower(), "every output is compared"
    assert f"file: {path.parent.name}/{path.stem}\n" in (ROOT / "book" / "_toc.yml").read_text()


def test_the_contents_page_lists_every_chapter():
    saved = nbformat.read(contents.PATH, 4)
    assert saved == contents.contents(), "python -m lar_book.contents"
    assert all(f"({p.parent.name}/{p.name})" in saved.cells[0].source for p in CHAPTERS)


def printing(saved, count=1):
    outputs = [new_output("stream", text=saved)] if saved else []
    return new_code_cell("print(6 * 7)", execution_count=count, outputs=outputs)


def sliding(values):
    source = (
        "from lar_book import Knob, charts, slider\n"
        "draw = lambda n: charts.timeline({'row': [1 / n]})\n"
        f"slider(draw, 'Strip.', data='toy', n=Knob('n', {values}))"
    )
    saved = new_output("display_data", {"text/plain": "[Slider] Strip. Made-up example."})
    return new_code_cell(source, execution_count=1, outputs=[saved])


def run_nbval(folder, notebooks, ci=""):
    shutil.copy(ROOT / "conftest.py", folder)
    for name, notebook in notebooks.items():
        nbformat.write(notebook, folder / f"{name}.ipynb")
    env = os.environ | {"CI": ci, "LAR_DATA": str(folder), "LAR_CACHE": str(folder)}
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-rA"]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True).stdout


def test_nbval_fails_on_changed_stripped_and_raising_chapters(tmp_path):
    cells = {
        "same": ("PASSED", printing("42\n")),
        "changed": ("FAILED", printing("41\n")),
        "emptied": ("FAILED", printing(None)),
        "stripped": ("FAILED", printing(None, count=None)),
        "slides": ("PASSED", sliding([1, 2, 3])),
        "raises_when_dragged": ("FAILED", sliding([1, 0, 3])),
    }
    report = run_nbval(tmp_path, {name: new_notebook(cells=[c]) for name, (_, c) in cells.items()})
    for name, (outcome, _) in cells.items():
        assert f"{outcome} {name}.ipynb" in report, report


def partly_real(last, condition="have('hapt')"):
    source = f"from lar_book import have\nprint(1)\nif {condition}:\n    print(2)\n{last}"
    saved = [new_output("stream", text="1\n2\n3\n")]
    return new_notebook(cells=[new_code_cell(source, execution_count=1, outputs=saved)])


def test_without_data_every_cell_runs_and_its_other_outputs_are_compared(tmp_path):
    cases = {
        "same": ("PASSED", partly_real("print(3)")),
        "changed": ("FAILED", partly_real("print(4)")),
        "raises": ("FAILED", partly_real("1 / 0")),
        "silent": ("FAILED", partly_real("print(3)", condition="False")),
    }
    report = run_nbval(tmp_path, {name: notebook for name, (_, notebook) in cases.items()})
    for name, (outcome, _) in cases.items():
        assert f"{outcome} {name}.ipynb" in report, report


@pytest.mark.parametrize(("ci", "outcome"), [("", "1 skipped"), ("true", "1 error")])
def test_a_test_without_its_data_is_skipped_except_in_ci(tmp_path, ci, outcome):
    test = "import pytest\n@pytest.mark.needs('hapt')\ndef test_real(): ...\n"
    (tmp_path / "test_real.py").write_text(test)
    report = run_nbval(tmp_path, {}, ci)
    assert outcome in report
    assert "needs hapt: run `make data`" in report


def exercise(condition, solution):
    check = f"from lar_book import Check\n@Check\ndef check(x):\n    assert {condition}\n"
    saved = [new_output("stream", text=f"{BLANK}\n")]
    starter = new_code_cell(f"{check}x = ...\ncheck(x)", execution_count=1, outputs=saved)
    starter.metadata.tags = ["exercise"]
    text = f"<details><summary>Solution</summary>\n\n```python\n{solution}\n```\n</details>"
    return new_notebook(cells=[starter, new_markdown_cell(text)])


def test_nbval_runs_each_solution_against_a_check_that_can_fail(tmp_path):
    cases = {"right": ("x == 4", "x = 4"), "wrong": ("x == 4", "x = 5"), "lax": ("True", "x = 4")}
    report = run_nbval(tmp_path, {name: exercise(*case) for name, case in cases.items()})
    for name in cases:
        assert f"PASSED {name}.ipynb::Cell 0" in report, report
        assert f"{'PASSED' if name == 'right' else 'FAILED'} {name}.ipynb::Solution 1" in report
