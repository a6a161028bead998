"""How pytest treats chapters, and tests that need a public data set."""

import itertools
import os
from collections import defaultdict
from functools import partial

import pytest
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell, IPyNbFile

from data_generators import is_available
from lar_book import mode
from lar_book.exercises import solution_tests
from lar_book.figures import MISSING
from lar_book.specs import VEGA_LITE_MIME

collect_ignore = ["book/lar_book/networks.py"]  # needs PyTorch: `make baselines` runs it


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*names): loads these public data sets")
    mode.enter("check")


def pytest_collectstart(collector):
    if isinstance(collector, IPyNbFile):
        collector.skip_compare += (VEGA_LITE_MIME, "text/html")


def with_solutions(items):
    """Follow each notebook's cells by its solutions, which its own kernel then runs."""
    for parent, own in itertools.groupby(items, lambda item: item.parent):
        yield from own
        if isinstance(parent, IPyNbFile):
            apart = parent.config.rootpath / "book/solutions" / f"{parent.path.parent.name}.md"
            text = apart.read_text(encoding="utf-8") if parent.path.stem == "assignment" else ""
            for number, code in enumerate(solution_tests(parent.nb, text), 1):
                cell, lax = new_code_cell(code, execution_count=1), defaultdict(bool)
                name = f"Solution {number}"
                yield IPyNbCell.from_parent(parent, name=name, cell_num=0, cell=cell, options=lax)


def lines_of(outputs):
    texts = (out.get("text") or out.get("data", {}).get("text/plain", "") for out in outputs)
    return [line for text in texts for line in text.splitlines()]


def compare_without_data(cell, fresh, saved):
    """Let a cell that reports a missing data set leave saved lines out, but change none."""
    rest = [out for out in fresh if MISSING not in out.get("data", {}).get("text/html", "")]
    if len(rest) == len(fresh):
        return IPyNbCell.compare_outputs(cell, fresh, saved)
    expected = iter(lines_of(saved))
    changed = next((line for line in lines_of(rest) if line not in expected), None)
    cell.comparison_traceback = [f"this line is not among the saved ones: {changed!r}"]
    return changed is None


def pytest_collection_modifyitems(items):
    items[:] = with_solutions(items)
    for item in items:
        needs = [name for mark in item.iter_markers("needs") for name in mark.args]
        if isinstance(item, IPyNbCell):
            item.compare_outputs = partial(compare_without_data, item)
        if missing := [name for name in needs if not is_available(name)]:
            reason = f"needs {', '.join(missing)}: run `make data` or set LAR_DATA"
            item.add_marker(pytest.mark.skip(reason=reason))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if isinstance(item.parent, IPyNbFile) and report.when == "call" and report.passed:
        cell = item.cell
        if cell.source.strip() and cell.execution_count is None:  # nbval then compares nothing
            report.outcome = "failed"
            report.longrepr = "no saved output to compare: python -m lar_book.refresh NOTEBOOK"
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"nothing may be skipped in CI: {report.longrepr}"
    return report
