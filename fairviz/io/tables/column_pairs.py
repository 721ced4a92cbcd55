"""Columns that come in twos, one for each end of an edge: `from` and `to`, `sex1` and `sex2`."""

from collections.abc import Sequence

from fairviz.io.cleaning.names import name_key
from fairviz.io.cleaning.vocabulary import MEANINGS, WORD

_MARKS = (
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("src", "trg"), ("source", "destination"), ("source", "dest"), ("origin", "destination"),
    ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("head", "tail"),
    ("follower", "followee"), ("follower", "followed"), ("parent", "child"), ("caller", "callee"),
    ("citing", "cited"), ("start", "end"), ("left", "right"), ("first", "second"),
    ("quelle", "ziel"), ("von", "nach"), ("source", "cible"), ("origen", "destino"),
    ("origem", "destino"), ("fuente", "destino"), ("bron", "doel"),
)  # fmt: skip
# Alone, these are as likely to be ids as names of columns.
_SHORT_MARKS = (("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"), ("x", "y"), ("0", "1"))
_ID_STEMS = {
    "", "id", "node", "nodeid", "vertex", "v", "name", "user", "userid", "person", "personid",
    "actor", "author", "member", "employee", "numericid", "key", "label",
}  # fmt: skip


def _stem(name: str, mark: str) -> str | None:
    """What is left of a name that starts or ends with the mark."""
    words = list(WORD.finditer(name))
    if words and words[0][0].lower() == mark:
        return name[words[0].end() :].strip(" _.-:()[]")
    if words and words[-1][0].lower() == mark:
        return name[: words[-1].start()].strip(" _.-:()[]")
    for word in words[1:-1] if len(mark) > 3 else ():
        if word[0].lower() == mark:
            return name[: word.start()] + name[word.end() :]
    key = name_key(name)
    return key[len(mark) :] if len(mark) > 3 and key.startswith(mark) else None


def column_pairs(
    names: Sequence[str], marks: Sequence[tuple[str, str]] = (*_MARKS, *_SHORT_MARKS)
) -> list[tuple[str, str, str]]:
    """Each pair as its shared stem, the source's column and the target's column."""
    names = [name for name in names[:200] if len(name) < 100]
    pairs = []
    used: set[str] = set()
    for source_mark, target_mark in marks:
        targets = {
            name_key(stem): name for name in names if (stem := _stem(name, target_mark)) is not None
        }
        for name in names if targets else ():
            stem = _stem(name, source_mark)
            other = None if stem is None else targets.get(name_key(stem))
            if stem is not None and other not in (None, name) and not {name, other} & used:
                pairs.append((stem, name, str(other)))
                used |= {name, other}
    return pairs


def usual_ends(names: Sequence[str]) -> tuple[str, str] | None:
    """The two columns whose names say that they are the ends."""
    choices = [
        (bool(stem), name_key(stem) in ("name", "label"), source, target)
        for stem, source, target in column_pairs(names)
        if name_key(stem) in _ID_STEMS and (stem or len(name_key(source)) > 1)
    ]
    return min(choices, key=lambda pair: pair[:2])[2:] if choices else None


def side_column(names: Sequence[str], side: str) -> str | None:
    """The column called after a "person" or an "item", ids before names. RecBole adds `:token`."""
    keys = {name: name_key(name.partition(":")[0]) for name in names[:200]}
    for suffix in ("id", "code", "no", "number", "key", "name"):
        for name, key in keys.items():
            if key.removesuffix(suffix) in MEANINGS[side]:
                return name
    return None


def named_sides(names: Sequence[str]) -> tuple[str, str] | None:
    """The columns of people and of items, if names such as `userId` and `movie` say so."""
    person, item = side_column(names, "person"), side_column(names, "item")
    return (person, item) if person and item else None


def beside_ends(names: Sequence[str], source: str, target: str) -> list[tuple[str, str, str]]:
    """The pairs that describe the ends, such as `source_team` and `target_team`."""
    others = [name for name in names if name not in (source, target)]
    own = [(name_key(source), name_key(target))]
    if (first := WORD.search(source)) and (second := WORD.search(target)):
        own.append((first[0].lower(), second[0].lower()))
    timeless = [mark for mark in (*_MARKS, *_SHORT_MARKS) if mark != ("start", "end")]
    pairs = [
        pair
        for pair in column_pairs(others, [*own, *timeless])
        if pair[0] and pair[0].lower() != "column"
    ]
    # The same name twice, as it is numbered here and by pandas.
    twice = ((name, name + mark) for name in others for mark in (" (2)", ".1"))
    return pairs + [(name, name, second) for name, second in twice if second in others]
