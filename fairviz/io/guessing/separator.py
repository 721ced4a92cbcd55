"""Which character parts the cells of a text table."""

import csv
import re
from collections import Counter

from fairviz.io.tables.delimited import COMMENT_MARKS, SEPARATOR_LINE, split_words
from fairviz.io.tables.table import SAMPLE


def _widths(lines: list[str], separator: str) -> list[int]:
    if separator == " ":
        return [len(split_words(line)) for line in lines]
    try:
        rows = csv.reader(
            (line + "\n" for line in lines), delimiter=separator, skipinitialspace=True
        )
        return [len(row) for row in rows]
    except csv.Error:
        return [line.count(separator) + 1 for line in lines]


def _fit(widths: list[int]) -> tuple[float, float]:
    """The share of lines that are split at all, and that split into the commonest width."""
    counts = Counter(width for width in widths if width > 1)
    total = max(len(widths), 1)
    return counts.total() / total, max(counts.values(), default=0) / total


def _blanks_fit_better(lines: list[str], separator: str) -> bool:
    if separator == ",":
        # `1 2 0,5` has a decimal comma, and `1 2 {'weight': 3, 'kind': 'a'}` is from networkx.
        shape = r"\s*[^\s,]+\s+[^\s,]+((\s+-?[\d.]+(,\d+)?)++|\s+\{.*\})\s*"
        shape += r"|\s*+(?:[^\s,\[(]++\s++)++\[.*\]\s*"  # and in `1 2 [3, 4]` a list follows
        shape += r"|\s*+(?:[^\s,\[(]++\s++){2,}+\([^()]*\)\s*"
        return all(re.fullmatch(shape, line) for line in lines if "," in line)
    if separator == "\t":
        # Columns lined up by hand, with several tabs, or with spaces here and there.
        return _fit(_widths(lines, " "))[1] == 1 > _fit(_widths(lines, "\t"))[1]
    return False


def _repeated_mark(lines: list[str]) -> str | None:
    """A run of signs such as `::` that every line has equally often."""
    for mark in re.findall(r"(?<=\w)[:|;~^#$@!*]{2,4}(?=\w)", "".join(lines[:1])[:1000])[:1]:
        if len({line.count(mark) for line in lines}) == 1:
            return str(mark)
    return None


def guess_separator(text: str) -> str:
    """One of tab, semicolon, bar and comma, a run such as `::`, or " " for any run of blanks."""
    if declared := SEPARATOR_LINE.match(text):
        return declared[2]
    start = re.match(r"(?:[ \t]*+(?:(?:#|%|//)[^\n]*+)?\n)*+", text)
    head = text[start.end() if start else 0 :][:2_000_000] or text[:2_000_000]
    lines = [line for line in head.split("\n", SAMPLE)[:SAMPLE] if line.strip()]
    lines = [line for line in lines if not line.lstrip().startswith(COMMENT_MARKS)] or lines
    fits = {mark: _fit(_widths(lines, mark)) for mark in "\t;|,"}
    if mark := _repeated_mark(lines):
        # Words may hold blanks; but a single sign that splits evenly has the run inside its cells.
        is_inside = any(fits[other][1] == 1 for other in fits if other not in mark)
        starts = [line.partition(mark)[0] for line in lines]  # Ids before titles with commas
        is_inside &= not (len(set(starts)) == len(starts) and all(map(str.isdecimal, starts)))
        is_word = _fit(_widths(lines, " "))[1] == 1 and all(mark in w for w in lines[0].split()[:2])
        if not is_inside and not is_word:
            return mark
    # A header of plain names settles it, whatever signs the cells below hold.
    header = re.fullmatch(r"[^\W\d]\w*([\t;|,])[^\W\d]\w*(?:\1\w+)*\s*", "".join(lines[:1])[:1000])
    if header and fits[header[1]][1] == 1:
        return header[1]
    # On a tie the earlier wins: a comma is the likeliest to be inside the cells.
    best = max(fits, key=lambda mark: sum(fits[mark]))
    for mark in "\t;":
        if fits[mark][1] >= 0.6 and fits[mark][0] >= fits[best][0] - 0.25 and best == ",":
            best = mark if _widths(lines[-1:], mark) != [1] or fits[mark][1] > 0.8 else best
    if fits[best][0] >= 0.5:
        return " " if _blanks_fit_better(lines, best) else best
    # In an adjacency list most lines may be a node alone, as they are in a list of labels.
    later, alone = {word for line in lines for word in line.split()[1:]}, set(map(str.strip, lines))
    has_nodes = (
        2 * len(later & alone) > len(later) or "".join(later | alone).replace(" ", "").isdecimal()
    )
    if (len(later) > 3 and has_nodes) or _fit(_widths(lines, " "))[0] >= 0.5:
        return " "
    return best if fits[best][0] else ","
