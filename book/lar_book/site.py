"""The Sphinx extension that puts the figures on the static site, with nothing from other hosts."""

import html
import json
import os
from pathlib import Path
from typing import Any

import vl_convert
from docutils import nodes
from myst_nb.core.render import MimeData, MimeRenderPlugin, NbElementRenderer, load_mime_renders
from sphinx.application import Sphinx
from sphinx.config import Config

from . import mode
from .specs import SITE_MIME

# The nearest to JupyterLab's, so that a chart which needs a newer one fails the browser tests.
_VEGA_LITE = "5.8"
PDF = "book.pdf"
MOVED_PAGES = {"wristwatch/experiments": "wristwatch/subclassing"}


class FigureRenderer(MimeRenderPlugin):
    """Write a figure's data into the page, for ``static/figures.js`` to draw."""

    mime_priority_overrides = [("html", SITE_MIME, 1)]

    @staticmethod
    def handle_mime(
        renderer: NbElementRenderer, data: MimeData, inline: bool
    ) -> list[nodes.Element] | None:
        """Return the figure's HTML, or None for any other kind of output."""
        if data.mime_type != SITE_MIME:
            return None
        return [nodes.raw("", figure_html(data.content), format="html")]


def figure_html(figure: Any) -> str:
    """Return the ``<figure>`` element for one output of `show` or `slider`."""
    # With "<" escaped, no label can close the script element.
    payload = json.dumps(figure, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return (
        f'<figure class="lar-figure"><script type="application/json">{payload}</script>'
        '<div class="lar-controls"></div><div class="lar-chart"></div>'
        f"<figcaption>{html.escape(figure['caption'])}</figcaption></figure>"
    )


def add_launch_buttons(config: Config) -> None:
    """Link to the repository and to Binder, if LAR_BOOK_REPOSITORY or _config.yml names one."""
    options = config.html_theme_options
    if address := os.environ.get("LAR_BOOK_REPOSITORY") or options.get("repository_url"):
        options.update(repository_url=address, use_repository_button=True)
        options["launch_buttons"].update(
            binderhub_url="https://mybinder.org", notebook_interface="jupyterlab"
        )


def link_to_pdf(site: Path) -> None:
    """Offer the PDF under the front page's first section heading, if `make pdf` has written it."""
    offer = f'<p class="lar-pdf">The whole book is also <a href="{PDF}">one PDF file</a>.</p>'
    if (site / PDF).exists() and offer not in (text := (site / "index.html").read_text("utf-8")):
        start = text.index("<article")
        text = text[:start] + text[start:].replace("</h2>", f"</h2>{offer}", 1)
        (site / "index.html").write_text(text, "utf-8")


def _write_vega(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    bundle = vl_convert.javascript_bundle(vl_version=_VEGA_LITE)  # type: ignore[call-arg]
    # Unwrapped, the bundle's global `_` collides with Sphinx's and every chart stays blank.
    (static / "vega.js").write_text(f"(() => {{\n{bundle}\n}})();", encoding="utf-8")


def _keep_equation_numbers(app: Sphinx, tree: nodes.document) -> None:
    """Stop Sphinx from wrapping a numbered equation in ``split``, where MathJax refuses a tag."""
    for equation in tree.findall(nodes.math_block):
        if "\\tag{" in (text := equation.astext()) and not equation.get("nowrap"):
            equation["nowrap"] = True
            equation[:] = [nodes.Text(f"\\[{text}\\]")]


def _forward_moved_pages(app: Sphinx, error: Exception | None) -> None:
    for old, new in MOVED_PAGES.items() if error is None else ():
        (page := Path(app.outdir, f"{old}.html")).parent.mkdir(exist_ok=True)
        page.write_text(
            f'<!DOCTYPE html><meta http-equiv="refresh" content="0; url=../{new}.html">'
            f'<title>Moved</title><a href="../{new}.html">This page has moved.</a>',
            encoding="utf-8",
        )


def _run_two_chapters_at_once(app: Sphinx) -> None:
    app.parallel = max(app.parallel, 2)  # jupyter-book has no option for it
    # These do nothing while pages are read, but do not say so, and Sphinx would refuse.
    for name in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering", "sphinx_jupyterbook_latex"):
        if name in app.extensions:
            app.extensions[name].parallel_read_safe = True


def _choose_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    if "lar-figure" in context.get("body", ""):
        app.add_js_file("vega.js", loading_method="defer")
        app.add_js_file("figures.js", loading_method="defer")
    if page == "reference/lar_core":
        app.add_js_file("moved.js", loading_method="defer")
    # Jupyter Book adds Thebe's settings twice, a script error on every page. Thebe is not used.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    mode.enter("site")
    # An entry point would load this module into every other MyST-NB project on the machine.
    load_mime_renders().append(FigureRenderer)  # type: ignore[arg-type]
    static = str(Path(__file__).with_name("static"))
    app.connect("config-inited", lambda _, config: config.html_static_path.append(static))
    app.connect("config-inited", lambda _, config: add_launch_buttons(config))
    app.connect("builder-inited", _write_vega)
    app.connect("builder-inited", _run_two_chapters_at_once)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("doctree-read", _keep_equation_numbers)
    app.connect("build-finished", _forward_moved_pages)
    app.connect("build-finished", lambda app, _: link_to_pdf(Path(app.outdir)))
    app.add_css_file("book.css")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
