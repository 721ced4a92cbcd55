"""The edges' column of times: the order of its dates, and reading it."""

from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.names import find_column
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.times import (
    NO_TIME,
    is_date,
    iso_dates,
    plain_dates,
    plain_times,
    prove_date_order,
)
from fairviz.io.guessing.column import Column
from fairviz.io.options import ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Option, Remedy


def timed(raw: RawGraph, plan: Plan[ReadOptions], table: Table | None) -> RawGraph:
    """The listing with the column `time` as its times, so that nothing else is read into it."""
    if (wanted := plan.options.time) is None or wanted == raw.time_name or not len(raw.ends):
        return raw
    columns = {**raw.edge_attributes, **({raw.time_name: raw.times} if raw.time_name else {})}
    wanted = table.find(wanted, "time") if table else wanted
    name = find_column(wanted, list(columns), place=f"{raw.name}, edges", option=Option("time"))
    cells = columns.pop(name)
    distinct, codes = factorize(cells)
    if not (values := [value for value in distinct if value.lower() not in NO_TIME]):
        remedy = Remedy("Set {time} to a column of dates or numbers.")
        raise FairvizError(Note("{}: {} holds no times. {}", raw.name, Columns(name), remedy))

    def place(value: str) -> str:
        return raw.edge_place(cells.index(value))

    if dates := plain_dates(values):
        if plan.options.date_order is None:
            plan.settle("no other order fits the dates", date_order=prove_date_order(dates, place))
        texts = iso_dates(dates, plan.options.date_order, place)
    else:
        texts = plain_times(values, plan.options.decimal, place)
    canonical = dict(zip(values, texts, strict=True))
    times = list(np.array([canonical.get(value, "") for value in distinct], dtype=object)[codes])
    return replace(raw, edge_attributes=columns, times=times, time_name=name)


def unused_times(graph: Graph) -> str | None:
    """An edge column that seems to hold times, if the graph was read without any."""
    for name, cells in () if graph.time_by else graph.edge_attributes.items():
        column = Column(name, cells)
        if len(values := sorted(set(column.sample))) < 2:
            continue
        are_dates = not column.is_numeric and all(map(is_date, values[:20]))
        is_counted = column.mentions("time") or (not column.is_named and column.is_whole)
        if are_dates or (column.is_numeric and is_counted):
            return name
    return None
