"""Which columns of a model's pairs hold its verdict and the truth, and which way they point."""

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import positions
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import match_ids, plain_form, shifted, without_three_zeros
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.vocabulary import MEANINGS, SURE_SCORES, USUAL_LABELS, only_says, words_of
from fairviz.io.guessing.column import Column
from fairviz.io.options import BY_ROWS, NO_COLUMN, OutputOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question, answer
from fairviz.io.tables.edge_table import ends_of
from fairviz.io.tables.table import SAMPLE, Table
from fairviz.notes import Columns, Note, Remedy, doubt
from fairviz.wording import quoted

_OF_NO_LINK = {"0", "no", "not", "non", "neg", "negative", "false"}
_SURE_COUNTS = ("impressions", "impressioncount", "nimpressions", "numimpressions", "timesshown")
# Beside a score and no rank, these may as well count common neighbours or clicks.
_LIKELY_COUNTS = ("count", "counts", "views", "times")


def guess_label(
    table: Table, columns: list[Column], plan: Plan[OutputOptions], notes: list[str]
) -> None:
    """The column that says which pairs are real links."""
    if sure := usual_name((column.name for column in columns), USUAL_LABELS):
        return plan.settle("its name says so", label=sure)
    # `suggest` marks the rows of its fix as by_fix.
    columns = [one for one in columns if not usual_name([one.name], (*_SURE_COUNTS, "byfix"))]
    binary = [c for c in columns if c.is_binary and not c.mentions("score", "rank")]
    has_score = any(column.is_numeric and not column.is_binary for column in columns)
    names = [column.name for column in binary if column.is_called("label")]
    names = names or [
        c.name for c in binary if only_says(c.name, "label") or (has_score and not c.is_named)
    ]
    if len(names) > 1:
        raise Question(
            f"{table.title}: it is not clear which column says which pairs are real links.",
            (answer(label=name) for name in (*names, NO_COLUMN)),
        )
    if names:
        notes.append(Note("Took the labels of {} from {}.", table.title, Columns(names)))
        return plan.settle("it holds only yes and no", label=names[0])
    if has_score and (unused := [column.name for column in binary if column.has_both_answers]):
        note = Note("Did not use {} of {}. ", Columns(unused, most=4), table.title)
        notes.append(
            doubt(note + Remedy("If it says which pairs are real links, set {model_label}."))
        )
    return plan.settle("no column has a usual name for labels", label=NO_COLUMN if binary else None)


def guess_count(
    table: Table, columns: list[Column], plan: Plan[OutputOptions], notes: list[str]
) -> None:
    """A log's column that says how often each row was shown."""
    numeric = [column for column in columns if column.is_numeric]
    sure = usual_name((column.name for column in numeric), _SURE_COUNTS)
    likely = usual_name((column.name for column in numeric if column.is_whole), _LIKELY_COUNTS)
    is_log = len(numeric) == 1 or any(column.is_called("rank") for column in numeric)
    if name := sure or (likely if is_log else None):
        note = Note("Read {} of {} as how often each pair was shown.", Columns(name), table.title)
        remedy = Remedy(" If it holds the scores, set {model_score}.")
        notes.append(note if sure else doubt(note + remedy))
    plan.settle("by its name and the columns beside it", count=name or (likely and NO_COLUMN))


def _counts_places(column: Column, owners: np.ndarray) -> bool:
    """Whether it numbers each node's rows, or all rows, from 0 or 1."""
    if not column.is_whole or column.is_binary or len(owners) < 4:
        return False
    for lists in (owners, np.zeros_like(owners)):
        order = np.lexsort((column.numbers, lists))
        places = np.arange(len(order)) - np.searchsorted(lists[order], lists[order])
        if any((column.numbers[order] == places + start).mean() > 0.9 for start in (0, 1)):
            return True
    return False


def _is_cut_of(answers: Column, column: Column) -> bool:
    """Whether the 0 and 1 of `answers` only say if the column is above some threshold."""
    yes, no = column.numbers[answers.numbers == 1], column.numbers[answers.numbers < 1]
    return bool(len(yes) and len(no) and column.is_fractional and yes.min() >= no.max())


