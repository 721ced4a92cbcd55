"""Signs in a result that the input was misread, whatever its format. Each is a question.

The signs of two kinds of node, and of two ways round, are in `guessing.kinds`; those of two sets of
ids are in `guessing.joins`.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import islice

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import match_ids
from fairviz.io.cleaning.names import NO, NO_VALUE, truth_key
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import is_called
from fairviz.io.guessing.column import Column, edge_columns
from fairviz.io.options import ALL_ROWS, EVERY_ROW, NO_COLUMN
from fairviz.io.question import Answer, Question, answer
from fairviz.notes import Columns, Note, Private, Remedy, doubt
from fairviz.wording import counted, listed, quoted

MOST_PARTS = 20
_MOST_CODES = 7  # on a survey's scale
_FEWEST_PAIRS = 28  # Fewer than eight people may well all know each other.
SAME_OR_NOT = answer("they are the same", loose_ids=True), answer("they differ", loose_ids=False)


def check_spelling(title: str, lost: Collection[str], other: str, ids: Iterable[str]) -> None:
    """Ask if ids that `other` lacks are among its `ids` but for letter case or padding."""
    if near := match_ids(lost, ids, loose=True) if lost else {}:
        pair = (Private(quoted(node)) for node in next(iter(near.items())))
        raise Question(
            f"{other} lacks {counted(len(near), 'id')} of {title}, and has the same but for "
            + Note("letter case, spaces or leading zeros, as with {} and {}.", *pair),
            SAME_OR_NOT,
        )


def _density(raw: RawGraph) -> tuple[float, float]:
    """The share of pairs that are linked within each part that hangs together, and pairs a node."""
    ends = raw.ends if raw.weights is None else raw.ends[raw.weights != 0]
    size = len(raw.ids) * (1 + raw.kind.has_items)
    ends = ends + np.array([0, size - len(raw.ids)])
    ends = ends[ends[:, 0] != ends[:, 1]]
    links = sparse.csr_array((np.ones(len(ends), dtype=bool), tuple(ends.T)), shape=(size, size))
    links = links + links.T
    parts, is_linked = connected_components(links)[1], np.diff(links.indptr) > 0
    sizes, people = np.bincount(parts), np.bincount(parts, np.arange(size) < len(raw.ids))
    pairs = people @ (sizes - people) if raw.kind.has_items else sizes @ (sizes - 1) / 2
    return float(links.nnz / 2 / max(pairs, 1)), float(pairs / max(is_linked.sum(), 1))


def _all_but(name: str, value: str) -> Answer:
    return answer(f"{quoted(value)} means no tie", only=f"{name}!={value}")


def _all_but_commonest(name: str, numbers: np.ndarray) -> list[Answer]:
    """On a short scale, most pairs have the code for no tie, which is at one of its ends."""
    codes, counts = np.unique(numbers[np.isfinite(numbers)], return_counts=True)
    if not 1 < len(codes) <= _MOST_CODES or (codes % 1).any() or len(numbers) < _FEWEST_PAIRS:
        return []
    ends = (at for at in (0, -1) if codes[at] and 2 * counts[at] > len(numbers))
    return [_all_but(name, f"{codes[at]:.0f}") for at in ends]


def _ways_to_thin(column: Column, has_weights: bool) -> list[Answer]:
    """The readings in which the column tells ties from pairs with none."""
    if column.mentions("trait", "time") or not column.sample or column.is_clock:
        return []
    values = factorize(column.cells)[0] if column.is_numeric or not column.is_unique else []
    keys, name = set(map(truth_key, values)), column.name
    has_gaps = bool(keys & (NO | NO_VALUE) and keys - NO - NO_VALUE)
    says = f"{quoted(name)} says which pairs have a tie"
    rarer_first = sorted(values, key=column.sample.count) if len(values) == 2 else ()
    either = [answer(f"only {quoted(one)} is a tie", only=f"{name}={one}") for one in rarer_first]
    if column.is_numeric and not column.is_binary and not has_weights:
        either = either or _all_but_commonest(name, column.numbers)
        weighs = f"{quoted(name)} gives the strength of a tie"
        if has_gaps:
            return [answer(weighs, weight=name, linked=name)]
        return [*either, answer(weighs, weight=name)]
    if has_gaps and (column.is_binary or len(keys) <= 5):
        return [answer(says, linked=name)]
    if has_weights or len(values) > _MOST_CODES:
        return []  # An export calls its edges "original" or "added".
    is_scale = len(values) > 2 and len(column.cells) >= _FEWEST_PAIRS
    commoner_first = sorted(values, key=column.sample.count, reverse=True) if is_scale else ()
    return either or [_all_but(name, value) for value in commoner_first]


def _mostly_says_no(column: Column, has_weights: bool) -> bool:
    """Whether most rows have what a survey puts for no tie. A dense network's columns do not."""
    if has_weights and column.is_binary:  # A pair with a weight has a tie, of whatever sort.
        return False
    keys = Counter(map(truth_key, column.cells[:: len(column.cells) // 1000 | 1]))
    key, count = keys.most_common(1)[0]
    is_code = key in NO or is_called(key, "no tie") or (column.is_numeric and key[:1] == "-")
    is_blank = key in NO_VALUE and (column.is_numeric or len(keys) == 2)
    is_scale = (
        column.is_numeric and not has_weights and len(keys) > 1 and key in (min(keys), max(keys))
    )
    return 2 * count > keys.total() and (is_code or is_blank or (is_scale and not column.is_binary))


def check_complete(raw: RawGraph) -> list[str]:
    """Ask if all pairs are linked and a column may say otherwise. Without one, return a doubt.

    Where up to three in ten pairs are missing, only a column that mostly says no is asked about.
    """
    density, pairs_each = _density(raw) if len(raw.ends) >= len(raw.ids) else (0, 0)
    is_full = density >= 0.9 and pairs_each >= 1.5
    if not is_full and (density < 0.7 or pairs_each < 4):
        return []
    has_weights = raw.weights is not None and bool(raw.weight_name)
    columns = [c for c in edge_columns(raw)[:20] if is_full or _mostly_says_no(c, has_weights)]
    answers = [one for column in columns for one in _ways_to_thin(column, has_weights)]
    blanks = np.isnan(np.asarray(raw.weights)).mean() if has_weights else 0
    if blanks > (0 if is_full else 0.5):
        answers.insert(0, answer("an empty weight means no tie", linked=raw.weight_name))
    elif is_full and has_weights and np.all(raw.weights):  # A 0 among them is the code for none.
        answers += _all_but_commonest(str(raw.weight_name), np.asarray(raw.weights))
    share = "nearly every pair" if is_full else "most pairs"
    problem = f"{raw.name} links {share}, as a survey with a row for each pair would."
    if answers:
        raise Question(problem, [*answers[:7], EVERY_ROW])
    is_flat = raw.weights is None or np.ptp(raw.weights) == 0
    is_one_part = 3 * len(raw.ends) > len(raw.ids) ** 2
    remedy = Remedy(" If some of these pairs have no tie, remove their rows.")
    return [doubt(problem + remedy)] if is_full and is_flat and is_one_part else []


def _shared(keys: np.ndarray, parts: np.ndarray, count: int) -> tuple[float, float]:
    """The share of keys that several parts have, and of rows that repeat one within a part."""
    distinct = np.unique(keys.astype(np.int64) * count + parts)
    copies = np.unique(distinct // count, return_counts=True)[1]
    return float((copies > 1).mean()), 1 - len(distinct) / len(keys)


def check_parts(title: str, columns: Sequence[Column], ends: np.ndarray, what: str) -> None:
    """Ask if a column divides the pairs into several of `what`: "relation" or "model".

    Each part then covers the same nodes, and a pair may come once in each. A trait of the pairs
    has one value for each, and the days of a log repeat them at will.
    """
    for column in columns[:20]:
        is_named = column.is_called(what)
        is_text = not column.is_numeric and not column.mentions("time", "occasion")
        is_setting = what == "model" and not column.mentions("time", "occasion", "score", "rank")
        is_setting = is_setting and not column.is_binary
        if not (is_named or is_text or is_setting) or len(set(column.sample)) > MOST_PARTS:
            continue
        values, parts = factorize(column.cells)
        if not 1 < len(values) <= MOST_PARTS or column.is_binary > is_named or "" in values:
            continue
        is_stacked = np.count_nonzero(np.diff(parts)) < len(values)
        overlap, repeats = _shared(ends @ [ends.max() + 1, 1], parts, len(values))
        nodes = ends[:, :1] if what == "model" else ends
        reach = _shared(nodes.ravel(), parts.repeat(nodes.shape[1]), len(values))[0]
        if is_named:
            is_divided = reach > 0.5 and (is_stacked or overlap > 0.1)
        elif not is_text:  # a number such as a dimension, with the same pairs under each value
            is_divided = is_stacked and not repeats and overlap > 0.9
        else:
            is_likely = is_stacked or (what == "relation" and column.mentions("trait", what))
            is_once = repeats <= (0.05 if is_stacked else 0)  # A few repeats are slips.
            is_divided = reach > 0.8 and is_once and overlap > (0.02 if is_likely else 0.2)
            is_divided &= is_likely or what == "model"
        # Friends and enemies are two relations, although no pair is both.
        is_hostile = [is_called(value, "hostility") for value in values]
        is_signed = any(is_hostile) and not all(is_hostile) and not column.mentions("category")
        if is_divided or (what == "relation" and is_signed):
            raise divided(title, column.name, values, what)


def check_relation_columns(raw: RawGraph) -> None:
    """Ask if the columns that the source declares to be relations hold for different pairs."""
    columns = [c for c in edge_columns(raw) if c.name in raw.relation_columns and c.is_numeric]
    columns = [c for c in columns[:MOST_PARTS] if not c.mentions("trait", "time")]
    holds = {c.name: np.nan_to_num(c.numbers) != 0 for c in columns if not c.is_called("weight")}
    holds = {name: rows for name, rows in holds.items() if rows.any()}
    if len({rows.tobytes() for rows in holds.values()}) > 1:
        ways = (
            answer(f"you want {quoted(c.name)} alone", linked=c.name)
            if c.is_binary
            else answer(f"you want {quoted(c.name)} alone", weight=c.name)
            for c in columns
            if c.name in holds
        )
        raise Question(
            Note("{} has several relations, one in each of {}.", raw.name, Columns(holds)),
            [*islice(ways, 7), answer("they belong together", linked=NO_COLUMN)],
        )


def divided(title: str, name: str, values: Sequence[str], what: str) -> Question:
    return Question(
        Note("{}: {} divides it into {} ", title, Columns(name), counted(len(values), what))
        + Note("({}).", Private(listed(values, most=MOST_PARTS))),
        [
            *(answer(f"you want {quoted(v)} alone", only=f"{name}={v}") for v in values[:7]),
            answer("they belong together", only=ALL_ROWS),
        ],
    )
