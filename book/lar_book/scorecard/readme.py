"""Write the README's results, which are a selection of the scorecard's."""

from .comparisons import comparisons, costs
from .headlines import RULE
from .page import PATH as PAGE
from .page import table

PATH = PAGE.parents[2] / "README.md"
START = "<!-- results: written by `python -m lar_book.scorecard` -->"
END = "<!-- end of results -->"


def results() -> str:
    """Return the rule, a table with a row for each main task, and what the scores do not show."""
    rows = []
    for task in comparisons():
        if main := [row for row in task.rows if not row.detail]:
            columns = zip(*([row.data, *row.cells()] for row in main), strict=True)
            rows.append([task.task, task.method, task.metric, *map("<br>".join, columns)])
    header = [
        "Paper, task",
        "Our method",
        "Metric",
        "Data",
        "Paper's best",
        "Best baseline",
        "Ours",
    ]
    return "\n\n".join([RULE, table(header, rows), "\n".join(f"- {cost}" for cost in costs())])


def render(text: str) -> str:
    """Return the README's ``text`` with the part between its markers rewritten."""
    before, start, rest = text.partition(START)
    _, end, after = rest.partition(END)
    if not (start and end):
        raise ValueError(f"The README must hold {START} and then {END}.")
    return f"{before}{START}\n\n{results()}\n\n{END}{after}"
