"""Which attribute holds the groups, when the user does not say."""

from collections.abc import Mapping, Sequence

from fairviz.errors import FairvizError
from fairviz.io.cleaning.names import folded, name_key
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.question import Question, answer
from fairviz.notes import Columns, Note, Remedy
from fairviz.wording import counted, quoted

_USUAL = (
    {"group", "groups"},
    {"sensitive", "sensitiveattribute", "protected", "protectedattribute"},
    {"gender", "sex", "race", "ethnicity"},
)
_NEVER = {"x", "y", "z", "size", "color", "colour", "shape", "index"}
_MOST_VALUES = 50


def value_counts(attributes: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """How many different values each attribute has."""
    return {
        name: len({folded(value) for value in set(values)} - {""})
        for name, values in attributes.items()
    }


def candidates(raw: RawGraph) -> list[str]:
    """The attributes that could be groups: those with a few values that nodes share."""
    counts = value_counts(raw.attributes)
    most = min(_MOST_VALUES, len(raw.ids) - 1)
    never = _NEVER | (set("rgb") if set("rgb") <= set(counts) else set())  # Gephi's colours
    return [name for name in counts if 2 <= counts[name] <= most and name_key(name) not in never]


def clear_group(raw: RawGraph) -> str | None:
    """The attribute with a usual name for groups, or the only one that could hold them."""
    if raw.default_group in raw.attributes:
        return raw.default_group
    possible = candidates(raw)
    for usual in _USUAL:
        named = [name for name in raw.attributes if name_key(name) in usual]
        if len(named) > 1:
            return None
        if named:
            # An export repeats the groups under a fixed name; their own says more.
            twins = (name for name in possible if raw.attributes[name] == raw.attributes[named[0]])
            return next((name for name in twins if name_key(name) not in _USUAL[0]), named[0])
    if len(possible) == 1:
        return possible[0]
    typed = [name for name in possible if name_key(name.partition(":")[0]) in _USUAL[2]]
    if len(typed) == 1:  # RecBole's `gender:token`
        return typed[0]
    names = list(raw.attributes)
    is_only = len(names) == 1 and name_key(names[0]) not in ("label", "name")
    return names[0] if is_only else None


def guess_group(raw: RawGraph, notes: list[str]) -> str:
    """The clear choice, with a note; or an error that lists the columns."""
    if not raw.attributes and raw.nodes_name:
        raise FairvizError(
            f"{raw.nodes_name}: no column besides the ids has any values. Add one with the groups."
        )
    if not raw.attributes:
        few = [n for n, count in value_counts(raw.edge_attributes).items() if count < len(raw.ends)]
        raise Question(
            f"{raw.name}: nothing says which group each node is in. "
            + Remedy("Add a table with the columns id and group with {nodes}, ")
            + "or put columns such as source_group and target_group beside the edges.",
            (answer("it describes one end", group=name) for name in few[:3]),
        )
    name = clear_group(raw)
    if name is None:
        counts = value_counts(raw.attributes)
        columns = [f"{quoted(name)} ({counted(counts[name], 'value')})" for name in counts]
        raise Question(
            f"{raw.nodes_name or raw.name}: it is not clear which column holds the groups. "
            + Remedy(
                "Set {group} to one of {}.", ", ".join(columns[:30] + ["…"] * (len(columns) > 30))
            ),
            (answer(group=name) for name in sorted(candidates(raw), key=counts.__getitem__)[:4]),
        )
    if name != raw.default_group:
        values = raw.attributes[name]
        others = [other for other in candidates(raw) if raw.attributes[other] != values]
        note = Note("Took the groups from the column {}.", Columns(name))
        remedy = Remedy("To use another ({}), set {group}.", Columns(others, most=5))
        notes.append(note + " " + remedy if others else note)
    return name
