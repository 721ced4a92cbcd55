"""Which column of a table names the nodes, and by which of their names."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from fairviz.io.cleaning.ids import loose_form, match_ids, whole_numbers
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.vocabulary import ID_NAMES, SURE_IDS, only_says, words_of
from fairviz.io.guessing.column import Column
from fairviz.io.joins import Nodes, aliases_in, column_ids
from fairviz.io.options import BY_ROWS, COUNTED, OWN_IDS, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question, answer
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Private, Remedy, doubt
from fairviz.wording import counted, listed, quoted

_MOST_COLUMNS = 40
# In a small table, a column of names may match a few ids by accident.
_BEYOND_ACCIDENT = 10
IN_ORDER = answer("its rows are the nodes in order", id=BY_ROWS)


@dataclass(frozen=True)
class _Fit:
    """A column's `ids` name `count` of the nodes under each of these `keys`, its best."""

    column: Column
    ids: list[str]
    count: int
    keys: list[str]


def check_offset(title: str, ids: Collection[str], graph: str, nodes: Collection[str]) -> None:
    """Ask if the ids fit the nodes fully once shifted by one, and less well as they are."""
    if set(nodes) <= set(ids) or set(ids) <= set(nodes):
        return
    theirs, ours = whole_numbers(ids), whole_numbers(nodes)
    for offset in (1, -1) if len(theirs) > 3 and len(ours) > 3 else ():
        fitting = len({number + offset for number in theirs} & ours)
        if fitting == min(len(theirs), len(ours)) > len(theirs & ours):
            raise Question(
                f"{title} counts its ids from {min(theirs)} and {graph} from {min(ours)}, and they "
                f"fit better if shifted by one: {fitting:,} then match, and {len(theirs & ours):,} "
                "as they are.",
                [answer("they are shifted", id_offset=offset), answer("they are not", id_offset=0)],
            )


def _fit(table: Table, name: str, nodes: Nodes, options: ReadOptions) -> _Fit:
    ids = column_ids(table, name, options.id_offset)
    keys = [options.node_key] if options.node_key in nodes.keys else list(nodes.keys)
    distinct, loose = set(ids) - {""}, options.loose_ids is not False
    counts = {str(key): len(match_ids(nodes.keys[str(key)], distinct, loose=loose)) for key in keys}
    most = max(counts.values())
    best = [key for key in counts if counts[key] == most]
    return _Fit(Column(name, table.columns[name]), ids, most, best)


def _id_columns(table: Table) -> list[Column]:
    """A column of groups or measurements may hold a few numbers that are ids too."""
    named = [name for name in table.header if name_key(name) in ID_NAMES]
    names = dict.fromkeys([*table.header[:_MOST_COLUMNS], *table.header[-3:], *named])
    columns = [Column(name, table.columns[name]) for name in names] if len(names) > 1 else []
    columns = [
        c for at, c in enumerate(columns) if not at or c.name in named or not c.is_fractional
    ]
    most = max((len(column.distinct) for column in columns if not column.is_fractional), default=0)
    return [column for column in columns if 2 * len(column.distinct) > most]


def _best_columns(table: Table, fits: list[_Fit], nodes: Nodes) -> tuple[list[_Fit], bool]:
    """The columns that could hold the ids, and whether the table itself points at the first."""
    most = max((fit.count for fit in fits), default=0)

    def is_possible(fit: _Fit) -> bool:
        column = fit.column
        is_expected = column.name == table.header[0] or name_key(column.name) in ID_NAMES
        is_expected = (is_expected or not column.is_numeric) and not column.is_fractional
        is_few = 2 * fit.count < min(len(nodes.ids), len(column.distinct))
        return 2 * fit.count > most and not (is_few and (nodes.is_numbered or not is_expected))

    fits = list(filter(is_possible, fits))
    others = [fit for fit in fits if not table.is_index(fit.column.name)]
    if len(table.header) > 2 and any(fit.count >= 0.9 * most for fit in others):
        fits = others  # Row numbers match by accident.
    usual = usual_name((fit.column.name for fit in fits), SURE_IDS)
    for fit in fits:
        if fit.column.name == (usual if table.has_header else table.header[0]):
            return [fit, *(f for f in others if f.count > fit.count and f.column.is_unique)], True
    fits = [fit for fit in fits if fit.count == max(other.count for other in fits)]
    fits = [fit for fit in fits if fit.column.is_unique] or fits
    return fits[:1] + [fit for fit in fits[1:] if fit.ids != fits[0].ids], False


