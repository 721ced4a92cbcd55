"""A source that describes a whole network, as opposed to a table; and finding either by name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from fairviz.io.cleaning.names import match_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.options import ReadOptions
from fairviz.io.question import Question, answer
from fairviz.io.tables.table import Grid, Part
from fairviz.notes import Option, Remedy
from fairviz.wording import listed, quoted

Read = Callable[[ReadOptions], RawGraph]


@dataclass(frozen=True, eq=False, kw_only=True)
class Network(Part):
    """`as_grid` gives an array's cells, for a reader that expects a table of numbers.

    `is_graph` is False for an array that only such a reader can use, and for a project's small
    networks. They are read only if they are named.
    """

    format: str
    read: Read
    as_grid: Callable[[], Grid] | None = None
    is_graph: bool = True


Dataset = Grid | Network


def choose_among(problem: str, datasets: Sequence[Dataset], option: str) -> Question:
    names = [dataset.member or dataset.name for dataset in datasets]
    remedy = Remedy("Set {} to one of {}.", Option(option), listed(names))
    return Question(problem + remedy, (answer(**{option: name}) for name in names))


def named_dataset(datasets: Sequence[Dataset], wanted: str, option: str) -> Dataset:
    """The one of this title, or this name as a sheet or a file."""
    paths = [(d.title, own := d.member or d.name, PurePosixPath(own)) for d in datasets]
    for names in zip(*((title, own, p.name, p.stem) for title, own, p in paths), strict=True):
        if name := match_name(wanted, names):
            return datasets[names.index(name)]
    problem = f"{datasets[0].name}: there is no sheet or file {quoted(wanted)} in it. "
    raise choose_among(problem, datasets, option)
