"""Every chapter numbers and captions what it shows, and folds the answers to its sliders."""

import re
from pathlib import Path

import nbformat
import pytest
import yaml

BOOK = Path(__file__).parents[1] / "book"
PARTS = yaml.safe_load((BOOK / "_toc.yml").read_text(encoding="utf-8"))["parts"]
NAMES = [chapter["file"] for part in PARTS if part.get("numbered") for chapter in part["chapters"]]
NUMBERED = {
    "Figure": r"^\[(?:Figure|Slider)\] (?:Figure ([\d.]+)\. )?",
    "Table": r"^\[Table\] (?:Table ([\d.]+)\. )?|^\*\*Table ([\d.]+)\.\*\*",
    "Equation": r"\\tag\{([^}]*)\}",
    "Definition": r"\*\*Definition ([\d.]+) \(",
    "Algorithm": r"\*\*Algorithm ([\d.]+) \(",
}
each_chapter = pytest.mark.parametrize("name", NAMES)


def cells(name):
    return nbformat.read(BOOK / f"{name}.ipynb", 4).cells


def shown(cell):
    if cell.cell_type == "markdown":
        return cell.source
    return "\n".join(out.get("text") or out.data["text/plain"] for out in cell.outputs)


@each_chapter
def test_figures_tables_equations_and_boxes_are_numbered_in_order(name):
    text, chapter = "\n".join(map(shown, cells(name))), NAMES.index(name) + 1
    for kind, pattern in NUMBERED.items():
        found = ["".join(m.groups("")) for m in re.finditer(pattern, text, re.MULTILINE)]
        assert found == [f"{chapter}.{n + 1}" for n in range(len(found))], kind
        cited = set(re.findall(rf"(?i){kind}s? \(?({chapter}\.\d+)", text))
        assert cited <= set(found), f"no such {kind}"


@each_chapter
def test_every_table_has_a_caption(name):
    for cell in cells(name):
        if cell.cell_type == "markdown":
            tables = re.findall(r"^\|[-:| ]+\|$", cell.source, re.MULTILINE)
            assert len(tables) == cell.source.count("**Table "), cell.source
        for out in cell.get("outputs", ()):
            bare = out.output_type == "execute_result" and "\n" in out.data["text/plain"]
            assert not bare or out.data["text/plain"].startswith("array("), cell.source


@each_chapter
def test_the_answer_to_a_prediction_is_folded(name):
    own = cells(name)
    for question, slider, answer in zip(own, own[1:], own[2:], strict=False):
        if "Predict, then drag" in question.source:
            assert "[Slider]" in shown(slider), question.source
            assert answer.source.startswith("<details>"), answer.source


@each_chapter
def test_a_cell_on_show_that_asserts_also_shows_something(name):
    for cell in cells(name):
        if cell.cell_type == "code" and not cell.metadata.get("tags"):
            assert cell.outputs or not re.search("^assert ", cell.source, re.M), cell.source
