"""What the other columns of the edges are: a weight, a label, a time, a rank or more nodes."""

import re

import numpy as np
from scipy import sparse

from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import folded, name_key, usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import (
    MEANINGS,
    SURE_WEIGHTS,
    USUAL_LABELS,
    mentions,
    only_says,
    words_of,
)
from fairviz.io.guessing.column import Column, edge_columns
from fairviz.io.options import BY_ROWS, EVERY_ROW, NO_COLUMN, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question, answer
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Private, Remedy, doubt
from fairviz.wording import listed, quoted

_IGNORE_WEIGHTS = Remedy("To ignore them, set {weight:False}.")
_SURE_LINKS = (
    "islink", "isedge", "linked", "haslink", "hasedge", "exists", "linkexists", "edgeexists",
    "connected", "isconnected", "ytrue", "groundtruth",
)  # fmt: skip
_PAIRS = 500
_FEWEST_ROWS = 20  # Fewer may each have a yes by chance.


def _is_above(high: np.ndarray, low: np.ndarray) -> bool:
    """Whether the first mean is the higher by three standard errors."""
    if min(len(high), len(low)) < 10:
        return False
    error = np.concatenate([high, low]).std() * np.sqrt(1 / len(high) + 1 / len(low))
    return bool(high.mean() - low.mean() > 3 * error)


