"""Print the built site as one PDF, with contents, bookmarks and page numbers: ``make pdf``."""

import html
import io
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

import yaml  # type: ignore[import-untyped]
from playwright.sync_api import Page, Playwright, Route, sync_playwright
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, NameObject
from tqdm.auto import tqdm

from .contents import BOOK, slug
from .site import PDF, link_to_pdf

SITE = BOOK.parent / "_build" / "html"
ORIGIN = "http://book.localhost"  # answered from the folder, so no server is needed
STATIC = Path(__file__).with_name("static")
PAPER: dict[str, Any] = {"format": "A4", "print_background": True}
MARGINS: Any = {"top": "18mm", "bottom": "20mm", "left": "18mm", "right": "18mm"}
DRAWN = """() => document.fonts.status === 'loaded'
    && [...document.querySelectorAll('.lar-figure')].every(f => f.ariaBusy === 'false')
    && [...document.querySelectorAll('article .math')].every(m => m.querySelector('mjx-container'))
"""


class Printed(NamedTuple):
    """One page of the site as a PDF, with the title and page (from 0) of each of its sections."""

    part: str
    name: str
    title: str
    sections: list[tuple[str, int]]
    pdf: PdfReader


def launch(playwright: Playwright) -> Any:
    """Start the Chromium that is on PATH, or that CHROMIUM names."""
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        raise FileNotFoundError("install Chromium, or set CHROMIUM to its path")
    return playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


def site_pages() -> Iterator[tuple[str, str]]:
    """Yield the part and name of every page of the site, in order."""
    toc = yaml.safe_load((BOOK / "_toc.yml").read_text(encoding="utf-8"))
    yield "", toc["root"]
    for part in toc["parts"]:
        for chapter in part["chapters"]:
            for entry in [chapter, *chapter.get("sections", ())]:
                yield part["caption"], entry["file"]


def print_page(page: Page, part: str, name: str) -> Printed:
    """Lay one page of the site out for paper, wait for its charts and maths, and print it."""
    page.goto(f"{ORIGIN}/{name}.html")
    page.add_style_tag(path=STATIC / "print.css")
    page.wait_for_function(DRAWN)
    title, *sections = page.evaluate((STATIC / "print.js").read_text(encoding="utf-8"))
    page.wait_for_function(DRAWN)
    pdf = PdfReader(io.BytesIO(page.pdf(**PAPER, margin=MARGINS)))
    places = [pdf.named_destinations[f"/print-{i + 1}"] for i in range(len(sections))]
    pages = [pdf.get_destination_page_number(place) or 0 for place in places]
    return Printed(part, name, title, list(zip(sections, pages, strict=True)), pdf)


def print_html(page: Page, body: str, **options: Any) -> PdfReader:
    """Print a piece of HTML."""
    style = (STATIC / "print.css").read_text(encoding="utf-8")
    page.goto("about:blank")
    page.set_content(f'<style>{style}</style><body class="lar-front">{body}</body>')
    return PdfReader(io.BytesIO(page.pdf(**PAPER, margin=MARGINS, **options)))


def front_matter(printed: list[Printed], offset: int) -> str:
    """Return the title page and contents, for chapters that begin after ``offset`` pages."""
    lines, part = [f"<h1>{html.escape(printed[0].title)}</h1><h2>Contents</h2>"], ""
    for own in printed:
        if own.part != part:
            lines.append(f"<h3>{html.escape(part := own.part)}</h3>")
        title = html.escape(own.title if own.part else "Introduction")
        lines.append(f'<a href="{ORIGIN}/{own.name}.html">{title}<i></i>{offset + 1}</a>')
        offset += len(own.pdf.pages)
    return "".join(lines)


def bind(page: Page, printed: list[Printed]) -> PdfWriter:
    """Join the printed pages behind their contents, and add bookmarks, links and page numbers."""
    book, length = PdfWriter(), len(print_html(page, front_matter(printed, 0)).pages)
    book.append(print_html(page, front_matter(printed, length)))
    book.add_outline_item(title="Contents", page_number=1)
    targets: dict[tuple[str, str], int] = {}
    parts: dict[str, Any] = {"": None}
    for own in printed:
        first = targets[own.name, ""] = len(book.pages)
        for sheet in own.pdf.pages:
            book.add_page(sheet)
        if own.part not in parts:
            parts[own.part] = book.add_outline_item(title=own.part, page_number=first)
        title = own.title if own.part else "Introduction"
        chapter = book.add_outline_item(
            title=title, page_number=first, parent=parts[own.part], is_open=False
        )
        for section, number in own.sections:
            book.add_outline_item(title=section, page_number=first + number, parent=chapter)
            targets[own.name, slug(section)] = first + number
    point_links_inside(book, targets)
    footer = '<div style="width:100%;text-align:center;font-size:9px" class="pageNumber"></div>'
    numbers = print_html(
        page,
        '<p style="break-after: page">&nbsp;</p>' * len(book.pages),
        display_header_footer=True,
        header_template="<i></i>",
        footer_template=footer,
    )
    for sheet, overlay in zip(book.pages[1:], numbers.pages[1:], strict=True):
        sheet.merge_page(overlay, over=False)
        sheet.compress_content_streams()
    book.add_metadata({"/Title": printed[0].title})
    book.compress_identical_objects()
    return book


def point_links_inside(book: PdfWriter, targets: dict[tuple[str, str], int]) -> None:
    """Turn each link to the site into one to a page of the PDF, or drop it if there is none."""
    for sheet in book.pages:
        kept = ArrayObject()
        for reference in sheet.get("/Annots", ()):
            link = reference.get_object()
            address = str(link.get("/A", {}).get("/URI", ""))
            if address.startswith(ORIGIN):
                url = urlsplit(address)
                name = re.sub(r"^/|\.html$", "", url.path)
                number = targets.get((name, unquote(url.fragment)), targets.get((name, "")))
                if number is None:
                    continue
                del link["/A"]
                place = [book.pages[number].indirect_reference, NameObject("/Fit")]
                link[NameObject("/Dest")] = ArrayObject(place)
            if address:
                kept.append(reference)
        sheet[NameObject("/Annots")] = kept


def _answer(route: Route) -> None:
    path = SITE / unquote(urlsplit(route.request.url).path).lstrip("/")
    if route.request.url.startswith(ORIGIN) and path.is_file():
        route.fulfill(path=path)
    else:
        route.abort()


def main() -> None:
    """Write the PDF into the site, and link to it from the front page."""
    with sync_playwright() as playwright:
        size = {"width": 658, "height": 900}  # the width of A4 less the margins
        page = launch(playwright).new_page(viewport=size, color_scheme="light")
        page.set_default_timeout(120_000)
        page.route("**/*", _answer)
        page.emulate_media(media="print")
        printed = [print_page(page, *entry) for entry in tqdm(list(site_pages()), desc="pages")]
        book = bind(page, printed)
    book.write(SITE / PDF)
    link_to_pdf(SITE)
    print(f"{SITE / PDF}: {len(book.pages)} pages")


if __name__ == "__main__":
    main()
