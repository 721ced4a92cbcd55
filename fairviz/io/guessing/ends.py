"""Which two columns hold the ends of an edge or of a scored pair."""

from collections.abc import Collection, Sequence
from itertools import combinations

from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.marks import KIND_COLUMN
from fairviz.io.cleaning.names import name_key
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.vocabulary import words_of
from fairviz.io.guessing.column import Column, columns_of, ids_in_use
from fairviz.io.options import SEPARATORS, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Answer, Question, answer
from fairviz.io.tables.column_pairs import column_pairs, named_sides, usual_ends
from fairviz.io.tables.edge_table import ends_of
from fairviz.io.tables.matrix import AS_TWO_MODES
from fairviz.io.tables.table import SAMPLE, Table
from fairviz.notes import Columns, Note, Remedy

Ends = tuple[str, str]
_MOST_COLUMNS = 12
_LAYERS = set(map(str, range(50)))


def _is_value(column: Column) -> bool:
    """Whether its name says that it describes a pair."""
    is_label = column.is_called("label") and column.is_binary
    return is_label or column.is_called("weight", "score", "rank", "distance", "time")


def _is_filler(column: Column, known: Collection[str]) -> bool:
    """Whether it is empty, or says the same in each row and that is no node."""
    is_constant = bool(known) and len(set(column.sample)) == 1 and not column.share_in(known)
    return is_constant or not any(column.cells)


def _usual(table: Table) -> Ends | None:
    """In `source,destination,target` with 0 and 1 under the last, that one is a label."""
    usual = usual_ends(table.header) if table.has_header else None
    if usual and (other := usual_ends([name for name in table.header if name != usual[1]])):
        return other if Column(usual[1], table.columns[usual[1]]).is_binary else usual
    return usual


def _named_sides(table: Table, known: Collection[str], *, is_two_mode: bool) -> Ends | None:
    """Columns such as user and item, unless `student,club,friend` may link students."""
    sides = named_sides(table.header) if table.has_header else None
    if sides is None or is_two_mode:
        return sides
    if usual_ends(table.header):
        return None
    people = Column(sides[0], table.columns[sides[0]])
    ids, count = known or people.distinct, len(set(people.sample))
    columns = [c for c in columns_of(table) if not _is_value(c)]
    columns = [c for c in columns if not c.mentions("rating", "tally", "weight")]
    # A grade from 1 to 5 is among the ids too, but it names few of them.
    others = [c for c in columns if c.name not in sides and not c.is_binary]
    others = [c for c in others if c.is_whole or not c.is_numeric]
    if any(c.share_in(ids) > 0.5 and 4 * len(set(c.sample)) > count for c in others):
        return None
    is_first = {column.name for column in columns[:2]} == set(sides)
    is_only_pair = people.share_in(ids) > 0.5 and not column_pairs(table.header)
    return sides if is_first or is_only_pair else None


def guess_layers(table: Table, plan: Plan[ReadOptions], known: Collection[str]) -> str | None:
    """The column of a few small numbers before two of like ids, as in `layer a b 1`."""
    if table.has_header or len(table.header) not in (3, 4) or plan.options.target_column:
        return None
    first, second, third = (Column(name, table.columns[name]) for name in table.header[:3])
    layers = set(first.sample)
    if not first.is_whole or not layers <= _LAYERS or len(first.distinct) < 2:
        return None
    is_time = len(table.header) == 3 and first.is_rising and first.share_in(known) < 0.9
    is_few = 3 * len(layers) <= len(second.distinct)
    is_alike = len(third.distinct) > 10 and second.overlap(third) > 0.5  # Ratings go up to 10.
    if is_time or not (is_few and is_alike):
        return None
    ends = {"source_column": second.name, "target_column": third.name}
    plan.settle("they follow a column of layers", **ends)
    return first.name


def _by_position(columns: Sequence[Column], known: Collection[str]) -> tuple[Ends, str] | None:
    """Without a header the ends come first, unless a time does or a third column holds ids."""
    first, second, third = columns[:3]
    counts = list(first.cells[:SAMPLE])
    is_counter = len(counts) > 5 and counts == list(map(str, range(len(counts))))
    # Row numbers before two columns of ids look like a tree with whole weights.
    is_varied = 2 * len(set(third.cells[:SAMPLE])) > len(counts)
    shares = [column.share_in(known) for column in columns[:3]]
    if shares[2] > 0.9 and (not third.is_numeric or (is_counter and is_varied)):
        return None
    is_alike = second.overlap(third) > max(0.25, 3 * first.overlap(second))
    if (
        shares[0] < 0.9
        and first.is_rising
        and (is_alike or (min(shares[1:]) > 0.9 and first.is_time))
    ):
        return (second.name, third.name), "they follow a column of times"
    if all(shares[:2]) or sum(column.share_in(known) > 0.5 for column in columns) < 2:
        return (first.name, second.name), "they come first"
    return None