def _marks_drawn_pairs(column: Column, ends: np.ndarray) -> bool:
    """Whether its noes look like the pairs that were drawn by lot to train a model.

    Links share neighbours, and such pairs do so no more than any other; or they come in one
    block, as many as the links.
    """
    is_yes = column.numbers == 1
    yes, no, size = ends[is_yes], ends[~is_yes], ends.max() + 1
    if len(yes) == len(no) >= 10 and np.diff(is_yes).sum() == 1:
        return True
    links = sparse.csr_array((np.ones(len(yes)), tuple(yes.T)), shape=(size, size))
    links = links + links.T

    def share_a_neighbour(pairs: np.ndarray) -> np.ndarray:
        pairs = pairs[:: len(pairs) // _PAIRS + 1]
        return np.asarray(links[pairs[:, 0]].multiply(links[pairs[:, 1]]).sum(axis=1) > 0)

    drawn = np.random.default_rng(0).choice(no.ravel(), (_PAIRS, 2))
    of_yes, of_no, of_drawn = map(share_a_neighbour, (yes, no, drawn))
    return _is_above(of_yes, of_no) and not _is_above(of_no, of_drawn)


def _may_be_label(column: Column, ends: np.ndarray) -> bool:
    if only_says(column.name, "label") or not (column.is_named or column.is_numeric):
        return True
    is_open = column.is_named and not column.mentions("trait", "weight")
    is_sampled = column.sample[0].lower().startswith(("pos", "neg"))
    return is_open and (is_sampled or _marks_drawn_pairs(column, ends))


def guess_linked(raw: RawGraph, plan: Plan[ReadOptions], *, is_table: bool) -> None:
    """Rows are left out by a label, so only a name that can mean nothing else is taken unasked."""
    if plan.options.linked is not None or not raw.edge_attributes:
        return
    columns = [c for c in edge_columns(raw, plan.options.weight) if is_table and c.has_both_answers]
    names = [column.name for column in columns if name_key(column.name) in _SURE_LINKS]
    if len(names) == 1:
        return plan.settle("its name says so", linked=names[0])
    names = names or [column.name for column in columns if _may_be_label(column, raw.ends)]
    # Beside a column such as `friend`, each other one of yes and no may be a relation too.
    others = [c for c in columns if c.name not in names and not c.mentions("trait", "time")]
    others = [] if usual_name(names, USUAL_LABELS) else others
    if not names and len(others) > 1 and len(raw.ends) >= _FEWEST_ROWS:
        # Traits leave some rows with no yes, and kinds of tie give none of them two.
        yeses = np.sum([column.numbers == 1 for column in others], axis=0)
        names = [others.pop(0).name] if yeses.min() == 1 < yeses.max() else []
    if names and len(names := [*names, *(column.name for column in others)]) > 1:
        raise Question(
            Note("{}: each of {} may say which rows are links.", raw.name, Columns(names)),
            [*(answer(f"{quoted(name)} does", linked=name) for name in names[:7]), EVERY_ROW],
        )
    if names:
        raise Question(
            f"{raw.name}: {listed(names)} may be a label that says which rows are links and which "
            "are pairs with no link.",
            [answer("it is", linked=names[0]), EVERY_ROW],
        )
    plan.settle("no column marks pairs with no link", linked=NO_COLUMN)


def _rises_within_pairs(column: Column, ends: np.ndarray) -> bool:
    """Whether a pair that comes again has a higher value each time, as its later meetings do."""
    keys = np.sort(ends[:20_000], axis=1) @ [ends.max(initial=0) + 1, 1]
    order = np.argsort(keys, kind="stable")
    is_again = np.diff(keys[order]) == 0
    if is_again.sum() < max(5, len(keys) / 10):
        return False
    steps = np.diff(Column("", column.cells[: len(keys)]).numbers[order])[is_again]
    return bool((steps > 0).mean() > 0.9)


def _unnamed_weight(column: Column, raw: RawGraph, table: Table, notes: list[str]) -> str | None:
    """The first column beside the ends, in a table with no header."""
    is_declared = table.declared.has_weights
    values = sorted(set(map(int, column.sample))) if column.is_rising else []
    if values and column.name == table.header[0] and not is_declared:
        remedy = Remedy("To weigh the edges by it, set {weight}.")
        notes.append(f"Read {column.name} as a time. " + remedy)
        return None
    has_wide_steps = len(values) > 8 and values[-1] > 3 * len(values)
    if not is_declared and (
        has_wide_steps or column.is_time or _rises_within_pairs(column, raw.ends)
    ):
        raise Question(
            Note("{}: {} ", table.place(0), Private(quoted(column.sample[0])))
            + f"in {column.name} could be a weight or a time.",
            [answer("it is a time", weight=False), answer("it is a weight", weight=column.name)],
        )
    note = f"Took the weights from {column.name}. " + _IGNORE_WEIGHTS
    if not is_declared and len(values) > 8:
        note = doubt(note + " They rise from row to row, as times do.")
    elif not is_declared and len(set(column.sample)) > 8 and column.ranges_over(set(raw.ids)):
        note = doubt(note + Remedy(" They are all ids too: for neighbours, set {layout} to lists."))
    notes.append(note)
    return column.name


def _plain_name(name: str) -> str:
    """`Book-Rating` and RecBole's `rating:float` are both `rating`."""
    name = name.partition(":")[0]
    words = words_of(name)
    is_rating = len(words) == 2 and words[1] == "rating"
    return words[1] if is_rating and words[0] in MEANINGS["item"] + MEANINGS["person"] else name


def _is_log(raw: RawGraph) -> bool:
    """In a log of messages or purchases, how often a pair comes is its weight."""
    if raw.kind.is_symmetric:
        return False
    repeats = len(raw.ends) - len(np.unique(raw.ends @ [len(raw.ids), 1]))
    has_times = raw.time_name or any(mentions(name, "time") for name in raw.edge_attributes)
    return repeats > (0 if has_times else len(raw.ends) / 10)  # A few repeats are slips.


def guess_weight(
    raw: RawGraph, plan: Plan[ReadOptions], table: Table | None, notes: list[str]
) -> None:
    if plan.options.weight is not None or raw.weights is not None:
        return
    columns = edge_columns(raw, raw.relation)
    # Neo4j writes the type after the name.
    names = {re.sub(r":(int|long|float|double)$", "", c.name): c.name for c in columns}
    if name := usual_name(names, SURE_WEIGHTS):
        return plan.settle("its name says so", weight=names[name])
    numeric = [c for c in columns if c.is_numeric and folded(c.name) not in ("id", "key", "label")]
    if table is not None and not table.has_header:
        is_first = bool(numeric) and numeric[0] is columns[0]
        if is_first and (name := _unnamed_weight(numeric[0], raw, table, notes)):
            return plan.settle("it is the first column of numbers beside the ends", weight=name)
        numeric = []
    # Undirected files with a rating have always been read without it, and keep their digest.
    names = {} if raw.kind.is_symmetric else {_plain_name(c.name): c.name for c in numeric}
    rating = usual_name(names, MEANINGS["rating"] + MEANINGS["tally"] + MEANINGS["weight"])
    usual = usual_name((column.name for column in numeric), MEANINGS["weight"])
    if name := usual or (names[rating] if rating else None):
        note = Note("Took the weights from {}. {}", Columns(name), _IGNORE_WEIGHTS)
        is_clock = Column(name, raw.edge_attributes[name]).is_clock
        notes.append(doubt(note + " They look like times.") if is_clock else note)
        return plan.settle("it has a usual name for weights", weight=name)
    is_log = _is_log(raw)
    if numeric:
        opening = "To weigh the edges" if is_log else "Every edge counts 1. To weigh them"
        others = Columns((column.name for column in numeric), most=4)
        notes.append(Remedy("{} by {}, set {weight}.", opening, others))
    if is_log:
        notes.append("An edge's weight is the number of rows that list it. " + _IGNORE_WEIGHTS)
        return plan.settle("pairs come again, as in a log", weight=BY_ROWS)
    plan.settle("no column has a usual name for weights", weight=False)


def account_for_columns(raw: RawGraph, given: ReadOptions) -> list[str]:
    """A doubt for each unused column that would change the graph if it meant what it seems to."""
    notes: list[str] = []
    columns = edge_columns(raw)
    ids = set(map(plain_form, raw.ids if columns else ()))
    is_open = bool(columns) and not (given.layout or given.source_column or given.target_column)
    is_survey = is_open and len(np.unique(raw.ends[:, 0])) == len(raw.ends) > 3
    for column in columns[:50]:
        name = Columns(column.name)
        is_like_ids = not column.is_numeric or column.mentions("nomination", "person")
        is_like_ids |= min(map(len, column.sample), default=0) > 3 and not column.is_clock
        is_like_ids |= is_survey and not column.is_unique and column.ranges_over(ids)
        if given.linked is None and column.has_both_answers and not column.mentions("trait"):
            remedy = Remedy("If it marks pairs with no link, set {linked}.")
            notes.append(doubt(Note("Every row is a link, whatever {} says. {}", name, remedy)))
        elif column.is_called("rank") and column.is_whole:
            remedy = Remedy("If these are a model's suggestions, audit them as its scores.")
            notes.append(doubt(Note("Every row is a link, whatever its {}. {}", name, remedy)))
        elif raw.kind.has_items:
            continue  # Its columns may yet describe the people or the items.
        elif is_like_ids and len(set(column.sample)) > 2 and column.share_in(ids) > 0.9:
            if is_survey:
                raise Question(
                    Note("{}: each node starts one row, and {} names nodes too.", raw.name, name),
                    [
                        answer("it holds further links", layout="lists"),
                        answer("not", layout="edges"),
                    ],
                )
            remedy = Remedy("If it should, set {layout} to lists.")
            notes.append(doubt(Note("{} names nodes too, and gave no links. {}", name, remedy)))
    if columns and not raw.kind.has_items:
        names = Columns((column.name for column in columns), most=6)
        notes.append(Note("Kept {} with the edges, as text that no result depends on.", names))
    return notes
