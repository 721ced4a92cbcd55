"""Which two columns hold the ends of an edge or of a scored pair."""

from collections.abc import Collection, Iterator
from itertools import combinations

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.marks import KIND_COLUMN
from fairviz.io.cleaning.names import name_key
from fairviz.io.cleaning.vocabulary import words_of
from fairviz.io.evidence.column import Column, columns_of, ids_in_use
from fairviz.io.evidence.weighing import DECISIVE, FAIR, STRONG, WEAK, Candidate, decide
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import column_pairs, named_sides, usual_ends
from fairviz.io.tables.table import SAMPLE, Table
from fairviz.notes import Columns, Note, Remedy
from fairviz.wording import quoted

Ends = tuple[str, str]
_MOST_COLUMNS = 12
_BOTH_ENDS = Remedy("{source_column} and {target_column}")


def _is_value(column: Column) -> bool:
    """Whether its name says that it describes a pair."""
    is_label = column.is_called("label") and column.is_binary
    return is_label or column.is_called("weight", "score", "rank", "distance", "time")


def _is_filler(column: Column, known: Collection[str]) -> bool:
    """Whether it is empty, or says the same in each row and that is no node."""
    values = set(column.sample)
    return not any(column.cells) or (
        bool(known) and len(values) == 1 and not column.share_in(known)
    )


def _as_end(column: Column, known: Collection[str]) -> float:
    share = column.share_in(known)
    joins = 0 if not known else FAIR if share > 0.5 else 0 if share else -FAIR - WEAK
    is_row_id = name_key(column.name) == "id" and column.is_unique
    return joins - STRONG * (_is_value(column) or is_row_id)


def _first_two(table: Table, columns: list[Column], known: Collection[str]) -> float:
    """Most tables start with the ends, unless a third column may be one too."""
    rest = [column for column in columns[2:] if not _is_value(column)]
    if not rest:
        return DECISIVE
    first, second, third = columns[0], columns[1], rest[0]
    if table.has_header:
        return FAIR * (first.overlap(second) > max(0.2, 2 * second.overlap(third)))
    counts = list(first.cells[:SAMPLE])
    is_counter = len(counts) > 5 and counts == list(map(str, range(len(counts))))
    # Row numbers before two columns of ids look like a tree with whole weights.
    is_varied = 2 * len(set(third.cells[:SAMPLE])) > len(counts)
    if third.share_in(known) > 0.9 and (not third.is_numeric or (is_counter and is_varied)):
        return 0
    # Contact lists start with the time: it only rises, and the next two columns share their ids.
    if first.share_in(known) < 0.9 and first.is_rising:
        if second.overlap(third) > max(0.25, 3 * first.overlap(second)):
            return -STRONG
        if known and min(second.share_in(known), third.share_in(known)) > 0.9 and first.is_time:
            return -STRONG
    return STRONG


def end_candidates(
    table: Table, known: Collection[str], without: Collection[object] = ()
) -> Iterator[Candidate[Ends]]:
    usual = usual_ends(table.header) if table.has_header else None
    columns = columns_of(table, without=without)
    leading = [c for c in columns if not c.is_called("weight") and not _is_filler(c, known)]
    leading = (leading if len(leading) > 1 else columns)[:_MOST_COLUMNS]
    names = [column.name for column in leading]
    paired = [pair[1:] for pair in column_pairs(table.header)] if table.has_header else []
    pairs = [*paired, *(p for p in combinations(names, 2) if p[::-1] not in paired)]
    pairs += [usual] if usual else []
    used = {name for pair in pairs for name in pair}
    as_end = {name: _as_end(Column(name, table.columns[name]), known) for name in used}
    # Then the named ends hold wrong ids, which a later step reports as such.
    nothing_joins = all(points < 0 for points in as_end.values())
    first = _first_two(table, leading, known) if len(leading) > 1 and not usual else 0
    for pair in dict.fromkeys(pairs):
        is_pair = pair in paired and pair != usual
        joins = as_end[pair[0]] + as_end[pair[1]]
        is_first = set(pair) == set(names[:2])
        yield Candidate(
            pair,
            {
                "their values are ids": 0 if pair == usual and nothing_joins else joins,
                "they have usual names": (DECISIVE + FAIR) * (pair == usual),
                "their names are a pair": FAIR * (is_pair and (bool(known) or is_first)),
                "they come first": max(first, 0) * is_first,
                "they follow a time": -min(first, 0) * (list(pair) == names[1:3]),
            },
        )


