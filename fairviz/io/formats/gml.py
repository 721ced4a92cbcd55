"""GML: nested lists of keys and values. Nodes are known by `id`, as labels may repeat."""

import html
import re

from fairviz.errors import FairvizError
from fairviz.io.cleaning.marks import with_marks
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import LIMITS, check_limit
from fairviz.io.options import ReadOptions
from fairviz.wording import quoted

_GAP = r"\s*+(?:#[^\n]*+\s*+)*+"
_ENTITY = re.compile(r"&#?\w{1,10};")
# What networkx writes for a number of NumPy 2.
_NUMPY = re.compile(r"(?i)\Anp\.(?:float|u?int)\d+\(([^()]*)\)\Z")
_DRAWING = ("graphics", "labelgraphics")
_KEYWORDS = {"id", "source", "target", "label", "directed"}


def _entry_pattern(string: str) -> re.Pattern[str]:
    value = rf'(\[)|"({string})"(?![^\s\]])|([^\s\[\]"]++)'
    return re.compile(rf'{_GAP}(?:(\])|([^\W\d][^\s\[\]"\\]*+){_GAP}(?:{value})|\Z)')


_STANDARD = _entry_pattern(r'[^"]*+')
_BACKSLASHED = _entry_pattern(r'(?:[^"\\]|\\.)*+')


class _Parser:
    def __init__(self, name: str, text: str, pattern: re.Pattern[str], which: int | None) -> None:
        self.records, self._which = Records(name), which
        self.about: dict[str, str] = {}
        self.graphs = 0
        self._text, self._pattern = text, pattern
        self._at = self._counted_to = 0
        self._lines = 1
        self._directed = False

    def _line(self) -> int:
        self._lines += self._text.count("\n", self._counted_to, self._at)
        self._counted_to = self._at
        return self._lines

    def _error(self, cause: str) -> FairvizError:
        place = self.records.place(self._line())
        return FairvizError(f"{place}: {cause}. Correct the GML file or export it again.")

    def _entry(self, depth: int) -> tuple[str, str | None] | None:
        """The next key with its value, which is None for a list; None at the end of a list."""
        match = self._pattern.match(self._text, self._at)
        if match is None:
            rest = self._text[self._at :].lstrip()
            self._at = len(self._text) - len(rest)
            unread = quoted(rest[:40].partition("\n")[0])
            raise self._error(f"expected a key and its value, but found {unread}")
        self._at = match.end()
        closes, key, opens, string, bare = match.groups()
        if key is None:
            if bool(closes) != bool(depth):
                raise self._error("a ] closes nothing" if closes else "the file ends before its ]")
            return None
        if opens:
            check_limit("levels of nesting", depth + 1, self.records.name)
            return key, None
        if string is None:
            bare = _NUMPY.sub(r"\1", bare) if bare[-1] == ")" else bare
            return key, "" if bare.lower() == "nan" else bare
        if string[-1:] == ")":
            string = _NUMPY.sub(r"\1", string)
        if self._pattern is _BACKSLASHED:
            string = re.sub(r'\\(["\\])', r"\1", string)
        return key, _ENTITY.sub(lambda m: html.unescape(m[0]), string) if "&" in string else string

    def _values(self, depth: int) -> dict[str, str]:
        """The rest of a list. Inner lists give keys like `address.city`."""
        values: dict[str, str] = {}
        repeats: dict[str, list[str]] = {}
        while entry := self._entry(depth):
            key, value = entry
            if value is None:
                inner = self._values(depth + 1)
                if key.lower() not in _DRAWING:
                    values.update({f"{key}.{name}": text for name, text in inner.items()})
                continue
            if key not in _KEYWORDS and key.lower() in _KEYWORDS:
                key = key if key.lower() in values else key.lower()
            if key in values:
                repeats.setdefault(key, [values[key]]).append(value)
            values[key] = value
        for key, texts in repeats.items():
            values[key] = "; ".join(t for t in dict.fromkeys(texts) if t != "_networkx_list_start")
        return values

    def _graph(self) -> None:
        while entry := self._entry(1):
            key, value = entry[0].lower(), entry[1]
            if value is not None:
                self.about[key] = value
                self._directed |= key == "directed" and value.lower() in ("1", "true")
                continue
            line, values = self._line(), self._values(2)
            if key == "node":
                node = values.pop("id", None) or values.get("label")
                self.records.add_node(node, values, line)
            elif key == "edge":
                ends = values.pop("source", None), values.pop("target", None)
                values.pop("id", None)
                directed = values.pop("directed", "1" if self._directed else "0") == "1"
                self.records.add_edge(*ends, values, line, directed=directed)

    def parse(self) -> "_Parser":
        while entry := self._entry(0):
            if entry[1] is None:
                is_graph = entry[0].lower() == "graph"
                if is_graph and self.graphs == self._which:
                    self._graph()
                else:
                    self._values(1)
                self.graphs += is_graph
        if not self.graphs:
            raise self._error("there is no `graph [ … ]`")
        return self


def _parsed(name: str, text: str, which: int | None) -> _Parser:
    for what, opening in (("nodes", r"node\s*\["), ("edges", r"edge\s*\[")):
        if text.count("[") > LIMITS[what]:
            check_limit(what, sum(1 for _ in re.finditer(opening, text)), name)
    try:
        return _Parser(name, text, _STANDARD, which).parse()
    except FairvizError:
        # The standard has no escapes, but some programs write a quote as \".
        if '\\"' not in text:
            raise
        return _Parser(name, text, _BACKSLASHED, which).parse()


def graph_count(name: str, text: str) -> int:
    return _parsed(name, text, None).graphs if len(re.findall(r"(?i)graph\s*\[", text)) > 1 else 1


def read(name: str, text: str, options: ReadOptions, which: int = 0) -> RawGraph:
    parser = _parsed(name, text, which)
    return with_marks(parser.records.finish(), parser.about)
