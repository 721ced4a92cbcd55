"""From node attributes to one group a node: spellings, bands, intersections and merges."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from fairviz.errors import FairvizError
from fairviz.io.cleaning.bands import Bands, band_names
from fairviz.io.cleaning.group_guess import guess_group
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.names import check_calculated, find_column, folded, listed_in, unused_name
from fairviz.io.cleaning.numbers import parse_numbers
from fairviz.io.cleaning.raw import RawGraph
from fairviz.notes import Columns, Groups, Note, Option, Private, Remedy, as_note
from fairviz.wording import counted, quoted

UNKNOWN = "unknown"
OTHER = "other"
_MISSING = {"na", "n/a", "#n/a", "nan", "<na>", "null", "\\n", "?", "-"}
_MISSING |= {"#ref!", "#value!", "#div/0!", "#name?", "#num!", "#null!"}  # a spreadsheet's errors


@dataclass(frozen=True, kw_only=True)
class Grouping:
    """How to form the groups. `fairviz.load` describes each field."""

    group: tuple[str, ...] = ()
    bands: Mapping[str, Bands] = field(default_factory=dict)
    merge: Mapping[str, str] = field(default_factory=dict)
    merge_below: int = 0
    keep_unknown: bool = False
    missing: tuple[str, ...] | None = None
    decimal: str | None = None
    item_group: str | None = None
    item_category: str | None = None


def as_columns(group: str | Sequence[str] | None) -> tuple[str, ...]:
    """One column, several or none, as a tuple."""
    if group is None:
        return ()
    return tuple(map(str, group)) if isinstance(group, list | tuple) else (str(group),)


def missing_marks(values: Iterable[str], missing: tuple[str, ...] | None = None) -> list[str]:
    """Those of one column's values that stand for no value, such as NA."""
    distinct = set(values)
    marks = _MISSING if missing is None else {folded(mark) for mark in missing}
    if missing is None:
        others = [value for value in distinct if value and folded(value) not in marks]
        if others and all(re.fullmatch("[A-Z]{2,4}|\\+", value) for value in others):
            marks = marks - {"na", "-"}  # Beside EU and AS, NA is North America.
    return sorted(value for value in distinct if value.strip() and folded(value) in marks)


def _without_missing(
    values: Sequence[str], column: str, missing: tuple[str, ...] | None, notes: list[str]
) -> Sequence[str]:
    counts = Counter(values)
    absent = missing_marks(counts, missing)
    if not absent:
        return values
    nodes = counted(sum(counts[value] for value in absent), "node")
    note = Note("Read {} in {} as no value, for {}.", Groups(absent), Columns(column), nodes)
    remedy = Remedy("To choose the values that mean this, set {missing}.")
    notes.append(note + " " + remedy if missing is None else note)
    blanks = dict.fromkeys(absent, "")
    return [blanks.get(value, value) for value in values]


def _one_spelling(values: Sequence[str], column: str, notes: list[str]) -> list[str]:
    """Each value in the commonest of the spellings that differ only in case or outer spaces."""
    spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    keys = {}
    for value, count in Counter(values).items():
        keys[value] = folded(plain_form(value.strip()))
        spellings[keys[value]][unicodedata.normalize("NFC", value.strip())] += count
    best = {
        key: min(counts, key=lambda text: (-counts[text], len(text), text))
        for key, counts in spellings.items()
    }
    chosen = {value: best[key] for value, key in keys.items()}
    if changed := {value for value in chosen if chosen[value] not in (value, "")}:
        examples = [
            Note("{} as {}", Groups(old), Groups(chosen[old])) for old in sorted(changed)[:5]
        ]
        nodes = counted(sum(value in changed for value in values), "node")
        notes.append(
            Note("Merged spellings in {} that differ in case, spaces or form, ", Columns(column))
            + Note("for {}: read {}.", nodes, Note.joined(examples, ", "))
        )
    return [chosen[value] for value in values]


def _unlisted(raw: RawGraph, column: str, place: str) -> Sequence[str]:
    """A list with one value is that value, and an empty list is none. `[18, 25]` is a band."""
    values = raw.attributes[column]
    lists = {value: listed_in(value) for value in dict.fromkeys(values) if value}
    if not all(lists.values()) or all(re.fullmatch(r"\[\d+, \d+]", value) for value in lists):
        return values
    for value, parts in lists.items():
        if len(set(parts or ())) > 1:
            node = Private(quoted(raw.ids[values.index(value)]))
            raise FairvizError(
                Note("{}: node {} has a list of several values, ", place, node)
                + "and a node is in one group. "
                + Remedy("Keep one of them, or set {group} to another column.")
            )
    return [(lists.get(value) or [""])[0] for value in values]


