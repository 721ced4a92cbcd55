"""Which columns of an edge table hold the two ends and the weight."""

import re
from collections.abc import Collection, Sequence

from fairviz.errors import FairvizError
from fairviz.io.cleaning.ids import plain_form, without_three_zeros
from fairviz.io.cleaning.names import match_name, name_key
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.records import WEIGHT_NAMES, choose_weight
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import column_pairs, usual_ends
from fairviz.io.tables.header import as_table
from fairviz.io.tables.table import SAMPLE, Grid, Row, Table
from fairviz.wording import listed, quoted


def edge_table(grid: Grid, options: ReadOptions, known: Collection[str]) -> Table:
    """The grid under its header. `known` holds the ids of the node table, if there is one."""
    wanted = [name for name in (options.source_column, options.target_column) if name]

    def usual(row: Row) -> int:
        named = sum(not is_number(name) and bool(match_name(name, row)) for name in wanted)
        return 2 * named + 2 * bool(usual_ends(row))

    return as_table(
        grid, usual=usual, known=known, header=options.header, skip_rows=options.skip_rows
    )


def _known_share(values: Sequence[str], known: Collection[str]) -> float:
    sample = without_three_zeros([value for value in values[: 10 * SAMPLE] if value])
    return sum(plain_form(value) in known for value in sample) / max(len(sample), 1)


def _guess_ends(table: Table, known: Collection[str], weight: object) -> list[str]:
    names = [name for name in table.header if not table.is_index(name) and name != weight]
    names = [name for name in names if name_key(name) not in WEIGHT_NAMES[:3]]
    if len(names) <= 2:
        return names
    shares = {name: _known_share(table.columns[name], known) for name in names}
    if not table.has_header and (not known or min(shares[names[0]], shares[names[1]]) > 0.5):
        counts = table.columns[names[0]][:SAMPLE]
        is_counter = len(counts) > 5 and counts == list(map(str, range(len(counts))))
        # Row numbers before two columns of ids look like a tree with whole weights.
        is_varied = 2 * len(set(table.columns[names[2]][:SAMPLE])) > len(counts)
        is_text = not is_number(table.columns[names[2]][0])
        is_third_end = shares[names[2]] > 0.9 and (is_text or (is_counter and is_varied))
        return [] if is_third_end else names[:2]
    matching = [name for name in names if shares[name] > 0.5]
    for _, source, target in column_pairs(names) if table.has_header else ():
        if {source, target} <= set(matching) or (not known and [source, target] == names[:2]):
            return [source, target]
    matching = [name for name in matching if name_key(name) not in ("id", *WEIGHT_NAMES)]
    if len(matching) == 2:
        return matching
    return names[:2] if len(names) == 3 and name_key(names[2]) in WEIGHT_NAMES else []


def choose_ends(
    table: Table, options: ReadOptions, known: Collection[str], notes: list[str]
) -> tuple[str, str]:
    """The columns of the two ends."""
    source = options.source_column and table.find(options.source_column, "--source")
    target = options.target_column and table.find(options.target_column, "--target")
    if not (source and target):
        usual = usual_ends(table.header) if table.has_header else None
        guess = list(usual or _guess_ends(table, known, options.weight))
        if len(table.header) < 2:
            raise FairvizError(
                f"{table.title}: there is only one column, {listed(table.header)}, and an edge "
                "needs two ends. If another character parts the columns, set --separator."
            )
        if len(guess) < 2:
            raise FairvizError(
                f"{table.title}: it is not clear which columns hold the two ends of an edge. Set "
                f"--source and --target to two of {listed(table.header)}; for a matrix, --layout."
            )
        source = source or next(name for name in guess if name != target)
        target = target or next(name for name in reversed(guess) if name != source)
        if not usual and (table.has_header or len(table.header) > 2):
            notes.append(
                f"Took {quoted(source)} and {quoted(target)} of {table.title} as the two ends. "
                "To choose others, set --source and --target."
            )
    if source == target:
        raise FairvizError(
            f"{table.title}: both ends are the column {quoted(source)}. "
            "Set --source and --target to two different columns."
        )
    return source, target


def weight_column(
    table: Table, others: list[str], wanted: str | bool | None, notes: list[str]
) -> str | None:
    if isinstance(wanted, str):
        return table.find(wanted, "--weight")
    if table.has_header or wanted is False:
        return choose_weight({n: table.columns[n] for n in others}, wanted, table.title, notes)
    values = [value for value in table.columns[others[0]][:SAMPLE] if value] if others else []
    if 2 * sum(map(is_number, values)) <= len(values):
        return None
    if all(re.fullmatch(r"\d{9,}(\.\d+)?|(19|20)\d\d", value) for value in values):
        raise FairvizError(
            f"{table.place(0)}: {quoted(values[0])} in {others[0]} could be a weight or a time. "
            f"Set --weight to {table.header.index(others[0]) + 1}, or set --no-weights."
        )
    notes.append(f"Took the weights from {others[0]}. To ignore them, set --no-weights.")
    return others[0]
