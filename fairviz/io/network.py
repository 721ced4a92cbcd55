"""A source that describes a whole network, as opposed to a table."""

from collections.abc import Callable
from dataclasses import dataclass

from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.options import ReadOptions
from fairviz.io.tables.table import Grid


@dataclass(frozen=True, eq=False, kw_only=True)
class Network:
    """`as_grid` gives an array's cells, for a reader that expects a table of numbers.

    `is_graph` is False for an array that only such a reader can use.
    """

    name: str
    member: str = ""
    format: str
    read: Callable[[ReadOptions], RawGraph]
    as_grid: Callable[[], Grid] | None = None
    is_graph: bool = True
    encoding: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.name} [{self.member}]" if self.member else self.name


Dataset = Grid | Network
