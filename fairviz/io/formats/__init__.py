"""Formats that describe a whole network. A new one is a module and a line in `FORMATS`."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.formats import gexf, gml, graphml, node_link, pajek, sections, ucinet
from fairviz.io.options import ReadOptions


@dataclass(frozen=True)
class Format:
    """`signature` is searched for in the start of the text; `read` takes name, text and options."""

    name: str
    suffixes: tuple[str, ...]
    signature: str
    read: Callable[[str, str, ReadOptions], RawGraph]


FORMATS = (
    Format("GraphML", (".graphml",), r"(?s)\A\s*+(?=<).*?<(\w+:)?graphml[\s>]", graphml.read),
    Format("GEXF", (".gexf",), r"(?s)\A\s*+(?=<).*?<(\w+:)?gexf[\s>]", gexf.read),
    Format("JSON", (".json", ".cyjs"), r'\A\s*+(\{\s*["}]|\[\s*[\[{\]])', node_link.read),
    Format("Pajek", (".paj",), r"(?im)^[ \t]*\*(vertices[ \t]+\d|network\b)", pajek.read),
    Format("GDF", (".gdf",), r"(?im)^[ \t]*(node|edge)def>", sections.read_gdf),
    Format("VNA", (".vna",), r"(?i)\A\s*+\* *(node|tie) +(data|properties)", sections.read_vna),
    Format("DL", (".dl",), r"(?i)\A\s*+dl[\s,]++(n[rcm]?[\s=]++\d|format\b)", ucinet.read),
    Format("GML", (".gml",), r'(?im)(^|")[ \t]*graph\s*\[', gml.read),
)


def detect(text: str, suffix: str) -> Format | None:
    """The format by content, as files are often misnamed, and only then by suffix."""
    head = text[:20_000]
    by_content = (format for format in FORMATS if re.search(format.signature, head))
    by_suffix = (format for format in FORMATS if suffix in format.suffixes)
    return next(by_content, None) or next(by_suffix, None)