def column_labels(
    raw: RawGraph, column: str, bands: Bands | None, grouping: Grouping, notes: list[str]
) -> list[str]:
    if column in raw.conflicts:
        raise FairvizError(f"{raw.conflicts[column]}. A node is in one group: correct one of them.")
    place = f"{raw.nodes_name or raw.name}, column {quoted(column)}"
    check_calculated(raw.attributes[column], place)
    values = _without_missing(_unlisted(raw, column, place), column, grouping.missing, notes)
    if bands is None:
        return _one_spelling(values, column, notes)
    numbers = parse_numbers(
        values,
        place=lambda at: Note("{}, node {}", place, Private(quoted(raw.ids[at]))),
        what="the value",
        remedy=Remedy("Only numbers can be cut into bands: correct it, or name it with {missing}."),
        decimal=grouping.decimal,
    )
    labels = band_names(numbers, bands, place=place)
    notes.append(Note("Cut {} into {}.", Columns(column), counted(len(set(labels) - {""}), "band")))
    return labels


def _merged(labels: list[str], grouping: Grouping, place: str, notes: list[str]) -> list[str]:
    sizes = Counter(label for label in labels if label)
    spelled = {folded(label): label for label in sizes}
    renamed = {}
    for old, new in grouping.merge.items():
        if folded(old) not in spelled or not new.strip():
            raise FairvizError(
                Note("{}: cannot merge the group {} into {}. ", place, Groups(old), Groups(new))
                + Remedy("Set {merge} to one of {} and a new name.", Groups(sorted(sizes)))
            )
        renamed[spelled[folded(old)]] = new.strip()
    for old, new in renamed.items():
        # Naming another group in another case joins it; naming oneself so is a new spelling.
        if folded(new) != folded(old):
            renamed[old] = spelled.setdefault(folded(new), new)
    for new in sorted(set(renamed.values())):
        olds = sorted(old for old in renamed if renamed[old] == new)
        nodes = counted(sum(sizes[old] for old in olds), "node")
        notes.append(Note("Put {} ({}) into the group {}.", Groups(olds), nodes, Groups(new)))
    labels = [renamed.get(label, label) for label in labels]

    sizes = Counter(label for label in labels if label)
    if small := {label for label in sizes if sizes[label] < grouping.merge_below}:
        other = spelled.get(OTHER, OTHER)
        notes.append(
            f"Merged {counted(len(small), 'group')} of fewer than {grouping.merge_below} nodes "
            + Note("into {}: {}.", Groups(other), Groups(sorted(small)))
        )
        labels = [other if label in small else label for label in labels]
    return labels


def columns_behind(title: str) -> set[str]:
    """The columns that a grouping of this title was made from."""
    return {re.sub(r"( \((bands|merged)\))+( \(\d+\))?$", "", name) for name in title.split(" × ")}


def without_old_grouping(raw: RawGraph, grouping: Grouping) -> list[str]:
    """A regrouped graph's notes, but for those on how its former groups were made.

    They are told by the columns and groups that they name, as a study file stores no codes.
    """
    wanted, title = grouping.group or tuple(grouping.bands), raw.default_group
    if not title or not wanted or folded(title) in map(folded, wanted):
        return list(raw.notes)
    old = columns_behind(title)

    def is_stale(note: Note) -> bool:
        names = [part for part in note.parts if isinstance(part, Columns)]
        has_groups = any(isinstance(part, Groups) for part in note.parts)
        return set(names[0].names) <= old if names else has_groups

    return [note for note in raw.notes if not is_stale(as_note(note))]


def assign_groups(raw: RawGraph, grouping: Grouping, notes: list[str]) -> tuple[str, list[str]]:
    """What to call the grouping, and each node's group; "" is none."""
    place, names = raw.nodes_name or raw.name, list(raw.attributes)
    wanted = grouping.group or tuple(grouping.bands)
    if not wanted or not names:
        wanted = (guess_group(raw, notes),)
    named = (find_column(name, names, place=place, option=Option("group")) for name in wanted)
    columns = list(dict.fromkeys(named))
    among = f"{place}, among the group columns"
    bands = {
        find_column(name, columns, place=among, option=Option("bands")): cut
        for name, cut in grouping.bands.items()
    }
    parts = [column_labels(raw, name, bands.get(name), grouping, notes) for name in columns]
    title = " × ".join(f"{name} (bands)" if name in bands else name for name in columns)
    labels = [" × ".join(values) if all(values) else "" for values in zip(*parts, strict=True)]
    if len(columns) > 1:
        groups = counted(len(set(labels) - {""}), "group")
        notes.append(Note("Intersected {} into {}.", Columns(columns), groups))
    if grouping.keep_unknown and (count := labels.count("")):
        unknown = next((label for label in set(labels) if folded(label) == UNKNOWN), UNKNOWN)
        notes.append(Note("Put {} with no group into {}.", counted(count, "node"), Groups(unknown)))
        labels = [label or unknown for label in labels]
    merged = _merged(labels, grouping, place, notes)
    if merged != labels:
        title += " (merged)"
    # A derived grouping is a new attribute, and must not overwrite one of the user's.
    is_new = title not in columns and list(raw.attributes.get(title, merged)) != merged
    return (unused_name(title, names) if is_new else title), merged
