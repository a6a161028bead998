"""Rewrite the scorecard and the README's results: ``python -m lar_book.scorecard``."""

from . import page, readme

if __name__ == "__main__":
    if not page.PATH.parent.is_dir():
        raise SystemExit("The scorecard is a page of the book: run this from a checkout of it.")
    texts = {
        page.PATH: page.render(),
        readme.PATH: readme.render(readme.PATH.read_text(encoding="utf-8")),
    }
    for path, text in texts.items():
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"{path.name}: rewritten")
