"""The file that `make pdf` wrote."""

import re

import pytest
from pypdf import PdfReader

from lar_book.contents import chapters
from lar_book.pdf import ORIGIN, SITE
from lar_book.site import PDF


@pytest.fixture(scope="module")
def book():
    return PdfReader(SITE / PDF)


def bookmarks(book, items=None):
    for item in book.outline if items is None else items:
        if isinstance(item, list):
            yield from bookmarks(book, item)
        else:
            yield item.title, book.get_destination_page_number(item)


def squeezed(text):
    return re.sub(r"[\W_]", "", text).replace("ﬁ", "fi").replace("ﬂ", "fl")


def test_contents_bookmarks_and_page_numbers_agree(book):
    places = dict(bookmarks(book))
    contents = squeezed("".join(page.extract_text() for page in book.pages[1:4]))
    for chapter in chapters():
        (title,) = (
            t for t in places if squeezed(t) == squeezed(f"{chapter.number}{chapter.title}")
        )
        assert squeezed(f"{title}{places[title] + 1}") in contents
        text = squeezed(book.pages[places[title]].extract_text())
        assert text.startswith(squeezed(f"{places[title] + 1}{title}"))


def test_a_chapter_has_its_figures_and_maths_and_its_solutions_apart(book):
    marks = list(bookmarks(book))
    start = next(i for i, (title, _) in enumerate(marks) if title.startswith("4. Hidden"))
    solutions = next(page for title, page in marks[start:] if title == "Solutions")
    text = "".join(page.extract_text() for page in book.pages[marks[start][1] : solutions])
    assert "Figure 4.1." in text and "def viterbi" in text
    assert not re.search(r"charts\.|\\begin|Solution", text)


def test_links_stay_inside_and_the_front_page_offers_it(book):
    links = [link.get_object() for page in book.pages for link in page.get("/Annots", ())]
    assert sum("/Dest" in link for link in links) > len(chapters())
    assert not any(ORIGIN in link.get("/A", {}).get("/URI", "") for link in links)
    assert f'href="{PDF}"' in (SITE / "index.html").read_text(encoding="utf-8")
