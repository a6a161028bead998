"""Write the teachers' page and the subject index: ``python -m lar_book.course``."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .contents import BOOK, Chapter, chapters, slug

TEACHING, INDEX = (BOOK / "reference" / f"{name}.md" for name in ("teaching", "subject_index"))
NOTICE = (
    "<!-- Written by `python -m lar_book.course`. Edit book/lar_book/course.py or a chapter. -->"
)
_TERM = re.compile(r"\*\*\*(.+?)\*\*\*|\*\*(?:Definition|Algorithm) [\d.]+ \((.+?)\)\.\*\*", re.S)


class Week(NamedTuple):
    """A week's topic, what students can do after it, and its chapters by file name."""

    topic: str
    outcome: str
    reading: str


TWELVE_WEEKS = [
    Week(
        "The task, and Markov chains",
        "Score a timeline against a baseline; compute forecasts, durations and the stationary "
        "distribution of a chain.",
        "quick_start markov_chains",
    ),
    Week(
        "Likelihood and decoding",
        "State the assumptions of an HMM; derive the forward and Viterbi algorithms, and run them "
        "by hand.",
        "likelihood hmm",
    ),
    Week(
        "Smoothing and estimation",
        "Tell filtering from smoothing; derive the forward-backward algorithm; estimate an HMM by "
        "maximum likelihood, with Laplace smoothing.",
        "smoothing counting",
    ),
    Week(
        "From signals to emissions",
        "Compute window and spectral features; model them by vector quantisation, Gaussians or a "
        "classifier.",
        "primitives spectra classifiers foundations/assignment",
    ),
    Week(
        "Minimum durations",
        "Add a constraint to the Viterbi algorithm; show by a counterexample that a greedy "
        "recursion is not optimal; compare decoders by a paired test.",
        "min_duration/about trellis optimal simulated_runs long_visits",
    ),
    Week(
        "Calibration and durations",
        "Tune the frame weight by cross-validation; check calibration; decode with explicit "
        "duration distributions.",
        "frame_worth durations min_duration/assignment",
    ),
    Week(
        "Conditional random fields",
        "Write an HMM as a linear-chain CRF, and learn its weights; choose scores for imbalanced "
        "classes.",
        "wristwatch/about days crf",
    ),
    Week(
        "Whole days",
        "Split a class by clustering; test a published claim on real data, against fair baselines.",
        "subclassing real_days wristwatch/assignment",
    ),
    Week(
        "Learning without labels",
        "Derive the Baum-Welch algorithm; detect a change from log-likelihoods; grow a dictionary "
        "of activities.",
        "incremental/about baum_welch change dictionary",
    ),
    Week(
        "Replication and discovery",
        "Explain why a result may not replicate; score discovered activities against labels.",
        "sbhar robust no_diary incremental/assignment",
    ),
    Week(
        "Classifying and spotting gestures",
        "Classify sequences with one HMM per class; measure selection bias; model the null class.",
        "spotting/about one_hmm_each selection spotting real_gestures",
    ),
    Week(
        "Deployment, and the alternatives",
        "Adapt to an unseen wearer; decode at a fixed lag; say when an HMM is the right tool.",
        "new_wearer live where_hmms_stand spotting/assignment",
    ),
]
FOUR_WEEKS = [
    TWELVE_WEEKS[0]._replace(
        outcome="Score a timeline against a baseline; define a Markov chain and an HMM; derive the "
        "forward algorithm.",
        reading="quick_start markov_chains likelihood",
    ),
    Week(
        "Inference and estimation",
        "Derive the Viterbi and forward-backward algorithms; estimate an HMM from labels.",
        "hmm smoothing counting",
    ),
    TWELVE_WEEKS[3],
    Week(
        "HMMs in practice",
        "Decode with minimum durations; tune and calibrate a hybrid HMM; compare it with other "
        "methods.",
        "trellis optimal simulated_runs frame_worth where_hmms_stand",
    ),
]

OPENING = """\
# Teaching with this book

This page has two course plans, what each chapter depends on, and a marking rubric for each
assignment. A chapter takes a student about an hour with its exercises, and an assignment two or
three hours.

## Prerequisites

- **Python:** NumPy arrays and broadcasting; pandas tables (selecting, grouping); and scikit-learn's
  `fit` and `predict`. Students need to have met a classifier and k-means.
- **Probability:** conditional probability, Bayes' rule, expectation and the Gaussian distribution.
  The [refresher](probability.md) covers what the book uses.
- **Other mathematics:** logarithms and matrix products. Eigenvectors and derivatives appear in a
  few places.

Students need not have met a hidden Markov model or any signal processing. They can run the chapters
with `make lab`, or on Binder from the launch button of a published copy. The assignments need no
download beyond the installation."""
ASSIGNMENTS = """\
## Assignments and marking

Each task has a check, which compares an answer with values or properties and does not contain the
solution. **The solutions are not on the site, but they are in every clone of the project**, in
`book/solutions/`, and in its history. So either hand out the notebook alone, or treat the checks as
practice and mark the explanations. The exercises inside a chapter have folded solutions."""


