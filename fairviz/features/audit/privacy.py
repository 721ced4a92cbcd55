"""Keeping individuals, and the auditor's folders, out of what is handed on."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import PureWindowsPath

from fairviz.features.audit.disclosure import FEWEST_SHOWN
from fairviz.features.audit.labels import group_labels, people_among, people_of
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.notes import WITHHELD as WITHHELD
from fairviz.notes import Columns, Groups, Note, Option, Part, as_note, withheld
from fairviz.samples import is_sample

_OUR_WORDS = ("source", "target", "weight", "score", "label", "id", "other", "unknown")


def shared_values(graph: Graph) -> set[str]:
    """Names of columns, and values that enough nodes share to point at none of them."""
    graph, values = people_of(graph), set()
    for column, each in graph.attributes.items():
        common = {value for value, count in Counter(each).items() if count >= FEWEST_SHOWN}
        # A value such as a manager's name is shared by many, and is still somebody.
        if (
            common
            and column != graph.group_by
            and not people_among(graph, column, set(each) - {""})
        ):
            values |= common
    groups = zip(group_labels(graph), graph.group_sizes.items(), strict=True)
    values |= {name for label, (name, size) in groups if size >= FEWEST_SHOWN and label == name}
    return values | {*graph.attributes, *graph.edge_attributes, graph.group_by, *_OUR_WORDS}


def anonymous_notes(notes: Sequence[str], graph: Graph) -> tuple[Note, ...]:
    """The notes without the parts that could point at somebody. Plain text is withheld whole."""
    shared = shared_values(graph)
    people = {*graph.ids, *display_names(graph)} - shared

    def anonymous(part: Part) -> Part:
        if isinstance(part, Columns):
            return part if people.isdisjoint(part.names) else WITHHELD
        return part.text if isinstance(part, Groups) and shared >= {*part.names} else withheld(part)

    return tuple(as_note(note).mapped(anonymous) for note in notes)


def _file_name(path: str) -> str:
    name = PureWindowsPath(path).name  # which knows both kinds of slash
    return f"./{name}" if name.startswith("-") and name != "-" else name


def shareable_words(words: Sequence[str], graph: Graph, *, name_people: bool) -> list[str]:
    """GRAPH and its reading options, with no folder, and no tiny group's name unless allowed."""
    allowed = {value.casefold() for value in shared_values(graph)}
    shared = [words[0] if is_sample(words[0]) else _file_name(words[0])]
    for option, word in pairwise(words):
        if option in (Option(name).flag for name in ("nodes", "items", "test")):
            word = _file_name(word)
        elif option == Option("merge").flag and not name_people:
            old, _, new = word.rpartition("=")
            if not all(part.casefold() in allowed for part in old.split(" × ")):
                word = f"{WITHHELD}={new if new.casefold() in allowed else WITHHELD}"
        elif option == Option("only").flag and not name_people:
            column, _, value = word.rpartition("=")
            word = f"{column}={WITHHELD}" if value in graph.ids and not value.isdigit() else word
        shared.append(word)
    return shared
