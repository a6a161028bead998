import json
import re
from pathlib import Path

import pandas as pd
import pytest
from myst_parser.mdit_to_docutils.base import default_slugify
from scipy import stats

from lar_book.replicate import all_experiments
from lar_book.scorecard import drift, headlines, page, readme, rules
from lar_book.scorecard.rules import Basis, Claim, Finding, Verdict

HOLDS, DIRECTION, INCONCLUSIVE, FAILS, UNTESTED = Verdict
ZERO = pd.Series([0.0] * 4)
NOISE = pd.Series([-0.5, 0, 0, 0.5])  # its interval is ±0.65


def test_the_committed_page_is_the_generated_one():
    assert page.PATH.read_text(encoding="utf-8") == page.render(), "python -m lar_book.scorecard"


def test_the_committed_readme_is_the_generated_one():
    text = readme.PATH.read_text(encoding="utf-8")
    assert text == readme.render(text), "python -m lar_book.scorecard"
    assert readme.render(text.replace("| Ours |", "| Edited |")) == text
    with pytest.raises(ValueError, match="must hold"):
        readme.render(text.replace(readme.END, ""))


def cells(text):
    return [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("| ")][2:]


def readme_rows():
    text = readme.PATH.read_text(encoding="utf-8").split(readme.START)[1].split(readme.END)[0]
    return {
        (task, data): means
        for task, _, _, *columns in cells(text)
        for data, *means in zip(*(column.split("<br>") for column in columns), strict=True)
    }


def test_every_row_of_the_readme_is_on_the_page():
    text, rows = page.PATH.read_text(encoding="utf-8"), readme_rows()
    assert rows
    for (task, data), means in rows.items():
        section = text.split(f"**{task}: ")[1].split("\n\n")[1]
        (found,) = [row[1:4] for row in cells(section) if row[0] == data]
        assert [cell.split(" (")[0] for cell in found] == means


@pytest.mark.parametrize(
    ("task", "data", "column", "table", "rows", "metric"),
    [
        ("1. Long segments", "MMASH", 0, "long_visits_mmash", "split >= 0", "paper's recursion"),
        (
            "3. Online discovery",
            "as recorded",
            2,
            "hapt_discovery",
            "person > 15 and method == 'online'",
            "recognised",
        ),
        ("4. Isolated gestures", "UTD-MHAD", 1, "utd_minirocket", "person > 0", "accuracy"),
        (
            "4. Spotting, unseen wearer",
            "ActRecTut",
            2,
            "actrectut_spotting",
            "split == 'other person' and sensors == 'hand' and method == 'joint'",
            "mean F1",
        ),
    ],
)
def test_the_readme_gives_the_tables_means(task, data, column, table, rows, metric):
    mean = all_experiments()[table].recorded().query(rows)[metric].mean()
    assert readme_rows()[task, data][column].strip("*") == f"{mean:.1f}"


def test_a_headline_takes_the_strongest_of_the_others_and_shows_a_loss():
    row = headlines.row("", {}, {"weak": ZERO, "strong": ZERO + 9, "fair": ZERO + 5}, NOISE + 7)
    assert row.baseline.method == "strong"
    assert row.cells() == ["–", "**9.0**", "7.0"]
    assert row.lead() == "−2.0 [−2.6,&nbsp;−1.4]"
    with pytest.raises(ValueError, match="same folds"):
        headlines.row("", {"other folds": ZERO}, {}, ZERO[:3])


def test_every_link_reaches_one_heading_of_its_chapter():
    text = page.PATH.read_text(encoding="utf-8")
    links = set(re.findall(r"\]\((\.\./[\w/]+\.ipynb)#([^)]+)\)", text))
    assert links
    for chapter, slug in links:
        cells = json.loads((page.PATH.parent / chapter).read_text(encoding="utf-8"))["cells"]
        prose = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        slugs = [default_slugify(h) for h in re.findall(r"^#{1,3} (.+)$", prose, re.MULTILINE)]
        assert slugs.count(slug) == 1, f"{chapter}#{slug}"