def link(chapter: Chapter, text: str = "") -> str:
    """Link from a reference page to a chapter."""
    return f"[{text or f'{chapter.number}. {chapter.title}'}](../{chapter.name}.ipynb)"


def find(name: str) -> Chapter:
    """Return the one chapter whose path ends in ``name``."""
    (found,) = (chapter for chapter in chapters() if f"/{chapter.name}".endswith(f"/{name}"))
    return found


def builds_on(chapter: Chapter) -> list[Chapter]:
    """Return the chapters that its opening says it builds on."""
    line = re.search(r"\*Builds on (.+?)\*(?:\n|$)", chapter.prose, re.S)
    targets = re.findall(r"\]\(([\w./]+)\.ipynb", line[1]) if line else []
    paths = ((BOOK / chapter.name).parent.joinpath(target).resolve() for target in targets)
    return [find(path.relative_to(BOOK.resolve()).as_posix()) for path in paths]


def _plan(title: str, weeks: list[Week]) -> Iterator[str]:
    yield f"## {title}"
    for number, week in enumerate(weeks, 1):
        reading = "; ".join(link(find(name)) for name in week.reading.split())
        yield f"Week {number}: {week.topic}\n: *Outcomes.* {week.outcome}"
        yield f"  *Reading.* {reading}."


def teaching() -> str:
    """Return the teachers' page."""
    parts = [NOTICE, OPENING, *_plan("A twelve-week course", TWELVE_WEEKS)]
    parts.append(f"{link(find('recording'))} is a starting point for a final project.")
    parts += _plan("A four-week module", FOUR_WEEKS)
    rows = [
        f"| {link(chapter)} | {', '.join(link(c, str(c.number)) for c in needs)} |"
        for chapter in chapters()
        if (needs := builds_on(chapter))
    ]
    parts += ["## What each chapter depends on", "Each row lists only direct dependencies."]
    parts += ["\n".join(["| Chapter | Builds on |", "|---|---|", *rows]), ASSIGNMENTS]
    for chapter in chapters():
        if (path := Path(chapter.name)).name == "assignment":
            solutions = (BOOK / "solutions" / f"{path.parent}.md").read_text(encoding="utf-8")
            rubric = solutions.split("## Marking rubric")[1].strip()
            parts += [f"### {chapter.part}", f"{link(chapter)}.", rubric]
    return "\n\n".join(parts) + "\n"


def terms(chapter: Chapter) -> Iterator[tuple[str, str]]:
    """Yield each term that a chapter defines, with the heading above it."""
    prose = re.sub(r"```.*?```", "", chapter.prose, flags=re.S)
    _, *sections = re.split(r"^#{1,3} (.+)$", prose, flags=re.M)
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        for term, names in _TERM.findall(text):
            for each in (term or names).split(";"):
                yield " ".join(each.replace("\n>", " ").split()), heading


def subject_index() -> str:
    """Return the index: each term, with a link to each section that defines it."""
    places: dict[str, dict[int, str]] = {}
    spelling: dict[str, str] = {}
    for chapter in chapters():
        for term, heading in terms(chapter):
            key = re.sub(r"[-–$\\]", " ", term.casefold()).strip()
            spelling.setdefault(key, term)
            place = f"[{chapter.number}, {heading}](../{chapter.name}.ipynb#{slug(heading)})"
            places.setdefault(key, {}).setdefault(chapter.number, place)
    lines = [NOTICE, "", "# Subject index", ""]
    lines.append(
        "Each term links to the chapter and section that define it. Symbols are under "
        "[Notation](notation.md)."
    )
    letter = ""
    for key in sorted(places):
        if key[0].upper() != letter:
            lines += ["", f"**{(letter := key[0].upper())}**", ""]
        lines.append(f"- {spelling[key]}: {'; '.join(places[key].values())}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for page, text in (TEACHING, teaching()), (INDEX, subject_index()):
        page.write_text(text, encoding="utf-8", newline="\n")
