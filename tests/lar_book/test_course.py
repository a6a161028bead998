import pytest

from lar_book import course
from lar_book.contents import Chapter, chapters


def test_the_committed_pages_are_the_generated_ones():
    fix = "python -m lar_book.course"
    assert course.TEACHING.read_text(encoding="utf-8") == course.teaching(), fix
    assert course.INDEX.read_text(encoding="utf-8") == course.subject_index(), fix


def test_the_long_course_reads_every_chapter_once_but_the_project():
    read = [course.find(name) for week in course.TWELVE_WEEKS for name in week.reading.split()]
    assert sorted([*read, course.find("recording")]) == chapters()


@pytest.mark.parametrize("weeks", [course.TWELVE_WEEKS, course.FOUR_WEEKS], ids=len)
def test_a_plan_reads_nothing_before_what_it_builds_on(weeks):
    read = [course.find(name) for week in weeks for name in week.reading.split()]
    for i, chapter in enumerate(read):
        assert [c.name for c in course.builds_on(chapter) if c not in read[:i]] == [], chapter.name


def test_every_chapter_but_the_first_and_the_openers_builds_on_earlier_ones():
    for chapter in chapters()[1:]:
        needs = course.builds_on(chapter)
        assert needs or chapter.name.endswith("about"), chapter.name
        assert all(need.number < chapter.number for need in needs), chapter.name


def test_a_term_is_indexed_under_the_heading_above_it():
    prose = "# A\n***path***\n```\n# code\n```\n## B\n> **Definition 1.1 (prior; odds).** x"
    found = list(course.terms(Chapter(1, "", "", "A", prose)))
    assert found == [("path", "A"), ("prior", "B"), ("odds", "B")]


@pytest.mark.parametrize(
    "term",
    [
        "backpointer",
        "calibration",
        "conditional independence",
        "cross-validation",
        "dynamic programming",
        "hyperparameter",
        "Laplace smoothing",
        "Nyquist frequency",
        "transition matrix",
        "vector quantisation",
    ],
)
def test_the_standard_terms_are_defined(term):
    assert f"\n- {term}: " in course.subject_index()
