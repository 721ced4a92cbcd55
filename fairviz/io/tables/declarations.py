"""What the first lines of a list of edges announce: those of KONECT and Matrix Market."""

import re
from dataclasses import replace

from fairviz.io.tables.table import Declared, Grid, Row
from fairviz.notes import doubt

_KONECT = re.compile(r"% *(sym|asym|bip)[ \t]+([a-z]+)[ \t]*$", re.MULTILINE)
_MARKET = re.compile(r"(?i)%+ ?MatrixMarket +matrix +coordinate +(\w+) *([\w-]*)")


def counts_in(row: Row) -> list[int]:
    cells = [cell for cell in row if cell]
    is_counts = all(cell.isdecimal() and len(cell) < 12 for cell in cells)
    return list(map(int, cells)) if is_counts else []


def largest_id(grid: Grid) -> int:
    cells = {cell for row in grid.rows[1:] for cell in row[:2]}
    return max(counts_in(tuple(cells)), default=-1)


def _matrix_market(grid: Grid, field: str, symmetry: str) -> Grid:
    size, notes = counts_in(grid.rows[0]), grid.notes
    is_size = len(size) == 3 and (size[2] == len(grid.rows) - 1 or field == "pattern")
    commented = counts_in(tuple(" ".join(grid.comment).split()))
    if not is_size and len(commented) == 3 and len(grid.rows) in (commented[0], commented[2]):
        size = commented if len(grid.rows) == commented[2] else commented[::-1]
    elif is_size or (len(size) == 3 and max(size[:2]) >= largest_id(grid) and size[2] > 1):
        grid = replace(grid, rows=grid.rows[1:], lines=grid.lines[1:])
    else:
        size = []
    if size and size[2] != len(grid.rows):
        mismatch = f"{grid.title} announces {size[2]:,} entries and has {len(grid.rows):,}."
        notes = (*notes, doubt(f"{mismatch} It may be cut short."))
    is_square = not size or size[0] == size[1]
    declared = Declared(
        is_directed=False if symmetry == "symmetric" else None,
        has_weights=field != "pattern",
        two_modes="" if is_square else f"it is a matrix of {size[0]:,} by {size[1]:,}",
        node_count=size[0] if size and is_square else 0,
    )
    return replace(grid, comment=(), declared=declared, notes=notes)


def with_declarations(grid: Grid, text: str) -> Grid:
    """The grid of this text, with what its first comment declares."""
    if market := _MARKET.match(text):
        return _matrix_market(grid, market[1].lower(), market[2].lower())
    if konect := _KONECT.match(text):
        declared = Declared(
            is_directed={"sym": False, "asym": True}.get(konect[1]),
            has_weights=konect[2] != "unweighted",
            two_modes="its first line says 'bip'" if konect[1] == "bip" else "",
        )
        return replace(grid, declared=declared)
    return grid
