"""Reading the other columns of the edges as the options say: which rows count, and how much."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import NO, NO_VALUE, YES, find_column, match_name, truth_key
from fairviz.io.cleaning.numbers import parse_numbers
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.options import ALL_ROWS, BY_ROWS, EVERY_ROW, NO_COLUMN, ReadOptions
from fairviz.io.question import Question, answer
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Option, Private, Remedy
from fairviz.wording import counted, quoted


def _find(wanted: str, option: str, raw: RawGraph, table: Table | None) -> str:
    name = table.find(wanted, option) if table else wanted
    columns = list(raw.edge_attributes)
    return find_column(name, columns, place=f"{raw.name}, edges", option=Option(option))


def rows_where(
    only: str, columns: Mapping[str, Sequence[str]], title: str
) -> tuple[str, np.ndarray, Note]:
    """The column in `COLUMN=VALUE` or `COLUMN!=VALUE`, the rows to keep, and a note on the others.

    Either part may hold a `=` itself.
    """
    splits = [(only[:at], only[at + 1 :]) for at, mark in enumerate(only) if mark == "="]
    named = (s for s in splits if s[0] in columns or s[0].removesuffix("!") in columns)
    name, value = next(named, splits[0])
    is_negated = name.endswith("!") and name not in columns
    name = name[:-1] if is_negated else name
    name = find_column(name, list(columns), place=title, option="the column before =")
    values, codes = factorize(columns[name])
    found = value if value in values else match_name(value, values)
    is_found = np.array([one == found or plain_form(one) == value for one in values], dtype=bool)
    if not is_found.any():
        raise Question(
            Note("{}: no row has {} in {}.", title, Private(quoted(value)), Columns(name)),
            (answer(only=f"{name}{'!' * is_negated}={other}") for other in values),
        )
    is_kept = is_found[codes] != is_negated
    rows, cell = counted(int((~is_kept).sum()), "row"), Private(quoted(found or value))
    verb = "is" if is_negated else "is not"
    note = Note("Left out {} of {} where {} {} {}.", rows, title, Columns(name), verb, cell)
    return name, is_kept, note


def one_relation(raw: RawGraph, options: ReadOptions) -> RawGraph:
    if options.only in (None, ALL_ROWS):
        return raw
    name, is_kept, note = rows_where(str(options.only), raw.edge_attributes, raw.name)
    raw = replace(raw, notes=(*raw.notes, note)).with_edges(is_kept)
    if "!=" in str(options.only):  # The column still tells the rows apart, and may weigh them.
        return raw
    others = {key: cells for key, cells in raw.edge_attributes.items() if key != name}
    return replace(raw, edge_attributes=others)


def only_links(raw: RawGraph, options: ReadOptions, table: Table | None) -> RawGraph:
    """The listing without the rows in which the column `linked` has 0, no or nothing."""
    if options.linked in (None, NO_COLUMN):
        return raw
    name = _find(str(options.linked), "linked", raw, table)
    values, codes = factorize(raw.edge_attributes[name])
    keys = list(map(truth_key, values))
    if not set(keys) & (NO | NO_VALUE) and not set(keys) <= YES:
        raise Question(
            f"{raw.name}: {quoted(name)} holds more than 1 and 0, or yes and no. "
            + Remedy("Set {linked} to a column that says which rows are links."),
            [EVERY_ROW],
        )
    is_link = np.array([key not in NO | NO_VALUE for key in keys])[codes]
    rows = counted(int((~is_link).sum()), "row")
    note = Note("Left out {} where {} says that there is no link. ", rows, Columns(name))
    note += Remedy("To keep them, set {linked} to {}.", NO_COLUMN)
    is_spent = set(keys) <= YES | NO | NO_VALUE and name != options.weight
    others = {
        key: cells for key, cells in raw.edge_attributes.items() if key != name or not is_spent
    }
    return replace(raw, edge_attributes=others, notes=(*raw.notes, note)).with_edges(is_link)


def weighed(raw: RawGraph, options: ReadOptions, table: Table | None) -> RawGraph:
    if not isinstance(options.weight, str) or raw.weights is not None:
        return replace(raw, weights=None) if options.weight is False else raw
    if options.weight == BY_ROWS and BY_ROWS not in raw.edge_attributes:
        return replace(raw, weights=np.ones(len(raw.ends)))
    columns, name = dict(raw.edge_attributes), _find(options.weight, "weight", raw, table)
    weights = parse_numbers(
        columns.pop(name),
        place=raw.edge_place,
        what="the weight",
        remedy=Remedy("Correct it, or choose another column with {weight}."),
        answers=[answer("every edge counts alike", weight=False)],
        decimal=options.decimal,
        point_is_usual=table is None or table.separator != ";",
    )
    return replace(raw, weights=weights, weight_name=name, edge_attributes=columns)
