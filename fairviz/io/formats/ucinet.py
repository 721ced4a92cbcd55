"""UCINET's DL: matrices, edge lists and node lists, with labels in a list or among the data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import check_limit
from fairviz.io.options import ReadOptions
from fairviz.wording import quoted

_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_PART = re.compile(
    r"(?i)(?<![^\s,])(?:(row|col|column|matrix|level) +)?(labels(?: +embedded)?|data) *:"
)
_FORMATS = {
    "fullmatrix": "full", "fm": "full", "upperhalf": "upper", "uh": "upper", "lowerhalf": "lower",
    "lh": "lower", "edgelist": "edges", "el": "edges", "nodelist": "lists", "nl": "lists",
}  # fmt: skip


def _error(place: str, cause: str) -> FairvizError:
    return FairvizError(f"{place}: {cause}. Correct the DL file or export it again.")


def _words(text: str) -> list[str]:
    return [inside or bare for inside, bare in _WORD.findall(text)]


@dataclass
class _Side:
    """The rows or the columns. Without labels they count on from `offset`."""

    count: int
    labels: list[str]
    is_embedded: bool
    offset: int = 0

    def node(self, at: int) -> str:
        return self.labels[at] if self.labels else str(self.offset + at + 1)

    def named(self, word: str, place: str) -> str:
        if self.is_embedded:
            return word
        if not (word.isdecimal() and len(word) < 19 and 1 <= int(word) <= self.count):
            raise _error(place, f"{quoted(word)} is no number from 1 to {self.count}")
        return self.node(int(word) - 1)


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self.records, self.name = Records(name), name
        self.relations: list[str] = []  # that of each edge
        parts, start = [], 0
        for part in _PART.finditer(text):
            parts.append((text[start : part.start()], part))
            start = part.end()
            if part[2].lower() == "data":
                break
        else:
            raise _error(name, "there is no line `data:`")
        self._data, self._line = text[start:], text.count("\n", 0, start) + 1
        self._head = head = text[:start].lower()
        self._labels = {
            (part[1] or "").lower()[:3]: _words(
                re.split(r"(?i)(?:\w+ +)?labels +embedded|(?:format|diagonal) *=", body)[0]
            )
            for (_, part), (body, _) in pairwise(parts)
            if part[2].lower() == "labels"
        }
        form = re.search(r"\bformat[\s=]+([a-z]+)(\w*)", head)
        self.format = _FORMATS.get(form[1], "") if form else "full"
        if not self.format or (form and form[2] not in ("", "1", "2")):
            raise _error(name, "only fullmatrix, its halves, edgelist and nodelist are read")
        self.rows, self.columns = self._side("nr", "row"), self._side("nc", "col")
        self.has_two_modes = self.rows.count != self.columns.count or bool(form and form[2] == "2")
        if self.rows.labels and self.columns.labels:
            self.has_two_modes |= set(self.rows.labels).isdisjoint(self.columns.labels)
        if self.has_two_modes:
            self.columns.offset = self.rows.count
        else:
            self.rows.labels = self.rows.labels or self.columns.labels
            self.columns.labels = self.columns.labels or self.rows.labels

    def number(self, key: str) -> int:
        declared = re.search(rf"\b{key}[\s=]+(\d{{1,18}})", self._head)
        return int(declared[1]) if declared else 0

    def _side(self, key: str, word: str) -> _Side:
        count = self.number(key) or self.number("n")
        check_limit("nodes", count, self.name)
        labels = self._labels.get(word) or self._labels.get("", [])
        if not count or (labels and not len(labels) == len(set(labels)) == count):
            raise _error(self.name, "n must give the number of nodes, and of different labels")
        embedded = re.findall(r"(?:\b(row|col)\w* +)?labels[\s=]+embedded", self._head)
        return _Side(count, labels, not {"", word}.isdisjoint(embedded))

    def _relation(self, at: int) -> str:
        names = self._labels.get("mat") or self._labels.get("lev", [])
        return names[at] if at < len(names) else str(at + 1)

    def _lines(self) -> Iterator[tuple[int, list[str]]]:
        for line, text in enumerate(self._data.split("\n"), self._line):
            if words := _words(text):
                yield line, words

    def _declare(self) -> None:
        for side in (self.rows, self.columns):
            for at in range(side.count if side.labels or not side.is_embedded else 0):
                if side.node(at) not in self.records.positions:
                    self.records.add_node(side.node(at), {})

    def read_listing(self) -> None:
        self._declare()
        relation = 0
        for line, (first, *rest) in self._lines():
            if first == "!" and not rest:  # the end of a relation
                relation += 1
                continue
            place = self.records.place(line)
            source = self.rows.named(first, place)
            if not rest and source not in self.records.positions:
                self.records.add_node(source, {})
            is_edge = self.format == "edges"
            for word in rest[:1] if is_edge else rest:
                target = self.columns.named(word, place)
                values = {"weight": rest[1]} if is_edge and rest[1:] else {}
                for node in (source, target):
                    if node not in self.records.positions:
                        self.records.add_node(node, {})
                self.records.add_edge(source, target, values, line)
                self.relations.append(self._relation(relation))

    def read_matrices(self) -> None:
        check_limit("cells", self.rows.count * self.columns.count, self.name)
        words = ((line, word) for line, row in self._lines() if row != ["!"] for word in row)
        self._read_matrix(words, self._relation(0))
        for at, first in enumerate(words, 1):
            if at >= self.number("nm"):
                cause = "the matrix has more values than n announces"
                raise _error(self.records.place(first[0]), cause)
            check_limit("cells", (at + 1) * self.rows.count * self.columns.count, self.name)
            self._read_matrix(chain([first], words), self._relation(at))

    def _read_matrix(self, words: Iterator[tuple[int, str]], relation: str) -> None:
        def take() -> tuple[int, str]:
            if (following := next(words, None)) is None:
                raise _error(self.name, "the matrix has fewer values than n announces")
            return following

        if self.columns.is_embedded:
            self.columns.labels = [take()[1] for _ in range(self.columns.count)]
            self.rows.labels = self.rows.labels if self.has_two_modes else self.columns.labels
        is_hollow = bool(re.search(r"diagonal[\s=]+absent", self._head))
        sources, entries = [], []
        for row in range(self.rows.count):
            sources.append(take()[1] if self.rows.is_embedded else self.rows.node(row))
            first = row if self.format == "upper" else 0
            for column in range(first, row + 1 if self.format == "lower" else self.columns.count):
                if not (is_hollow and column == row) and (entry := take())[1].strip("0."):
                    entries.append((row, column, *entry))
        self.rows.labels = sources if self.rows.is_embedded else self.rows.labels
        if not self.has_two_modes and not self.columns.labels:
            self.columns.labels = self.rows.labels
        self._declare()
        for row, column, line, word in entries:
            self.records.add_edge(sources[row], self.columns.node(column), {"weight": word}, line)
            self.relations.append(relation)


def read(name: str, text: str, options: ReadOptions) -> RawGraph:
    check_limit("rows", text.count("\n"), name)
    reader = _Reader(name, text)
    (reader.read_listing if reader.format in ("edges", "lists") else reader.read_matrices)()
    is_named = bool(reader.rows.labels) or reader.rows.is_embedded
    raw = reader.records.finish().with_relations(reader.relations)
    raw = replace(raw, numbered=not is_named)
    if not reader.has_two_modes:
        return raw
    raw = replace(raw, two_modes="its rows and columns are different nodes")
    if len(np.intersect1d(raw.ends[:, 0], raw.ends[:, 1])):  # a row and a column of one name
        return raw
    is_item = np.bincount(raw.ends[:, 1], minlength=len(raw.ids)) > 0
    if reader.columns.labels or not reader.columns.is_embedded:
        is_item |= np.isin(raw.ids, list(map(reader.columns.node, range(reader.columns.count))))
    return replace(raw, is_item=is_item)
