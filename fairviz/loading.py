"""`load`: any source to a graph."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fairviz import samples
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io import Document, ReadOptions
from fairviz.io.atomic import files_among
from fairviz.io.cleaning.grouping import Grouping, as_columns
from fairviz.io.documents import open_stream
from fairviz.io.held_out import as_read, with_test_links
from fairviz.io.objects import nodes_dataset, source_dataset
from fairviz.io.plan import Plan
from fairviz.io.reading import Inputs, Opener, file_opener, read_planned

_PASTED = "pasted text"


def _as_file(source: Any) -> Path | Document | None:
    """A path, an open file or text with several lines; None for any other object."""
    if isinstance(source, str) and "\n" in source:
        return Document(_PASTED, source.encode(errors="replace"))
    if isinstance(source, str | os.PathLike):
        return Path(source)
    if isinstance(source, Document):
        return source
    if hasattr(source, "read") and not hasattr(source, "columns"):
        return open_stream(source, "file")
    return None


def _edges(source: Any) -> Opener:
    file = _as_file(source)
    return file_opener(file) if file else lambda given, _: [source_dataset(source, given)]


def _table(table: Any, name: str) -> Opener | None:
    if table is None:
        return None
    file = _as_file(table)
    return file_opener(file) if file else lambda *_: [nodes_dataset(table, name)]


def _read(
    source: Any, nodes: Any, options: ReadOptions, items: Any
) -> tuple[Graph, Plan[ReadOptions]]:
    # Unlike Path.exists, this is False for a name that the system cannot even look up.
    if isinstance(source, str) and "\n" not in source and not os.path.isfile(source):  # noqa: PTH113
        if samples.is_sample(source):
            source = samples.load_sample(source, options.kind)
        elif not os.path.exists(os.path.expanduser(source)):  # noqa: PTH110, PTH111
            raise FairvizError(
                f"{source}: there is no such file or sample. "
                f"Check the path, or use one of {', '.join(samples.CATALOGUE)}."
            )
    is_as_it_is = all(getattr(options, name) == value for name, value in vars(Grouping()).items())
    is_as_it_is &= nodes is None and items is None and options.weight is None
    is_as_it_is &= options.time is None
    if isinstance(source, Graph) and is_as_it_is and options.kind in (None, source.kind):
        return source, Plan(options)

    inputs = Inputs(_edges(source), _table(nodes, "node table"), _table(items, "item table"))
    graph, plan = read_planned(inputs, options)
    if isinstance(source, Graph):
        return as_read(graph, options, source), Plan(options)
    return as_read(graph, plan.options), plan


def load_planned(
    source: Any, nodes: Any, options: ReadOptions, items: Any = None, test: Any = None
) -> tuple[Graph, Plan[ReadOptions]]:
    """`load`, for callers that hold the options as one value, and want the plan too."""
    graph, plan = _read(source, nodes, options, items)
    if test is not None:
        graph = with_test_links(graph, _edges(test))
    files = files_among({"graph": source, "nodes": nodes, "items": items, "test": test})
    files = {**source._files, **files} if isinstance(source, Graph) else files
    return graph if files == graph._files else replace(graph, _files=files), plan


def load(
    source: Any,
    *,
    nodes: Any = None,
    items: Any = None,
    group: str | Sequence[str] | None = None,
    id: str | None = None,
    source_column: str | None = None,
    target_column: str | None = None,
    weight: str | bool | None = None,
    source_group: str | None = None,
    target_group: str | None = None,
    bands: Mapping[str, int | Sequence[float]] | None = None,
    merge: Mapping[str, str] | None = None,
    merge_below: int = 0,
    keep_unknown: bool = False,
    missing: str | Sequence[str] | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    nodes_sheet: str | None = None,
    header: bool | None = None,
    nodes_header: bool | None = None,
    skip_rows: int | None = None,
    nodes_skip_rows: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    id_offset: int | None = None,
    linked: str | None = None,
    kind: str | None = None,
    item_group: str | None = None,
    item_category: str | None = None,
    only: str | None = None,
    node_key: str | None = None,
    loose_ids: bool | None = None,
    transpose: bool | None = None,
    time: str | None = None,
    date_order: str | None = None,
) -> Graph:
    """Read a graph. What is not given is found from the input, and `Graph.notes` says how.

    >>> load("a,b\\nb,c\\nc,d", nodes={"a": "x", "b": "x", "c": "y", "d": "y"}).group_sizes
    {'x': 2, 'y': 2}

    Args:
        source: A path, a sample's name, an open file, the text of an edge list, a networkx graph,
            a data frame, a SciPy or NumPy matrix, a list of edges, or a `Graph` to group anew.
        nodes: The table of nodes: a path, a data frame or series, a mapping from id to group,
            or a list of groups in the order of a matrix's rows.
        items: The table of a two-mode graph's items, in the same forms.
        group: The column that holds the groups, or several to intersect.
        id: The node table's column of ids, several as in "id,email", or "rows" if the edges count
            its rows.
        source_column, target_column: The edge table's columns of the two ends. A matrix's source is
            its column of row labels, or "rows" if it has none.
        weight: The column of weights, "rows" to count a pair's rows, or False for none.
        source_group, target_group: The edge table's columns with each end's group.
        bands: For a numeric group column, how many bands of about equal size to cut it into,
            or the values at which a new band starts: `{"age": [30, 50]}`.
        merge: New names for groups; those with the same new name become one.
        merge_below: Groups with fewer nodes than this become one group, "other".
        keep_unknown: Nodes with no group form the group "unknown" and are not left out.
        missing: The values that mean no group, in place of NA, null and the like.
        layout: What a table's rows are: "edges", "matrix", "lists" of neighbours, or an
            "edge-index" with the sources in one row and the targets in the next.
        sheet, nodes_sheet: The sheet of a workbook, or file in a zip, with the edges or nodes.
        header, nodes_header: Whether the table of edges or nodes has a header.
        skip_rows, nodes_skip_rows: How many rows come before it.
        separator: The characters between cells; " " is any run of blanks.
        decimal: The decimal mark, "." or ",".
        encoding: The encoding of text files, such as "cp1251".
        id_offset: What to add to the node table's ids, as 1 if it counts from 0 and the edges
            from 1.
        linked: The edge column that says which rows are links, or "none" if all are.
        kind: "undirected", "directed" (the source follows the target) or "two-mode" (people have
            items). A graph is undirected unless it plainly has two modes or is an export.
        item_group, item_category: The items' columns with their group and their categories,
            or "none".
        only: The rows to read, as "column=value" or "column!=value"; or "all".
        node_key: What the node table calls a network's nodes by: "id", an attribute such as
            "label", or their place in the file, "from-1" or "from-0".
        loose_ids: Whether ids match despite letter case, spaces and leading zeros.
        transpose: Whether each edge is turned round, so that the people come second.
        time: The edge column of numbers or dates. Each link keeps its first time.
        date_order: How to read a date such as 3/4/24: "day-first", "month-first" or "year-first".

    Returns:
        The cleaned graph, without loops and with one group for each node.

    Raises:
        FairvizError: The input is unusable or ambiguous. The message names the keywords to set,
            and the graph that each would give.
    """
    options = ReadOptions(
        group=as_columns(group),
        id=id,
        source_column=source_column,
        target_column=target_column,
        weight=None if weight is True else weight,
        source_group=source_group,
        target_group=target_group,
        bands=dict(bands or {}),
        merge={str(old): str(new) for old, new in (merge or {}).items()},
        merge_below=merge_below,
        keep_unknown=keep_unknown,
        missing=None if missing is None else as_columns(missing),
        layout=layout,
        sheet=sheet,
        nodes_sheet=nodes_sheet,
        header=header,
        nodes_header=nodes_header,
        skip_rows=skip_rows,
        nodes_skip_rows=nodes_skip_rows,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        id_offset=id_offset,
        linked=linked,
        kind=kind,
        item_group=item_group,
        item_category=item_category,
        only=only,
        node_key=node_key,
        loose_ids=loose_ids,
        transpose=transpose,
        time=time,
        date_order=date_order,
    )
    return load_planned(source, nodes, options, items)[0]
