"""Which columns of a model's pairs hold its verdict and the truth, and which way they point."""

from dataclasses import dataclass

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.names import name_key, usual_name
from fairviz.io.cleaning.vocabulary import MEANINGS, SURE_SCORES, USUAL_LABELS, only_says, words_of
from fairviz.io.evidence.column import Column
from fairviz.io.evidence.weighing import DECISIVE, FAIR, STRONG, WEAK, Candidate, decide
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Remedy, doubt
from fairviz.wording import quoted

_OF_NO_LINK = {"0", "no", "not", "non", "neg", "negative", "false"}


@dataclass(frozen=True)
class Verdict:
    """`column` holds values of this `form`. Beside scores, `rank` may give the order as shown."""

    column: str | None
    form: str
    rank: str | None = None


def choose_label(table: Table, columns: list[Column], notes: list[str]) -> str | None:
    """The column that says which pairs are real links."""
    if sure := usual_name((column.name for column in columns), USUAL_LABELS):
        return sure
    binary = [c for c in columns if c.is_binary and not c.mentions("score", "rank")]
    has_score = any(column.is_numeric and not column.is_binary for column in columns)
    candidates = [
        Candidate(
            column.name,
            {
                "its name says so": STRONG * column.is_called("label"),
                "its name hints at it": FAIR * only_says(column.name, "label"),
                "it stands unnamed beside a score": FAIR * (has_score and not column.is_named),
            },
        )
        for column in binary
    ]
    if not any(candidate.points for candidate in candidates):
        if has_score and (unused := [c.name for c in binary if c.has_both_answers]):
            note = Note("Did not use {} of {}. ", Columns(unused, most=4), table.title)
            remedy = Remedy("If it says which pairs are real links, set {model_label}.")
            notes.append(doubt(note + remedy))
        return None
    label = decide(
        candidates,
        lambda rivals: (
            f"{table.title}: it is not clear which column says which pairs are real links. "
            + Remedy("Set {model_label} to one of {}.", Columns(rivals))
        ),
    )
    notes.append(Note("Took the labels of {} from {}.", table.title, Columns(label)))
    return label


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


def _name_points(column: Column) -> float:
    """`score` beats `probability`, which beats `logit` or `prediction`."""
    if not column.is_called("score"):
        return FAIR * column.mentions("score", "distance")
    key = name_key(column.name)
    return 3 + FAIR * (key in SURE_SCORES) + FAIR * (key in ("score", "scores"))


def _score_column(table: Table, columns: list[Column]) -> Column:
    decisions = [column for column in columns if column.is_binary and column.mentions("score")]
    cuts = [(d, column) for d in decisions for column in columns if _is_cut_of(d, column)]
    cuts = [(d, column) for d, column in cuts if column.mentions("score") or len(columns) == 2]
    candidates = [
        Candidate(
            column,
            {
                "it holds numbers": WEAK,
                "its name": _name_points(column),
                "it has only two values": -WEAK * (column.is_binary and len(columns) > 1),
                "it is another column, cut": -DECISIVE * any(column is cut[0] for cut in cuts),
                "the decisions follow it": FAIR * any(column is cut[1] for cut in cuts),
                "it is the chance of no link": -FAIR
                * (column.mentions("score") and not _OF_NO_LINK.isdisjoint(words_of(column.name))),
            },
        )
        for column in columns
    ]

    def order_alike(first: Column, second: Column) -> bool:
        one, other = (np.argsort(column.numbers, kind="stable") for column in (first, second))
        return first.is_called("score") and np.array_equal(one, other)

    return decide(
        candidates,
        lambda _: (
            f"{table.title}: it is not clear which column holds the scores. "
            + Remedy("Set {model_score} to one of {}.", Columns(column.name for column in columns))
        ),
        alike=order_alike,
    )


def _form(table: Table, column: Column, owners: np.ndarray, notes: list[str]) -> str:
    is_counted = _counts_places(column, owners)
    falls = is_counted and np.median(np.diff(column.numbers)) < 0
    rises = is_counted and (np.diff(column.numbers) == 1).mean() >= 0.5
    is_score = column.mentions("score", "weight") and not column.mentions("distance")
    signs: dict[str, dict[str, float]] = {
        "scores": {"most models give scores": FAIR, "its name": DECISIVE * is_score},
        "ranks": {
            "its name": DECISIVE * (column.mentions("rank") and not is_score),
            "it counts each node's rows": (FAIR if falls else STRONG) * is_counted,
            "lists are written with their best first": (STRONG + WEAK) * (rises and is_score),
        },
        "distances": {"its name": DECISIVE * column.mentions("distance")},
    }
    form = decide(
        (Candidate(form, signs[form]) for form in signs),
        lambda rivals: (
            f"{table.title}: it is not clear whether a high or a low {quoted(column.name)} is "
            "better. " + Remedy("Set {model_form} to {}.", " or ".join(rivals))
        ),
    )
    is_named = column.mentions("score", "weight", "rank", "distance")
    if not is_named or (form == "scores" and is_counted):
        best = "higher is better" if form == "scores" else "the lowest comes first"
        note = Note("Read {} of {} as {}: {}. ", Columns(column.name), table.title, form, best)
        remedy = Remedy("If they are not, set {model_form} to scores, ranks or distances.")
        notes.append(doubt(note + remedy))
    return form


def choose_verdict(
    table: Table,
    source: str,
    columns: list[Column],
    wanted: str | None,
    form: str | None,
    notes: list[str],
) -> Verdict:
    """What orders the pairs, among the columns that are neither an end nor the label."""
    owners = factorize(table.columns[source])[1]
    if form == "lists":
        return Verdict(None, form)
    if wanted:
        column = Column(wanted, table.columns[wanted])
        return Verdict(wanted, form or _form(table, column, owners, notes))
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
        return Verdict(None, "lists")
    if len(ranks) == 1 and form in (None, "ranks"):
        scores = usual_name((column.name for column in numeric), MEANINGS["score"])
        if scores and not form:
            return Verdict(scores, "scores", ranks[0].name)
        return Verdict(ranks[0].name, "ranks")
    column = _score_column(table, numeric)
    if not column.is_called("score", "distance"):
        notes.append(Note("Took the scores of {} from {}.", table.title, Columns(column.name)))
    return Verdict(column.name, form or _form(table, column, owners, notes))
