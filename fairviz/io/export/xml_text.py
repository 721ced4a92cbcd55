"""What the two XML formats share.

They are written a line at a time: networkx's writers need the graph and its whole element tree in
memory, and let through characters that no parser then accepts.
"""

import re
from collections.abc import Sequence
from xml.sax import saxutils

from fairviz.errors import FairvizError
from fairviz.io.export.table import Cell

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# A parser turns literal tabs and line ends in an attribute into spaces.
_ENTITIES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def escape(text: str) -> str:
    """Text for an element's content or a double-quoted attribute."""
    if forbidden := _FORBIDDEN.search(text):
        raise FairvizError(
            f"The text {text[:80]!r} holds the character U+{ord(forbidden[0]):04X}, which XML does "
            "not allow. Remove it from the input, or export as CSV."
        )
    return saxutils.escape(text, _ENTITIES)


def column_type(cells: Sequence[Cell]) -> str:
    """The column's type, by the names that GraphML and GEXF have in common."""
    types = set(map(type, cells))
    if str in types or not types & {int, float}:
        return "string"
    return "double" if float in types else "long"
