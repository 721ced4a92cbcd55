"""Adjacency lists: each row is a node and then its neighbours."""

from fairviz.errors import FairvizError
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.options import ReadOptions
from fairviz.io.tables.table import SAMPLE, Grid, used_width
from fairviz.wording import quoted


def refuse_ragged(grid: Grid) -> None:
    """Rows of many lengths are not edges, and their third values no weights."""
    widths = [used_width(row) for row in grid.rows[: 10 * SAMPLE]]
    lengths = {len(row) for row in grid.rows[: 10 * SAMPLE]}
    if len(set(widths)) > 2 and max(widths) > 2 and (len(lengths) > 1 or max(widths) > 4):
        at = widths.index(max(widths))
        raise FairvizError(
            f"{grid.place(at)}: rows have from {min(widths)} to {max(widths)} values, as in "
            f"{quoted(' '.join(grid.rows[at]))}. If each row is a node and its neighbours, set "
            "--layout to lists; if it is one edge, to edges. Put names with spaces in quotes."
        )


def read_lists(grid: Grid, options: ReadOptions) -> RawGraph:
    """Rows that each give a node and then its neighbours."""
    records = Records(grid.title)
    rows = zip(grid.rows, grid.lines, strict=True)
    body = [(row, line) for row, line in rows if line > (options.skip_rows or 0)]
    for row, line in body[bool(options.header) :]:
        node = row[0].removesuffix(":")
        for name in (node, *filter(None, row[1:])):
            if name not in records.positions:
                records.add_node(name, {}, line)
        for neighbour in filter(None, row[1:]):
            records.add_edge(node, neighbour, {}, line)
    records.notes += [*grid.notes, f"Read each row of {grid.title} as a node and its neighbours."]
    return records.finish()
