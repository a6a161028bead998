"""Lay the scorecard out as MyST Markdown."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..figures import for_site
from ..site import figure_html
from ..specs import SITE_MIME
from . import drift, errata, paper_1, paper_2, paper_3, paper_4, rules
from .comparisons import comparisons
from .headlines import RULE, Task
from .picture import CAPTION, main_claims
from .rules import Basis, Claim, Figure, Finding, Verdict

PATH = Path(__file__).parents[2] / "reference" / "scorecard.md"
PAPERS = (paper_1, paper_2, paper_3, paper_4)
COLOURS = {
    Verdict.HOLDS: "success",
    Verdict.DIRECTION: "warning",
    Verdict.INCONCLUSIVE: "secondary",
    Verdict.FAILS: "danger",
    Verdict.UNTESTED: "light",
}
BASES = {
    Basis.REAL: "**Replications on real data**",
    Basis.SIMULATED: "Simulations",
    Basis.CHECK: "Checks of definitions",
    None: "None",
}
OPENING = """\
<!-- Written by `python -m lar_book.scorecard`. Edit book/lar_book/scorecard, not this file. -->

# Replication scorecard

Which claims of the [four papers](bibliography.md) come back when we rebuild them? Only paper 3's
data were available. For the others we test each claim on different real data, as close to the
paper's conditions as we could find. "Does not hold" then means that the claim did not carry over,
and not that the authors misreported their own recordings."""
READING = """\
Open a claim to see its evidence. Scores are in per cent and differences in points. A ± is a
standard deviation, and "a → b (+c [d, e])" gives two means, their paired difference and its 95%
interval. Every figure of ours is computed, nearly always from the tables in `book/results`, and
every verdict follows from [one set of rules](#the-rules)."""
IMPROVEMENTS = """\
Each task is numbered by its paper. The last column is our paired difference from the better of the
other two, with its 95% interval. The README repeats the main rows, and leaves out further
conditions and refinements. [Where HMMs stand](../benchmark/where_hmms_stand.ipynb) has stronger
baselines for the tasks with labels, neural networks among them."""
DRIFT = """\
A test fails if this page differs from what the recorded tables give. The tables themselves are
held to the code by `make test`, which reruns the following parts of the real-data ones and fails
if they have moved. Continuous integration runs it with all the data sets, and may skip nothing."""

NOT_RERUN = """\
Everything else in those tables is recomputed only by `make replicate`, which then rewrites this
page: the other folds, streams and methods (HAPT's primitives among them), paper 4's feature
selection on UTD-MHAD, and the inner searches behind the recorded settings. The rest of the
benchmark, and MiniRocket on UTD-MHAD, are recomputed only by `make baselines`."""


def link(target: str, text: str = "") -> str:
    """Turn "part/chapter#Heading" into a link to that section, or "part/chapter" to a chapter.

    Examples
    --------
    >>> link("wristwatch/days#How many primitives?", "See")
    '[See](../wristwatch/days.ipynb#how-many-primitives)'
    """
    chapter, _, heading = target.partition("#")
    if not heading:
        return f"[{text}](../{chapter}.ipynb)"
    slug = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    return f"[{text or heading}](../{chapter}.ipynb#{slug})"


def render() -> str:
    """Return the whole page."""
    claims = [paper.claims() for paper in PAPERS]
    picture = figure_html(for_site(lambda: main_claims(claims), CAPTION, {})[SITE_MIME])
    parts = [OPENING, "## The main claims", f"```{{raw}} html\n{picture}\n```"]
    parts += ["## Summary", *_counts(claims), READING]
    for paper, own in zip(PAPERS, claims, strict=True):
        parts += [f"## {paper.TITLE}", paper.DATA, *map(_claim, own), _figures(paper.FIGURES)]
    parts += ["## Our improvements", RULE, IMPROVEMENTS]
    parts += [*map(_comparison, comparisons()), "## The rules", rules.TEXT, "## Errata and choices"]
    slips, silences = "Slips in the papers, and weak points", "Where the papers are silent"
    parts.append(_folded(slips, _points(errata.ERRATA, "In the paper", "Here")))
    parts.append(_folded(silences, _points(errata.CHOICES, "Not given", "Our choice")))
    parts += ["## What is rerun", DRIFT, _folded("The parts", _reruns()), NOT_RERUN]
    return "\n\n".join(parts) + "\n"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Lay out a Markdown table."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _folded(title: str, body: str) -> str:
    return f":::{{dropdown}} {title}\n:class-container: lar-claim\n\n{body}\n:::"


def _badge(claim: Claim) -> str:
    badge = f"{{bdg-{COLOURS[claim.verdict]}}}`{claim.verdict.value}`"
    return badge + (
        f" *{claim.basis.value}*" if claim.basis in (Basis.SIMULATED, Basis.CHECK) else ""
    )


def _counts(claims: Sequence[Sequence[Claim]]) -> list[str]:
    rows = []
    for basis, name in BASES.items():
        for verdict in Verdict:
            counts = [sum((c.basis, c.verdict) == (basis, verdict) for c in own) for own in claims]
            if any(counts):
                rows.append([name, verdict.value, *map(str, counts)])
                name = ""
    return [
        table(["Evidence", "Verdict", *(f"Paper {n + 1}" for n in range(len(claims)))], rows),
        "Only the first group replicates anything. The claims differ in weight, and some share "
        "their evidence, so the counts are no ranking of the papers.",
    ]


def _findings(findings: Sequence[Finding]) -> str:
    """Run plain scores together, and give each comparison a line."""
    texts = [finding.text for finding in findings]
    if len(texts) > 1 and any("→" in text for text in texts):
        return "".join(f"\n  - {text}" for text in texts)
    return " " + "; ".join(texts)


def _evidence(claim: Claim) -> list[str]:
    lines = [f"*Paper:* {claim.paper}"] if claim.paper else []
    if claim.test:
        lines += [f"*In its words:* “{claim.test.words}”", f"*Metric:* {claim.test.metric}"]
        lines.append(f"**Decided by {claim.test.data}:**{_findings(claim.deciding)}")
    sources = {
        "Checked": claim.exact,
        "Real, not counted": claim.real,
        "Simulated, not counted": claim.simulated,
        "Also measured, not counted": claim.beyond,
    }
    for name, found in sources.items():
        if found and not (claim.test and found is claim.deciding):
            lines.append(f"*{name}:*{_findings(found)}")
    return lines


def _claim(claim: Claim) -> str:
    where = f"{claim.place} of the paper."
    if claim.link:
        where += f" {link(claim.link, 'See it rebuilt')}."
    evidence = "\n".join(f"- {line}" for line in _evidence(claim))
    body = "\n\n".join(filter(None, [evidence, claim.note, where]))
    return _folded(f"{claim.title} {_badge(claim)}", body)


def _figures(figures: Sequence[Figure]) -> str:
    rows = [[f.place, f.title, link(f.link) if f.link else "not rebuilt"] for f in figures]
    return _folded("Its other figures and tables", table(["Paper", "Shows", "Here"], rows))


def _comparison(task: Task) -> str:
    rows = []
    for row in task.rows:
        *others, ours = row.cells()
        named = zip(others, (row.paper, row.baseline), strict=True)
        cells = [f"{mean} ({score.method})" if score else mean for mean, score in named]
        rows.append([row.data, *cells, ours, row.lead()])
    head = f"**{task.task}: {link(task.link, task.method)}.** The metric is {task.metric}."
    header = ["Data", "Paper's best", "Best baseline", "Ours", "Difference"]
    return f"{head} {task.text}\n\n{table(header, rows)}"


def _points(points: dict[int, list[errata.Row]], first: str, second: str) -> str:
    rows = [
        [f"**Paper {number}.** {point}", link(target, answer)]
        for number, own in points.items()
        for point, answer, target in own
    ]
    return table([first, second], rows)


def _reruns() -> str:
    rows = [[f"`{name}`", link(*where)] for name, where in drift.BY_CHAPTERS.items()]
    rows += [[f"`{name}`", part] for name, part in drift.BY_TESTS.items()]
    note = "A linked part is rerun by that chapter, and the rest by `tests/lar_book/test_drift.py`."
    return f"{table(['Table', 'Part that is rerun'], sorted(rows))}\n\n{note}"
