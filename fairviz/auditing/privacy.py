"""Keeping individuals, and the auditor's folders, out of what is handed on."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import PureWindowsPath

from fairviz.auditing.labels import group_labels, people_among, people_of
from fairviz.auditing.partitions import FEWEST_SHOWN
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.samples import is_sample
from fairviz.wording import quoted

WITHHELD = "[withheld]"
# Notes put every value from a file through `quoted`, which is Python's `repr`.
_ONE = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""
_REPEATED = re.compile(rf"{re.escape(WITHHELD)}(?:, (?:{re.escape(WITHHELD)}|…))+")
# A file's header is not kept, so its columns are known by where a note names them.
_COLUMNS = re.compile(
    r"(?:[Cc]olumns?|[Tt]ook|not take|not use|not follow|header \(|"
    r"weigh them by|Both files have|Intersected|"
    rf"Took [^'\".]*(?:\.\w[^'\".]*)* from) ?{_ONE}(?:(?:,| and| or) {_ONE})*"
    rf"|^(?:Read )?{_ONE}(?:, {_ONE})*(?= of | as (?:ranks|distances)| does not follow)"
)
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


def anonymous_notes(notes: Sequence[str], graph: Graph) -> tuple[str, ...]:
    """The notes without any quoted value that is not known to be harmless."""
    spans = (found[0] for note in notes for found in _COLUMNS.finditer(note))
    columns = {name for span in spans for name in re.findall(_ONE, span)}
    allowed = columns - set(map(quoted, (*graph.ids, *display_names(graph))))
    allowed |= set(map(quoted, shared_values(graph))) | {quoted(f"column {n}") for n in range(99)}

    def withhold(found: re.Match[str]) -> str:
        return found[0] if found[0] in allowed else WITHHELD

    return tuple(_REPEATED.sub(WITHHELD, re.sub(_ONE, withhold, note)) for note in notes)


def _file_name(path: str) -> str:
    name = PureWindowsPath(path).name  # which knows both kinds of slash
    return f"./{name}" if name.startswith("-") and name != "-" else name


def shareable_words(words: Sequence[str], graph: Graph, *, name_people: bool) -> list[str]:
    """GRAPH and its reading options, with no folder, and no tiny group's name unless allowed."""
    allowed = {value.casefold() for value in shared_values(graph)}
    shared = [words[0] if is_sample(words[0]) else _file_name(words[0])]
    for option, word in pairwise(words):
        if option in ("--nodes", "--items"):
            word = _file_name(word)
        elif option == "--merge" and not name_people:
            old, _, new = word.rpartition("=")
            if not all(part.casefold() in allowed for part in old.split(" × ")):
                word = f"{WITHHELD}={new if new.casefold() in allowed else WITHHELD}"
        shared.append(word)
    return shared
