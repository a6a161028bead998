"""Open every page of the built site as a reader would."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from lar_book.site import MOVED_PAGES

ROOT = Path(__file__).parents[2]
TOC = (ROOT / "book" / "_toc.yml").read_text(encoding="utf-8")
PAGES = ["index", *re.findall(r"file: (\S+)", TOC)]
SCREENS = {
    f"{device}-{scheme}": {"viewport": {"width": width, "height": height}, "color_scheme": scheme}
    for device, width, height in [("desktop", 1366, 900), ("phone", 375, 740)]
    for scheme in ("light", "dark")
}

SETTLED = """() => [...document.querySelectorAll('.lar-figure')]
    .every(figure => figure.getAttribute('aria-busy') === 'false')"""
TYPESET = """() => [...document.querySelectorAll('article .math')]
    .every(maths => maths.querySelector('mjx-container'))"""
HAS_MARKS = """figure => [...figure.querySelectorAll('svg .role-mark > *')].some(mark => {
    const box = mark.getBoundingClientRect();
    return box.width + box.height > 2;
})"""
PICTURE = """figure => [...figure.querySelectorAll('svg .role-mark')]
    .map(marks => marks.innerHTML).join().replace(/url\\(#[^)]*\\)/g, '')"""
PROSE = """() => {
    const copy = document.querySelector('article').cloneNode(true);
    copy.querySelectorAll('pre, code, script, .math').forEach(node => node.remove());
    return copy.textContent;
}"""
WIDE_CELLS = """() => [...document.querySelectorAll('.cell_input pre')]
    .filter(cell => cell.scrollWidth > cell.clientWidth + 1).length"""


def becomes_true(page, condition, seconds):
    try:
        page.wait_for_function(condition, timeout=seconds * 1000)
    except BrowserTimeout:
        return False
    return True


def figure_faults(page, figure):
    caption = figure.locator("figcaption").text_content()[:50]
    if not figure.evaluate(HAS_MARKS):
        yield f"blank chart: {caption}"
    for control in figure.locator("input[type=range]").all():
        start, pictures = control.input_value(), {figure.evaluate(PICTURE)}
        for key in ("Home", "End"):
            control.press(key)
            page.wait_for_function(SETTLED)
            pictures.add(figure.evaluate(PICTURE))
            if not figure.evaluate(HAS_MARKS):
                yield f"blank chart after {key}: {caption}"
        if len(pictures) == 1:
            yield f"slider changes nothing: {caption}"
        control.fill(start)
        page.wait_for_function(SETTLED)


def faults(browser, site, name, screen, spoil=None, patience=30):
    """List what is wrong with a page. `spoil` edits its HTML on the way to the browser."""
    found = []

    def fetch(route):
        if not route.request.url.startswith(f"{site}/"):
            found.append(f"another host: {route.request.url}")
            route.abort()
        elif spoil and route.request.resource_type == "document":
            route.fulfill(content_type="text/html", body=spoil(route.fetch().text()))
        else:
            route.continue_()

    with browser.new_context(**SCREENS[screen]) as context:
        page = context.new_page()
        page.route("**/*", fetch)
        page.on("pageerror", lambda error: found.append(f"script error: {error}"))
        page.on("console", lambda m: m.type == "error" and found.append(f"console: {m.text}"))
        page.goto(f"{site}/{name}.html")
        page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        typeset = becomes_true(page, TYPESET, patience)
        broken = page.locator("mjx-merror, mjx-mtext[style*='red']").count()
        if not typeset or broken or re.search(r"\$|\\[a-z]{2}", page.evaluate(PROSE)):
            found.append("unrendered maths")
        if not becomes_true(page, SETTLED, patience):
            return [*found, "blank chart: never drawn"]
        for figure in page.locator(".lar-figure").all():
            found.extend(figure_faults(page, figure))
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            found.append("the page scrolls sideways")
        if screen.startswith("desktop") and page.evaluate(WIDE_CELLS):
            found.append("a cell scrolls sideways")
    return found


# Width decides the layout and the theme only the colours, so two screens meet all four cases.
@pytest.mark.parametrize("screen", ["desktop-light", "phone-dark"])
@pytest.mark.parametrize("name", PAGES)
def test_page_works(browser, site, name, screen):
    assert faults(browser, site, name, screen) == []


@pytest.mark.parametrize("name", [p for p in PAGES if (ROOT / "book" / f"{p}.ipynb").exists()])
def test_every_figure_of_a_chapter_reaches_its_page(name):
    saved = (ROOT / "book" / f"{name}.ipynb").read_text(encoding="utf-8")
    built = (ROOT / "_build" / "html" / f"{name}.html").read_text(encoding="utf-8")
    assert built.count('class="lar-figure"') == len(re.findall(r'"\[(Figure|Slider)\] ', saved))


def test_every_internal_link_leads_somewhere_and_no_page_is_heavy():
    site = ROOT / "_build" / "html"
    pages = {(site / f"{name}.html").resolve() for name in PAGES}
    texts = {page: page.read_text(encoding="utf-8") for page in pages}
    broken = []
    for page, text in texts.items():
        assert page.stat().st_size < 2_000_000, page
        for link in map(urlsplit, re.findall(r'<a [^>]*href="([^"]+)"', text)):
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            anchored = not link.fragment or f'id="{link.fragment}"' in texts.get(target, "")
            if not link.scheme and not (target.exists() and anchored):
                broken.append(f"{page.name}: {link.geturl()}")
    assert broken == []


def test_search_finds_a_chapter(browser, site):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{site}/search.html?q=dendrogram")
        expect(page.locator("#search-results a[href*='subclassing']").first).to_be_visible()


def test_an_old_link_into_the_api_reaches_its_entry(browser, site):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{site}/reference/lar_core.html#lar_core.Segmenter.fit")
        expect(page.locator("[id='lar_core.Segmenter.fit']")).to_be_in_viewport()


@pytest.mark.parametrize(("old", "new"), MOVED_PAGES.items())
def test_a_merged_page_forwards_its_readers(browser, site, old, new):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{site}/{old}.html")
        expect(page).to_have_url(f"{site}/{new}.html")


def test_the_menu_opens_on_a_phone(browser, site):
    with browser.new_context(**SCREENS["phone-dark"]) as context:
        page = context.new_page()
        page.goto(f"{site}/index.html")
        page.locator(".primary-toggle:visible").first.click()
        page.locator(".bd-sidebar-primary a", has_text="Quick start").click()
        expect(page).to_have_url(re.compile("quick_start"))


@pytest.mark.parametrize("screen", SCREENS)
def test_the_front_page_has_a_slider_on_its_first_screen(browser, site, screen):
    with browser.new_context(**SCREENS[screen]) as context:
        page = context.new_page()
        page.goto(f"{site}/index.html")
        expect(page.locator(".lar-controls input")).to_be_in_viewport()
        expect(page.locator(".lar-chart svg")).to_be_in_viewport()


def freeze_sliders(html):
    return re.sub(
        r'"charts":\[(.*?)\]\}</script>',
        lambda m: '"charts":[' + ",".join([re.match(r".*?\]\}", m[1])[0]] * 200) + "]}</script>",
        html,
    )


def append(extra):
    return lambda html: html.replace("</article>", f"{extra}</article>")


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda html: html.replace("_static/figures.js", "_static/doctools.js"), "blank chart"),
        (lambda html: re.sub(r'"tables":\[.*?\]', '"tables":[]', html), "blank chart"),
        (freeze_sliders, "slider changes nothing"),
        (append(r'<span class="math">\(\nosuchmacro\)</span>'), "unrendered maths"),
        (append("<p>$x^2$</p>"), "unrendered maths"),
        (append("<script>missing()</script>"), "script error"),
        (append('<img src="http://localhost/elsewhere.png">'), "another host"),
    ],
)
def test_the_checks_catch_a_spoilt_page(browser, site, spoil, fault):
    found = faults(browser, site, "foundations/hmm", "desktop-light", spoil, patience=8)
    assert any(fault in line for line in found), found