def _as_good(table: Table, best: _Fit, fits: list[_Fit]) -> list[_Fit]:
    """Other columns of ids that name as many nodes as the best, and give them other values."""
    name = best.column.name
    is_sure = name_key(name) in ID_NAMES or "id" in words_of(name) or best.column.mentions("person")

    def differs(fit: _Fit) -> bool:
        others = set(table.header[:_MOST_COLUMNS]) - {name, fit.column.name}
        return any(
            dict(zip(fit.ids, cells, strict=True)) != dict(zip(best.ids, cells, strict=True))
            for cells in map(table.columns.__getitem__, others)
        )

    return [
        fit
        for fit in fits
        if (fit.count, fit.keys[0]) == (best.count, best.keys[0])
        and only_says(fit.column.name, "id")
        and not (is_sure and table.is_index(fit.column.name))
        and (not is_sure or "id" in words_of(fit.column.name) or fit.count >= _BEYOND_ACCIDENT)
        and fit.column.is_unique
        and differs(fit)
    ]


def _check_mixed(table: Table, best: _Fit, fits: list[_Fit], nodes: Nodes) -> None:
    """Ask if nodes that the best column lacks are in another, such as one of e-mail addresses."""
    keys = nodes.keys[best.keys[0]]
    for fit in fits if best.count < len(keys) else ():
        column = fit.column
        # A mentor's column shares its values with the ids, and an age is a number by accident.
        is_own = column.is_unique and column.distinct.isdisjoint(best.column.distinct)
        is_id = (
            not column.is_numeric or only_says(column.name, "id") or table.header[0] == column.name
        )
        is_id &= not column.mentions("nomination")
        if is_own and is_id and (aliases := aliases_in(best.ids, fit.ids, keys, True)):
            # A sure column of ids gives the nodes their names, however few edges use it.
            pair = sorted(
                (best.column.name, column.name), key=lambda n: name_key(n) not in SURE_IDS
            )
            raise Question(
                Note("{} names {} by ", nodes.title, counted(best.count, "node"))
                + Note("{} of {}, and {:,} ", Columns(best.column.name), table.title, len(aliases))
                + Note("by {}, such as {}.", Columns(column.name), Private(quoted(min(aliases)))),
                [
                    answer("both name the same nodes", id=table.as_option(pair)),
                    *(answer(f"only {quoted(name)} holds ids", id=name) for name in pair),
                ],
            )


def _could_be_in_order(table: Table, nodes: Nodes, offset: int | None, *, is_sure: bool) -> bool:
    count = len(table.rows)
    if nodes.has_order and (nodes.is_numbered or not is_sure):
        return nodes.is_numbered and offset is None and count == len(nodes.ids)
    starts = nodes.first_rows(count) if offset is None else [offset]
    if is_sure:
        return bool(starts) or (nodes.has_order and count == len(nodes.ids))
    return len(starts) == 1 and 2 * len(whole_numbers(nodes.declared or nodes.ids)) > count


def _in_order(table: Table, nodes: Nodes, plan: Plan[ReadOptions], notes: list[str]) -> None:
    count, given = len(table.rows), plan.given
    is_guess = given.id is None and len(table.header) > 1
    plan.settle("no column names the nodes, and each has a row", id=BY_ROWS)
    note = Note("Gave the rows of {} to the nodes in order", table.title)
    starts = nodes.first_rows(count) if given.id_offset is None else [given.id_offset]
    is_ordered = nodes.has_order and given.id_offset is None and count == len(nodes.ids)
    if is_ordered or not starts:
        return notes.append(note + ".")
    is_longer = starts[0] + count - 1 > max(whole_numbers(nodes.ids), default=0)
    if is_guess and is_longer and given.id_offset is None:
        # A row of units or a total would give every node another's row, or add a node.
        raise Question(
            f"{table.title}: no column holds the ids, and its {counted(count, 'row')} are more "
            f"than the nodes of {nodes.title}. "
            + Remedy("Remove any other rows, or add an id to each."),
            [IN_ORDER],
        )
    plan.settle(f"the edges count the rows from {starts[0]}", id_offset=starts[0])
    note += f", counted from {starts[0]}."
    if len(starts) > 1:
        note = doubt(note + Remedy(" If the first row is node 0, set {id_offset} to 0."))
    notes.append(
        doubt(note + Remedy(" If a column holds the ids, set {id}.")) if is_guess else note
    )


