"""Every choice about how an input is read. None means: find out from the input."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.grouping import Grouping, as_columns
from fairviz.io.cleaning.names import NO_COLUMN as NO_COLUMN
from fairviz.io.cleaning.times import DATE_ORDERS
from fairviz.io.question import answer
from fairviz.notes import Note, Option, Remedy
from fairviz.wording import quoted

LAYOUTS = ("edges", "matrix", "lists", "edge-index")
KINDS = tuple(kind.value for kind in Kind)
# As the column of ids: there is none, and the rows are the nodes in order. As the weight: a pair
# weighs as much as it has rows.
BY_ROWS = "rows"
ALL_ROWS = "all"
# Values of `node_key`, beside the name of an attribute: a node's own id, or its place in the file.
OWN_IDS = "id"
COUNTED = {"from-1": 1, "from-0": 0}
AS_EDGES = answer("each row is one edge", layout="edges")
AS_LISTS = answer("each row is a node and its neighbours", layout="lists")
EVERY_ROW = answer("every row is a link", linked=NO_COLUMN)
DECIMALS = {"point": ".", "comma": ","}
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Grouping):
    """The options of `fairviz.load`, which describes them."""

    id: str | None = None
    source_column: str | None = None
    target_column: str | None = None
    weight: str | bool | None = None
    source_group: str | None = None
    target_group: str | None = None
    layout: str | None = None
    sheet: str | None = None
    nodes_sheet: str | None = None
    header: bool | None = None
    nodes_header: bool | None = None
    skip_rows: int | None = None
    nodes_skip_rows: int | None = None
    separator: str | None = None
    encoding: str | None = None
    id_offset: int | None = None
    linked: str | None = None
    kind: str | None = None
    only: str | None = None
    node_key: str | None = None
    loose_ids: bool | None = None
    transpose: bool | None = None
    time: str | None = None
    date_order: str | None = None

    def answered(self, more: Mapping[str, Any]) -> Self:
        """These options with those of an answer, which are keywords of `load`."""
        group = {"group": as_columns(more["group"])} if "group" in more else {}
        return replace(self, **{**more, **group})

    def __post_init__(self) -> None:
        if self.decimal is not None:
            object.__setattr__(self, "decimal", DECIMALS.get(self.decimal, self.decimal))
            require(self.decimal in DECIMALS.values(), "decimal", self.decimal, "point or comma")
        if self.separator is not None:
            mark = {**SEPARATORS, "\\t": "\t"}.get(self.separator, self.separator)
            is_usable = 0 < len(mark) <= 8 and set(mark).isdisjoint('"\r\n\0')
            require(is_usable, "separator", mark, f"up to 8 characters, or {', '.join(SEPARATORS)}")
            object.__setattr__(self, "separator", mark)
        require(self.layout in (None, *LAYOUTS), "layout", self.layout, ", ".join(LAYOUTS))
        require(self.kind in (None, *KINDS), "kind", self.kind, ", ".join(KINDS))
        orders = ", ".join(DATE_ORDERS)
        require(self.date_order in (None, *DATE_ORDERS), "date_order", self.date_order, orders)
        is_filter = self.only in (None, ALL_ROWS) or "=" in str(self.only)
        require(is_filter, "only", self.only, f"COLUMN=VALUE, COLUMN!=VALUE, or {ALL_ROWS}")
        require(isinstance(self.id_offset, int | None), "id_offset", self.id_offset, "1, 0 or -1")
        for name in ("skip_rows", "nodes_skip_rows", "merge_below"):
            count = getattr(self, name) or 0
            require(isinstance(count, int) and count >= 0, name, count, "a count from 0")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                require(False, "encoding", self.encoding, "a name such as utf-8 or cp1252")


@dataclass(frozen=True, kw_only=True)
class OutputOptions(ReadOptions):
    """Those for a model's output. Its users set them under the names of `ModelOptions`."""

    score: str | None = None
    label: str | None = None
    rank: str | None = None
    count: str | None = None
    form: str | None = None


def require(holds: bool, option: str, value: object, allowed: str) -> None:
    if not holds:
        problem = Note("{} cannot be {}. ", Option(option), quoted(str(value)))
        raise FairvizError(problem + Remedy("Use {}.", allowed))


def spelled(option: str, value: Any) -> Any:
    """The value as a command gives it, in which a separator or a decimal mark is a word."""
    words = {"separator": SEPARATORS, "decimal": DECIMALS}.get(option, {})
    return next((word for word, mark in words.items() if mark == value), value)