@pytest.mark.parametrize(
    ("number", "figures", "tables"),
    [(1, 3, []), (2, 13, range(1, 8)), (3, 4, ["I", "II"]), (4, 10, range(1, 5))],
)
def test_every_numbered_figure_and_table_is_listed(number, figures, tables):
    paper = page.PAPERS[number - 1]
    places = {entry.place for entry in [*paper.claims(), *paper.FIGURES]}
    expected = {f"Figure {n + 1}" for n in range(figures)} | {f"Table {n}" for n in tables}
    assert {place for place in places if not place.startswith("Section")} == expected


def test_part_of_every_real_table_is_rerun():
    real = {name for name, e in all_experiments().items() if e.data.startswith("real")}
    assert real == {*drift.BY_CHAPTERS, *drift.BY_TESTS, *drift.NEEDS_ANOTHER_ENVIRONMENT}
    source = Path(__file__).with_name("test_drift.py").read_text(encoding="utf-8")
    assert set(re.findall(r"^def test_(\w+)", source, re.MULTILINE)) == set(drift.BY_TESTS)


@pytest.mark.parametrize(
    ("after", "paper", "verdict"),
    [
        ([3, 4, 4, 5], 8, HOLDS),
        ([3, 4, 4, 5], 8.2, DIRECTION),  # clear, but under half the paper's
        ([-6, 14, 4, 4], 4, INCONCLUSIVE),  # large, but not clear
        ([6, -14, -4, -4], 4, INCONCLUSIVE),  # the same doubt counts both ways
        ([-3, -4, -4, -5], 4, FAILS),
    ],
)
def test_a_gain(after, paper, verdict):
    assert rules.gain("", ZERO, pd.Series(after), paper).verdict is verdict


@pytest.mark.parametrize("shift", [1.5, 2.0, 2.1, 2.6])
def test_the_interval_and_the_test_agree_with_scipy(shift):
    after = pd.Series([-1.5, -0.5, 0.5, 1.5]) + shift
    interval = stats.ttest_rel(after, ZERO).confidence_interval()
    clear = interval.low > 0
    assert (rules.gain("", ZERO, after).verdict is HOLDS) == clear
    assert rules.gain("", ZERO, after).effect[3:5] == pytest.approx(interval)
    passes = stats.ttest_rel(after, ZERO, alternative="greater").pvalue < 0.05
    assert (rules.significant("", ZERO, after, 0.05).verdict is HOLDS) == passes


def test_a_gain_without_folds_is_inconclusive():
    assert rules.gain("x", 1.0, 9.0, 2)[:2] == ("x: 1.0 → 9.0 (+8.0, no interval)", INCONCLUSIVE)


def test_unmatched_folds_are_refused():
    with pytest.raises(ValueError, match="same folds"):
        rules.gain("", ZERO, ZERO[:3])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("shift", "verdict"), [(1.3, HOLDS), (1.4, INCONCLUSIVE), (2.6, INCONCLUSIVE), (2.7, FAILS)]
)
def test_little_difference_is_judged_by_its_interval(sign, shift, verdict):
    assert rules.same("", ZERO, NOISE + sign * shift).verdict is verdict


def test_a_score_is_judged_by_its_interval():
    levels = [rules.level("", NOISE + x, 90).verdict for x in (84.3, 84.4, 85.6, 85.7, 99)]
    assert levels == [FAILS, INCONCLUSIVE, INCONCLUSIVE, HOLDS, HOLDS]


@pytest.mark.parametrize("verdict", [HOLDS, DIRECTION, INCONCLUSIVE, FAILS])
def test_the_same_evidence_counts_both_ways(verdict):
    test, found = rules.Test("", "", ""), [Finding("", HOLDS), Finding("", verdict)]
    against = [Finding("", FAILS)]
    real = Claim("", "", simulated=against, real=found, beyond=against, test=test)
    assert (real.verdict, real.basis) == (verdict, Basis.REAL)
    alone = Claim("", "", simulated=found, beyond=against, test=test)
    assert (alone.verdict, alone.basis) == (verdict, Basis.SIMULATED)
    no_test = Claim("", "", simulated=found)
    assert (no_test.verdict, no_test.basis) == (UNTESTED, None)


@pytest.mark.parametrize("paper", page.PAPERS)
def test_no_real_comparison_is_left_out_of_a_verdict(paper):
    for claim in paper.claims():
        judged = any(finding.verdict is not UNTESTED for finding in claim.real)
        assert judged == (claim.basis is Basis.REAL), claim.title