def _by_column(
    table: Table, fit: _Fit, nodes: Nodes, plan: Plan[ReadOptions], notes: list[str]
) -> None:
    given, name, key = plan.given, fit.column.name, fit.keys[0]
    # A node's number is only a last resort, but a label fits as well as an id by no accident.
    rivals = [k for k in fit.keys[1:] if k not in COUNTED and nodes.keys[k] != nodes.keys[key]]
    if rivals and key == OWN_IDS:
        raise Question(
            f"{table.title} fits the nodes of {nodes.title} both by their id and by their "
            f"{quoted(rivals[0])}, and the two give them different rows.",
            (answer(f"it names them by their {k}", node_key=k) for k in (*rivals, key)),
        )
    plan.settle("it names the nodes best", id=name)
    plan.settle("the table fits it best", node_key=key if nodes.has_order else None)
    plan.settle("the ids fit as they are", id_offset=0)
    is_counted = fit.column.is_whole and (key in COUNTED or nodes.is_numbered)
    is_padded = any(text[:1] == "0" and text[1:] for text in fit.ids)
    is_index = table.is_index(name) and fit.ids[0] == "0" and not nodes.has_order
    starts = nodes.first_rows(len(fit.ids)) if is_padded or is_index else []
    in_order = ([loose_form(str(start + at)) for at in range(len(fit.ids))] for start in starts)
    if is_padded and (is_counted or list(map(loose_form, fit.ids)) in in_order):
        plan.settle("the ids count the nodes, with leading zeros", loose_ids=True)
    is_index = is_index and 1 in whole_numbers(nodes.declared or nodes.ids)
    if given.id_offset:
        notes.append(Note("Added {} to the ids of {}.", given.id_offset, table.title))
    elif key != OWN_IDS:
        words = f"number, counted from {COUNTED[key]}" if key in COUNTED else quoted(key)
        notes.append(Note("Found the nodes of {} by their {}.", table.title, words))
    elif is_index and given.id_offset is None and len(starts) == 2:
        note = f"The rows of {table.title} count from 0, and no edge names 0. "
        notes.append(doubt(note + Remedy("If the edges count from 1, set {id_offset} to 1.")))
    elif not given.id and table.has_header and not usual_name([name], ID_NAMES):
        note = Note("Took the ids of {} from {}. ", table.title, Columns(name))
        notes.append(note + Remedy("To use another, set {id}."))


def guess_join(
    table: Table,
    nodes: Nodes,
    plan: Plan[ReadOptions],
    notes: list[str],
    refusal: Callable[[], Exception],
) -> None:
    """The column that names the nodes, or else the order of the rows, or else the `refusal`."""
    given = plan.given
    if given.id == BY_ROWS and BY_ROWS not in table.header:
        return _in_order(table, nodes, plan, notes)
    columns = [] if given.id else _id_columns(table)
    names = table.find_all(given.id, "id") if given.id else [column.name for column in columns]
    fits = [_fit(table, name, nodes, given) for name in names]
    best, is_plain = (fits[:1], True) if given.id else _best_columns(table, fits, nodes)
    best = [fit for fit in best if fit.count or (given.id and any(other.count for other in fits))]
    share = max((fit.count for fit in fits), default=0) / len(nodes.ids)
    rivals = [f.column for f in best if f.column.is_unique and share >= 0.5]
    leads = any(column.name == table.header[0] for column in rivals)
    is_plain |= share == 1 or (leads and share > 0.9)
    is_plain |= any(name_key(c.name) in ID_NAMES or not c.is_numeric for c in rivals)
    own = [c for c in columns if c.is_unique and name_key(c.name) in SURE_IDS]
    own += [c for c in columns[:1] if c.is_whole and c.is_unique and not table.has_header]
    is_ordered = not is_plain and (nodes.has_order or not own)
    is_ordered &= _could_be_in_order(table, nodes, given.id_offset, is_sure=len(table.header) == 1)
    if is_ordered and not (best and (share > 0.8 or leads)):
        return _in_order(table, nodes, plan, notes)
    best.sort(key=lambda fit: -fit.count)
    if best and not given.id:
        _check_mixed(table, best[0], fits, nodes)
    if len(best) == 1 and not given.id:
        best += _as_good(table, best[0], [fit for fit in fits if fit is not best[0]])
    if best and given.id_offset is None and best[0].keys[0] == OWN_IDS:
        check_offset(table.title, set(best[0].ids) - {""}, nodes.title, nodes.declared or nodes.ids)
    if len(best) + is_ordered > 1:
        raise Question(
            f"{table.title}: the ids could be in {listed(fit.column.name for fit in best)}.",
            [*(answer(id=fit.column.name) for fit in best), *([IN_ORDER] if is_ordered else [])],
        )
    if not best:
        raise refusal()
    return _by_column(table, best[0], nodes, plan, notes)