def _by_values(
    table: Table, columns: list[Column], known: Collection[str], *, is_two_mode: bool
) -> tuple[Ends, str]:
    leading = [c for c in columns if not c.is_called("weight") and not _is_filler(c, known)]
    leading = (leading if len(leading) > 1 else columns)[:_MOST_COLUMNS]
    usual = _usual(table)
    able = [
        c for c in leading if not _is_value(c) and not (name_key(c.name) == "id" and c.is_unique)
    ]
    joined = [column for column in able if column.share_in(known) > 0.5]
    is_usual_known = usual and any(Column("", table.columns[n]).share_in(known) for n in usual)
    if usual and (is_usual_known or len(joined) < 2):
        return usual, "they have usual names"
    if len(leading) > 1 and all(map(_is_value, leading[2:])):
        return (leading[0].name, leading[1].name), "no other column could be an end"
    if not table.has_header and len(leading) > 2 and (placed := _by_position(leading, known)):
        return placed
    names = [column.name for column in (joined if len(joined) > 1 else able)]
    paired = [pair[1:] for pair in column_pairs(table.header)] if table.has_header else []
    paired = [pair for pair in paired if set(pair) <= set(names) or not joined]
    pairs = [*paired, *(p for p in combinations(names, 2) if not {p, p[::-1]} & set(paired))]
    if len(names) == 2 and len(pairs) == 1:
        return pairs[0], "only they hold ids"
    if len(leading) > 2 and table.has_header:
        start, (first, second, *rest) = {c.name for c in leading[:2]}, leading
        third = next(column for column in rest if not _is_value(column))
        is_alike = first.overlap(second) > max(0.2, 2 * second.overlap(third))
        alike = [pair for pair in pairs if is_alike and set(pair) == start]
        named = [pair for pair in paired if known or set(pair) == start]
        if len(likely := [p for p in alike if p in named] or [*alike, *named]) == 1:
            return likely[0], "their names are a pair" if named else "they share their ids"
    by_name = {name: Column(name, table.columns[name]) for pair in pairs for name in pair}
    pairs = [p for p in pairs if not any(by_name[name].is_fractional for name in p)]
    pairs.sort(key=lambda pair: -by_name[pair[0]].overlap(by_name[pair[1]]))
    answers = [answer(source_column=source, target_column=target) for source, target in pairs[:4]]
    if is_two_mode and len(columns) > 3 and any(column.is_unique for column in columns[:40]):
        answers.insert(0, AS_TWO_MODES)
    raise Question(
        f"{table.title}: it is not clear which columns hold the two ends of an edge. "
        + Remedy("Set {source_column} and {target_column} to two of {}.", Columns(table.header)),
        answers,
    )


def other_separators(table: Table) -> list[Answer]:
    text = " ".join(cell for row in table.rows[:5] for cell in row)
    marks = {name: mark for name, mark in SEPARATORS.items() if mark in text} | {":": ":"}
    return [answer(separator=name) for name, mark in marks.items() if mark != table.separator]


def guess_ends(
    table: Table,
    plan: Plan[ReadOptions],
    known: Collection[str],
    notes: list[str],
    without: Collection[object] = (),
) -> None:
    """`without` are columns that were chosen for something else."""
    options = plan.options
    source = options.source_column and table.find(options.source_column, "source_column")
    target = options.target_column and table.find(options.target_column, "target_column")
    if source and target:
        return
    if len(table.header) < 2:
        raise Question(
            Note("{}: there is only one column, {}, ", table.title, Columns(table.header))
            + "and an edge needs two ends. "
            + Remedy("If another character parts the columns, set {separator}."),
            other_separators(table),
        )
    is_two_mode = options.kind == Kind.TWO_MODE or bool(table.declared.two_modes)
    is_two_mode |= table.columns.get(KIND_COLUMN, ("",))[0] == Kind.TWO_MODE
    ends, reason = _named_sides(table, known, is_two_mode=is_two_mode), "they name people and items"
    if ends is None:
        # The node table names only one end of a two-mode edge, so it is no guide to both.
        ids = () if is_two_mode else ids_in_use(table, known)
        taken = (options.weight, options.time and table.find(options.time, "time"), *without)
        columns = columns_of(table, without=taken)
        ends, reason = _by_values(table, columns, ids, is_two_mode=options.kind == Kind.TWO_MODE)
    follows = [not {"follower", "followers"}.isdisjoint(words_of(end)) for end in ends]
    if options.kind == Kind.DIRECTED and follows == [False, True]:
        ends, reason = (ends[1], ends[0]), "the follower is the source"
    source = source or next(name for name in ends if name != target)
    target = target or next(name for name in reversed(ends) if name != source)
    plan.settle(reason, source_column=source, target_column=target)
    if ends != usual_ends(table.header) and (table.has_header or len(table.header) > 2):
        notes.append(
            Note("Took {} and {} of {} ", Columns(source), Columns(target), table.title)
            + "as the two ends. "
            + Remedy("To choose others, set {source_column} and {target_column}.")
        )


def guess_end_groups(table: Table, plan: Plan[ReadOptions]) -> None:
    """With no header, the last two columns may give each end its group, as in SocioPatterns."""
    options, ends = plan.options, ends_of(table, plan.options)
    last = [name for name in table.header if name not in ends][-2:]
    if table.has_header or len(last) < 2 or options.source_group or options.target_group:
        return
    nodes, words = ([c for name in pair for c in table.columns[name]] for pair in (ends, last))
    is_few = 1 < len(set(words)) < len(set(nodes)) and not all(map(is_number, set(words)))
    if is_few and len(set(zip(nodes, words, strict=True))) <= 1.1 * len(set(nodes)):
        plan.settle("they give each end one value", source_group=last[0], target_group=last[1])