def _named_sides(table: Table, known: Collection[str], *, is_two_mode: bool) -> Ends | None:
    """Columns such as user and item, unless `student,club,friend` may link students."""
    sides = named_sides(table.header) if table.has_header else None
    if sides is None or is_two_mode:
        return sides
    if usual_ends(table.header):
        return None
    people = Column(sides[0], table.columns[sides[0]])
    ids, count = known or set(people.cells), len(set(people.sample))
    columns = [
        c
        for c in columns_of(table)
        if not (_is_value(c) or c.mentions("rating", "tally", "weight"))
    ]
    # A grade from 1 to 5 is among the ids too, but it names few of them.
    others = [c for c in columns if c.name not in sides and not c.is_binary]
    others = [c for c in others if c.is_whole or not c.is_numeric]
    if any(c.share_in(ids) > 0.5 and 4 * len(set(c.sample)) > count for c in others):
        return None
    is_first = {column.name for column in columns[:2]} == set(sides)
    is_only_pair = people.share_in(ids) > 0.5 and not column_pairs(table.header)
    return sides if is_first or is_only_pair else None


def _follower_first(ends: Ends) -> Ends:
    """In `user,follower` it is the second who follows the first."""
    first, second = (not {"follower", "followers"}.isdisjoint(words_of(end)) for end in ends)
    return (ends[1], ends[0]) if second and not first else ends


def choose_ends(
    table: Table,
    options: ReadOptions,
    known: Collection[str],
    notes: list[str],
    *,
    without: Collection[object] = (),
    offers_layout: bool = True,
) -> Ends:
    """The columns of the two ends. `without` are columns that were chosen for something else."""
    source = options.source_column and table.find(options.source_column, "source_column")
    target = options.target_column and table.find(options.target_column, "target_column")
    if not (source and target):
        if len(table.header) < 2:
            raise FairvizError(
                Note("{}: there is only one column, {}, ", table.title, Columns(table.header))
                + "and an edge needs two ends. "
                + Remedy("If another character parts the columns, set {separator}.")
            )
        is_two_mode = options.kind == Kind.TWO_MODE or bool(table.declared.two_modes)
        is_two_mode |= table.columns.get(KIND_COLUMN, ("",))[0] == Kind.TWO_MODE
        # The node table names only one end of a two-mode edge, so it is no guide to both.
        ids = () if is_two_mode else ids_in_use(table, known)
        guess = _named_sides(table, known, is_two_mode=is_two_mode) or decide(
            end_candidates(table, ids, (options.weight, *without)),
            lambda _: (
                f"{table.title}: it is not clear which columns hold the two ends of an edge. "
                + Remedy("Set {} to two of {}", _BOTH_ENDS, Columns(table.header))
                + (Remedy("; if a row is no edge, set {layout}.") if offers_layout else ".")
            ),
        )
        guess = _follower_first(guess) if options.kind == Kind.DIRECTED else guess
        source = source or next(name for name in guess if name != target)
        target = target or next(name for name in reversed(guess) if name != source)
        if guess != usual_ends(table.header) and (table.has_header or len(table.header) > 2):
            notes.append(
                Note("Took {} and {} of {} ", Columns(source), Columns(target), table.title)
                + "as the two ends. "
                + Remedy("To choose others, set {}.", _BOTH_ENDS)
            )
    if source == target:
        raise FairvizError(
            f"{table.title}: both ends are the column {quoted(source)}. "
            + Remedy("Set {} to two different columns.", _BOTH_ENDS)
        )
    return source, target