def _score_column(table: Table, columns: list[Column]) -> Column:
    """`score` comes before `probability`, and that before `logit` or `prediction`."""
    decisions = [column for column in columns if column.is_binary and column.mentions("score")]
    cuts = [(d, column) for d in decisions for column in columns if _is_cut_of(d, column)]
    cuts = [(d, column) for d, column in cuts if column.mentions("score") or len(columns) == 2]
    best = columns
    for is_better in (
        lambda column: all(column is not decision for decision, _ in cuts),
        lambda column: name_key(column.name) in ("score", "scores"),
        lambda column: name_key(column.name) in SURE_SCORES,
        lambda column: any(column is followed for _, followed in cuts),
        lambda column: (
            not column.mentions("score") or _OF_NO_LINK.isdisjoint(words_of(column.name))
        ),
        lambda column: column.mentions("score", "distance"),
    ):
        best = list(filter(is_better, best)) or best
    if any(column.is_called("score") and not column.is_binary for column in best):
        best = [column for column in best if not column.is_binary or column.is_called("score")]
    first, *rivals = sorted(best, key=lambda column: not column.is_called("score"))
    if rivals and first.is_called("score"):  # Columns that give the same order are no rivals.
        order = np.argsort(first.numbers, kind="stable")
        rivals = [c for c in rivals if (np.argsort(c.numbers, kind="stable") != order).any()]
    if rivals:
        ways = [answer(score=column.name) for column in dict.fromkeys([*best, *columns])]
        if not table.has_header and all(c.is_whole and not c.is_binary for c in columns):
            ways.insert(0, answer("each row is a node and its suggestions", form="lists"))
        raise Question(f"{table.title}: it is not clear which column holds the scores.", ways)
    return first


def _form(table: Table, column: Column, owners: np.ndarray, notes: list[str]) -> str:
    is_counted = _counts_places(column, owners)
    steps = np.diff(column.numbers) if is_counted else np.zeros(1)
    if column.mentions("distance"):
        forms = ["distances", "ranks"] if column.mentions("rank") else ["distances"]
    elif column.mentions("score", "weight"):  # Lists are written with their best first.
        forms = ["ranks", "scores"] if (steps == 1).mean() >= 0.5 else ["scores"]
    elif column.mentions("rank") or is_counted:
        forms = (
            ["scores", "ranks"]
            if np.median(steps) < 0 and not column.mentions("rank")
            else ["ranks"]
        )
    else:
        forms = ["scores"]
    if len(forms) > 1:
        raise Question(
            f"{table.title}: it is not clear whether a high or a low {quoted(column.name)} is "
            "better.",
            (answer(f"a {'high' if f == 'scores' else 'low'} one is", form=f) for f in forms),
        )
    if not column.mentions("score", "weight", "rank", "distance") or (
        is_counted and forms == ["scores"]
    ):
        best = "higher is better" if forms == ["scores"] else "the lowest comes first"
        note = Note("Read {} of {} as {}: {}. ", Columns(column.name), table.title, forms[0], best)
        remedy = Remedy("If they are not, set {model_form} to scores, ranks or distances.")
        notes.append(doubt(note + remedy))
    return forms[0]


