"""Nodes and edges under one header, as Neo4j exports them."""

from dataclasses import replace

from fairviz.io.cleaning.names import usual_name
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.table import Grid


def _part(grid: Grid, name: str, rows: list[int]) -> Grid:
    """These rows under the header, without the columns that they leave empty."""
    used = sorted({at for row in rows for at, cell in enumerate(grid.rows[row]) if cell})
    return replace(
        grid,
        member=f"{grid.member}/{name}".lstrip("/"),
        rows=[tuple(grid.rows[row][at] for at in used) for row in (0, *rows)],
        lines=[grid.lines[row] for row in (0, *rows)],
        has_header=True,
    )


def unstacked(grid: Grid) -> list[Grid]:
    """The nodes and the edges, if some rows have an id and no ends; otherwise the grid."""
    header = grid.rows[0]
    own = usual_name(header[:200], ("id", "nodeid"))
    if not own or not (ends := usual_ends(header)):
        return [grid]
    ids, sources, targets = (grid.cells(header.index(name)) for name in (own, *ends))
    edges = [at for at in range(1, len(ids)) if sources[at] or targets[at]]
    nodes = [at for at in range(1, len(ids)) if not (sources[at] or targets[at])]
    named = {ids[at] for at in nodes}
    is_joined = 2 * sum(sources[at] in named and targets[at] in named for at in edges) > len(edges)
    if len(named) < 2 or not is_joined or any(len(row) > len(header) for row in grid.rows):
        return [grid]
    grid = replace(grid, rows=[row + ("",) * (len(header) - len(row)) for row in grid.rows])
    return [_part(grid, "nodes", nodes), _part(grid, "edges", edges)]
