"""Which of several sheets or files holds the edges, the nodes and the items."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath
from typing import TypeVar

from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.vocabulary import ID_NAMES, is_called, words_of
from fairviz.io.guessing.column import possible_ids
from fairviz.io.network import Dataset, Network, choose_among
from fairviz.io.tables.column_pairs import named_sides, side_column, usual_ends
from fairviz.io.tables.table import SAMPLE, Grid, Row, filled

Chosen = TypeVar("Chosen", bound=Dataset)
_EDGE_WORDS = r"(?i)edge|link|tie(s|\b)|relation|matrix|adjacen|arcs|connection|kanten|liens|^out\."
_NODE_WORDS = r"(?i)node|vert[ei]|people|person|attribute|member|actor|group|knoten|\.clu|^ent\."


def _links_sides(rows: Sequence[Row]) -> bool:
    """Columns such as user and item in which both come again, as in no table of nodes."""
    sides = named_sides(rows[0]) if rows else None
    places = [rows[0].index(side) for side in sides or ()]
    return bool(places) and all(
        len({row[at : at + 1] for row in rows}) < len(rows) for at in places
    )


def _is_keyed(ends: set[str], grid: Grid) -> bool:
    """Whether most of these have a row of their own in the table."""
    ids = [row[0] for row in grid.rows[:SAMPLE] if filled(row) > 1]
    return len(set(ids)) == len(ids) and len(ends.intersection(ids)) > max(0.7 * len(ends), 2)


def _is_called_items(grid: Grid) -> bool:
    """Whether its name, or that of its first column, gives the table to items."""
    words, first = words_of(PurePosixPath(grid.member or grid.name).name), grid.rows[0][:1]
    is_named = any(is_called(word.removesuffix("s"), "item") for word in words)
    return bool(is_named or side_column(first, "item")) and not side_column(first, "person")


def _edge_signs(dataset: Dataset, among: Sequence[Dataset] = ()) -> tuple[bool, ...]:
    """What speaks for a dataset holding the edges, the strongest sign first."""
    if isinstance(dataset, Network):
        return (dataset.is_graph,)
    name = PurePosixPath(dataset.member or dataset.name).name
    rows = [row for row in dataset.rows[:SAMPLE] if filled(row) > 1]
    firsts, seconds = {row[0] for row in rows}, {row[1] for row in rows}
    is_named = bool(re.search(_EDGE_WORDS, name))
    others = [other for other in among if isinstance(other, Grid) and other is not dataset]
    is_linking = len(firsts) < 0.9 * len(rows) or 2 * len(firsts & seconds) > max(len(seconds), 5)
    return (
        False,
        any(usual_ends(row) for row in rows[:10]) or _links_sides(rows),
        is_named and len(rows) > 0,
        len(rows) > 0 and not re.search(_NODE_WORDS, name),
        is_linking or any(_is_keyed(seconds, other) for other in others[:5]),
        not _is_called_items(dataset),
        len(rows) > 0 and not usual_name(rows[0][:2], ID_NAMES),
        len(firsts) < len(rows) or len(firsts & seconds) > 2,
    )


def has_edges(dataset: Dataset) -> bool:
    """Whether its format, its header or its name says that the dataset holds edges."""
    return any(_edge_signs(dataset)[:3])


def _node_signs(grid: Grid, edges: Dataset) -> tuple[bool, ...]:
    is_named = bool(re.search(_NODE_WORDS, PurePosixPath(grid.member or grid.name).name))
    has_ids = any(usual_name(row, ID_NAMES) for row in grid.rows[:10] if filled(row) > 1)
    if isinstance(edges, Network):
        # Its ids are not read yet, so the shape of a table must do.
        widths = {len(row) for row in grid.rows[1:SAMPLE]}
        shares_ids = len(grid.rows) > 2 and len(widths) == 1
    else:
        cells = {plain_form(cell) for row in edges.rows[:SAMPLE] for cell in row[:10]}
        shares_ids = len(possible_ids(grid) & cells) > 1
    is_edges = any(usual_ends(row) for row in grid.rows[:10])
    is_possible = not is_edges and (is_named or has_ids or shares_ids or not grid.member)
    is_exact = bool(re.fullmatch(r"(?i)nodes?|vertices", PurePosixPath(grid.member).stem))
    signs = is_named, shares_ids, has_ids, is_exact, not _is_called_items(grid)
    return (is_possible, len(grid.rows) > 2, *signs)


def _best(signs: Mapping[Chosen, tuple[bool, ...]], what: str, option: str) -> Chosen:
    best = [dataset for dataset in signs if signs[dataset] == max(signs.values())]
    if len(best) > 1:
        wanted = "network to read" if isinstance(best[0], Network) else f"table holds the {what}"
        problem = f"{best[0].name}: it is not clear which {wanted}. "
        raise choose_among(problem, best, option)
    return best[0]


def guess_edge_table(datasets: Sequence[Dataset]) -> Dataset:
    return _best({one: _edge_signs(one, datasets) for one in datasets}, "edges", "sheet")


def guess_node_table(grids: Sequence[Grid], edges: Dataset, *, is_required: bool) -> Grid | None:
    signs = {grid: _node_signs(grid, edges) for grid in grids}
    return _best(signs, "nodes", "nodes_sheet") if is_required or max(signs.values())[0] else None


def item_tables(grids: Sequence[Grid], edges: Dataset, *, is_expected: bool) -> list[Grid]:
    """Those called `items`. Where items are expected, a name such as `courses` will do as well."""
    named = [grid for grid in grids if PurePosixPath(grid.member).stem.lower() == "items"]
    if named or not (is_expected or (isinstance(edges, Grid) and named_sides(edges.rows[0]))):
        return named
    return [grid for grid in grids if _is_called_items(grid) and not has_edges(grid)]