def guess_verdict(
    table: Table, source: str, columns: list[Column], plan: Plan[OutputOptions], notes: list[str]
) -> None:
    """What orders the pairs, among the columns that have no other purpose."""
    owners, form, wanted = (
        factorize(table.columns[source])[1],
        plan.options.form,
        plan.options.score,
    )
    if form == "lists" or (form and wanted):
        return None
    if wanted:
        name = table.find(wanted, "model_score")
        form = _form(table, Column(name, table.columns[name]), owners, notes)
        return plan.settle("by the column's name and values", form=form)
    numeric = [c for c in columns if c.is_numeric or c.is_called("score", "rank", "distance")]
    numeric = [c for c in numeric if c.mentions("score") or not (c.mentions("time") or c.is_time)]
    ranks = [c for c in numeric if c.mentions("rank") and c.is_whole and not c.mentions("score")]
    if len(ranks) > 1 and (exact := [column for column in ranks if column.is_called("rank")]):
        numeric, ranks = [c for c in numeric if c in exact or c not in ranks], exact
    if not numeric:
        if form:
            raise FairvizError(
                f"{table.title}: no column holds {form}. " + Remedy("Set {model_score}.")
            )
        if columns:
            remedy = Remedy("If a column holds scores, set {model_score}.")
            notes.append(doubt(f"Only the order of the rows ranks {table.title}. " + remedy))
        return plan.settle("no column holds numbers", form="lists")
    if len(ranks) == 1 and form in (None, "ranks"):
        scores = None if form else usual_name((c.name for c in numeric), MEANINGS["score"])
        rank, form = (ranks[0].name, "scores") if scores else (None, "ranks")
        return plan.settle("its name says so", score=scores or ranks[0].name, rank=rank, form=form)
    column = _score_column(table, numeric)
    if not column.is_called("score", "distance"):
        notes.append(Note("Took the scores of {} from {}.", table.title, Columns(column.name)))
    form = form or _form(table, column, owners, notes)
    return plan.settle("by the column's name and values", score=column.name, form=form)


def _is_top_k(table: Table, graph: Graph) -> bool:
    """Whether each row has several different suggestions, and no column says whose they are."""
    owners, shown = positions(graph)
    width, stems = len(table.header), {name.rstrip("0123456789") for name in table.header}
    is_pair = width == 2 and (table.separator is not None or bool(table.has_header))
    if width < 2 or is_pair or len(stems) > 1 or (len(table.rows) != len(owners) and width < 4):
        return False
    rows = [[plain_form(c) for c in row if c not in ("", "-1")] for row in table.rows[:SAMPLE]]
    cells = [cell for row in rows for cell in row]
    first = Column("", table.columns[table.header[0]])
    return (
        all(len(set(row)) == len(row) for row in rows)
        and sum(cell in shown for cell in cells) > 0.9 * len(cells)
        and not (first.is_unique and first.share_in(owners) > 0.9)
    )


def guess_owners(table: Table, graph: Graph, plan: Plan[OutputOptions]) -> None:
    """Lists with no column of owners go to the nodes in order."""
    given, owners = plan.given, positions(graph)[0]
    has_row_each = len(table.rows) - len(owners) in (0, 1)
    is_open = not (given.id or given.source_column) and (has_row_each or not given.form)
    if not is_open or not _is_top_k(table, graph):
        return
    if not all(map(str.isdecimal, owners)) or len(table.header) < 3:
        raise Question(
            f"{table.title} has a row for each person, and no column of their ids.",
            [
                answer("the rows go in order of those ids", id=BY_ROWS),
                answer("each row is a pair", source_column="1", target_column="2"),
            ],
        )
    plan.settle("it has a row for each person, and no column of their ids", id=BY_ROWS)


def guess_people(table: Table, graph: Graph, plan: Plan[OutputOptions], notes: list[str]) -> None:
    """Turn the two columns of a two-mode graph's pairs round, if the items come first."""
    options, ends = plan.given, ends_of(table, plan.options)
    if not graph.kind.has_items or options.source_column or options.target_column:
        return
    first, second = (Column(name, table.columns[name]) for name in ends)

    def matched(*columns: Column) -> int:
        sides = zip(columns, positions(graph), strict=True)
        ids = (
            (shifted(without_three_zeros(list(c.distinct)), options.id_offset or 0), among)
            for c, among in sides
        )
        return sum(len(match_ids(*each)) for each in ids)

    is_named = first.is_called("item") or second.is_called("person")
    if not (first.is_called("person") or second.is_called("item")) and (
        is_named or matched(second, first) > matched(first, second)
    ):
        note = Note(
            "Took {} of {} as the people, though it is second.", Columns(ends[1]), table.title
        )
        notes.append(note)
        plan.settle("the people come second", source_column=ends[1], target_column=ends[0])
