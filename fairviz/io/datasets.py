"""The datasets (tables or networks) in the given files, and which hold the edges and nodes."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from fairviz.errors import FairvizError
from fairviz.io import formats
from fairviz.io.binary import binary_datasets
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import match_name, usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import ID_NAMES, is_called, words_of
from fairviz.io.decoding import decode
from fairviz.io.documents import SUPPORTED, Document, is_zip, unpack
from fairviz.io.formats import node_link, pajek, sections
from fairviz.io.formats.json_table import json_grid
from fairviz.io.network import Dataset, Network
from fairviz.io.node_table import possible_ids
from fairviz.io.options import ReadOptions
from fairviz.io.question import Question, answer
from fairviz.io.tables.column_pairs import named_sides, side_column, usual_ends
from fairviz.io.tables.delimited import read_delimited
from fairviz.io.tables.stacked import unstacked
from fairviz.io.tables.table import SAMPLE, Grid, Row, filled
from fairviz.io.tables.workbook import read_workbook
from fairviz.notes import Option, Remedy
from fairviz.wording import listed, quoted

_EDGE_WORDS = r"(?i)edge|link|tie(s|\b)|relation|matrix|adjacen|arcs|connection|kanten|liens|^out\."
_NODE_WORDS = r"(?i)node|vert[ei]|people|person|attribute|member|actor|group|knoten|\.clu|^ent\."
_OTHER_LANGUAGES = {
    r"\s*<[?!a-zA-Z][^<>,;\t]*>\s*<": "XML or HTML, but neither GraphML nor GEXF",
    r'\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{': "a Graphviz file",
    r"version https://git-lfs": "a Git LFS pointer and not the data itself",
}


def _listed_grid(document: Document, rows: Sequence[Sequence[str]]) -> Grid:
    return Grid(
        name=document.name,
        member=document.member,
        rows=list(map(tuple, rows)),
        lines=range(1, len(rows) + 1),
        has_header=True,
    )


def _text_dataset(
    document: Document, options: ReadOptions, skip_rows: int | None
) -> Dataset | None:
    notes: list[str] = []
    (text, encoding), title = decode(document, options.encoding, notes), document.title
    if text.startswith("```"):  # copied from a Markdown page; the lines keep their numbers
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    if not text or text.isspace():
        return None
    detected = formats.detect(text, document.suffix)
    dataset: Dataset | None = None
    if detected is None:
        for signature, what in _OTHER_LANGUAGES.items():
            if re.match(signature, text[:2000]):
                raise FairvizError(f"{title}: this is {what}. {SUPPORTED}")
        dataset = read_delimited(document, text, separator=options.separator, skip_rows=skip_rows)
        return dataset and replace(dataset, notes=(*notes, *dataset.notes), encoding=encoding)

    def read(options: ReadOptions) -> RawGraph:
        if detected.name == "JSON":
            return node_link.from_value(title, value, options)
        return detected.read(title, text, options)

    if detected.name == "JSON":
        value = node_link.parse(title, text)
        dataset = None if node_link.find_network(value) else json_grid(document, value)
    elif detected.name == "Pajek" and (
        values := pajek.read_partition(title, text, document.suffix)
    ):
        dataset = _listed_grid(document, [("partition",), *((value,) for value in values)])
    elif detected.name == "VNA" and not re.search(r"(?im)^[ \t]*\* *tie +data", text):
        rows = [row for part, _, row in sections.vna_rows(title, text) if part == "node data"]
        dataset = _listed_grid(document, rows) if rows else None  # attributes for a DL file
    dataset = dataset or Network(
        name=document.name, member=document.member, format=detected.name, read=read
    )
    return replace(dataset, notes=tuple(notes), encoding=encoding)


def open_datasets(
    document: Document, options: ReadOptions, *, skip_rows: int | None = None
) -> list[Dataset]:
    """The tables and networks in a file, which may be an archive or a workbook."""
    if document.suffix == ".fairviz":
        raise FairvizError(
            f"{document.title}: this is a study file. Give it, unpacked, as a command's GRAPH, or "
            "upload it alone on the Data page."
        )
    datasets: list[Dataset] = []
    for inner in unpack(document):
        if (arrays := binary_datasets(inner)) is not None:
            datasets += arrays
        elif is_zip(inner):
            datasets += read_workbook(inner)
        elif dataset := _text_dataset(inner, options, None if inner.member else skip_rows):
            datasets += unstacked(dataset) if isinstance(dataset, Grid) else [dataset]
    if not datasets:
        raise FairvizError(f"{document.title}: the file is empty. Choose one that holds the data.")
    return datasets


def _choose_among(problem: str, datasets: Sequence[Dataset], option: str) -> Question:
    names = [dataset.member or dataset.name for dataset in datasets]
    remedy = Remedy("Set {} to one of {}.", Option(option), listed(names))
    return Question(problem + remedy, (answer(**{option: name}) for name in names))


def _named(datasets: Sequence[Dataset], wanted: str, option: str) -> Dataset:
    for naming in (str, lambda n: PurePosixPath(n).name, lambda n: PurePosixPath(n).stem):
        names = [naming(dataset.member or dataset.name) for dataset in datasets]
        if name := match_name(wanted, names):
            return datasets[names.index(name)]
    problem = f"{datasets[0].name}: there is no sheet or file {quoted(wanted)} in it. "
    raise _choose_among(problem, datasets, option)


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
    return (is_possible, len(grid.rows) > 2, is_named, shares_ids, has_ids, is_exact)


def _best(signs: dict[Any, tuple[bool, ...]], what: str, option: str) -> Any:
    best = [dataset for dataset in signs if signs[dataset] == max(signs.values())]
    if len(best) > 1:
        problem = f"{best[0].name}: it is not clear which table holds the {what}. "
        raise _choose_among(problem, best, option)
    return best[0]


def choose_edges(datasets: Sequence[Dataset], wanted: str | None) -> Dataset:
    """The dataset with the edges: the one named, or the one with the most signs of it."""
    if wanted is not None:
        return _named(datasets, wanted, "sheet")
    if len(datasets) == 1:
        return datasets[0]
    chosen: Dataset = _best(
        {dataset: _edge_signs(dataset, datasets) for dataset in datasets}, "edges", "sheet"
    )
    return chosen


def seems_items(dataset: Dataset) -> bool:
    """Whether it is a table that its name, or that of its first column, gives to items."""
    if isinstance(dataset, Network):
        return False
    words = words_of(PurePosixPath(dataset.member or dataset.name).name)
    is_named = any(is_called(word.removesuffix("s"), "item") for word in words)
    first = dataset.rows[0][:1]
    is_of_items = (is_named or side_column(first, "item")) and not side_column(first, "person")
    return bool(is_of_items) and not has_edges(dataset)


def choose_items(
    datasets: Sequence[Dataset], edges: Dataset, *, is_required: bool = False
) -> Grid | None:
    """The table of items: the only one in a file given for it, or the one called `items`.

    Where items are expected, a name such as `courses` will do as well.
    """
    grids = [dataset for dataset in datasets if isinstance(dataset, Grid)]
    if is_required and len(grids) == 1:
        return grids[0]
    named = [grid for grid in grids if PurePosixPath(grid.member).stem.lower() == "items"]
    if not named and (is_required or (isinstance(edges, Grid) and named_sides(edges.rows[0]))):
        named = [grid for grid in grids if grid is not edges and seems_items(grid)]
    if is_required and len(named) != 1:
        raise FairvizError(
            f"{datasets[0].name}: it is not clear where the table of items is. "
            + Remedy("Set {items} to a file with one table that has an item in each row, ")
            + "or with a sheet called 'items'."
        )
    return named[0] if len(named) == 1 else None


def choose_nodes(
    datasets: Sequence[Dataset], edges: Dataset, wanted: str | None, *, is_required: bool
) -> Grid | None:
    """The node table among the datasets other than the edges; an empty name asks for none."""
    grids = [dataset for dataset in datasets if isinstance(dataset, Grid) and dataset is not edges]
    if not grids and is_required:
        raise FairvizError(
            f"{datasets[0].title}: this is a network and no table of nodes. "
            + Remedy(
                "Set {nodes} to a table with an id and a group in each row, or to a .clu file."
            )
        )
    if wanted == "" or not (grids or wanted):
        return None
    if wanted is not None:
        named = _named(grids or datasets, wanted, "nodes_sheet")
        return named if isinstance(named, Grid) and named is not edges else None
    if is_required and len(grids) == 1:
        return grids[0]
    signs = {grid: _node_signs(grid, edges) for grid in grids}
    if not is_required and not max(signs.values())[0]:
        return None
    chosen: Grid = _best(signs, "nodes", "nodes_sheet")
    return chosen
