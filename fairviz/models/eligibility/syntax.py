"""From the text of a rule to a tree, by recursive descent. The text is never run as code.

rule       = all { "or" all }
all        = negation { "and" negation }
negation   = "not" negation | "(" rule ")" | comparison
comparison = operand ( "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not in" ) operand
operand    = ( "source" | "target" ) "." name | value | "(" value { "," value } ")"
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NoReturn

from fairviz.errors import FairvizError
from fairviz.notes import Note, Option
from fairviz.wording import quoted

ENDS = ("source", "target")
ORDERS = ("<", "<=", ">", ">=")
OPERATORS = ("==", "!=", *ORDERS, "in", "not in")

_QUOTED = r""""(?:[^"]|"")*"|'(?:[^']|'')*'|`(?:[^`]|``)*`|“[^”]*”|‘[^’]*’"""
_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<column>(?i:source|target)(?:\.(?:{_QUOTED}|\w+(?:[-.:]\w+)*)|\[\s*(?:{_QUOTED})\s*\]))
      | (?P<quoted>{_QUOTED})
      | (?P<sign>[=!<>]=|[<>()\[\],])
      | (?P<word>[-+]?\.?\w+(?:[-+.:]\w+)*)
      | (?P<other>\S+))""",
    re.VERBOSE,
)
_KEYWORDS = ("and", "or", "not", "in")
_CLOSING = {"(": ")", "[": "]"}
_MOST_DEPTH = 50


@dataclass(frozen=True)
class Column:
    end: str
    name: str

    def __str__(self) -> str:
        return f"{self.end}.{self.name if self.name.isidentifier() else _spelled(self.name)}"


@dataclass(frozen=True)
class Values:
    """One value, or several after `in`. `bare` are those that were written without quotes."""

    texts: tuple[str, ...]
    bare: tuple[str, ...] = ()


@dataclass(frozen=True)
class Comparison:
    left: Column | Values
    operator: str
    right: Column | Values

    def __str__(self) -> str:
        """As a rule that `parse` reads."""

        def side(operand: Column | Values, is_list: bool) -> str:
            if isinstance(operand, Column):
                return str(operand)
            texts = ", ".join(one if one.isdecimal() else _spelled(one) for one in operand.texts)
            return f"({texts})" if is_list else texts

        right = side(self.right, self.operator.endswith("in"))
        return f"{side(self.left, False)} {self.operator} {right}"


@dataclass(frozen=True)
class Logic:
    """`word` is "and", "or" or "not"."""

    word: str
    parts: "tuple[Logic | Comparison, ...]"


def comparisons(tree: Logic | Comparison) -> Iterator[Comparison]:
    if isinstance(tree, Comparison):
        yield tree
    else:
        yield from (one for part in tree.parts for one in comparisons(part))


def _spelled(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _unquoted(text: str) -> str:
    return text[1:-1].replace(text[-1] * 2, text[-1]) if re.fullmatch(_QUOTED, text) else text


class _Parser:
    def __init__(self, rule: str) -> None:
        self._rule, self._at = rule, 0
        self._tokens = [
            (str(token.lastgroup), token.group().strip()) for token in _TOKEN.finditer(rule)
        ] + [("end", "")]

    def _take(self, *signs: str) -> str | None:
        """Moves past the next token if it is one of these signs or keywords."""
        if (text := self._tokens[self._at][1].lower()) not in signs:
            return None
        self._at += 1
        return text

    def _refuse(self, wanted: str) -> NoReturn:
        kind, text = self._tokens[self._at]
        problem = f"it ends where {wanted} should follow"
        if kind != "end":
            problem = f"it has {quoted(text)} where {wanted} should stand"
        self._fail(problem)

    def _fail(self, problem: str) -> NoReturn:
        text = (
            "The rule {rule} cannot be read: {problem}. Set {option} to comparisons such as "
            'target.level > source.level or target."home town" in ("Oslo", "Rome"), joined by '
            "and, or and not."
        )
        rule, option = quoted(self._rule), Option("eligible")
        raise FairvizError(Note(text, rule=rule, problem=problem, option=option))

    def whole(self) -> Logic | Comparison:
        tree = self._any(0)
        if self._tokens[self._at][0] != "end":
            self._refuse("and, or or the end")
        return tree

    def _joined(self, word: str, part: Callable[[], Logic | Comparison]) -> Logic | Comparison:
        parts = [part()]
        while self._take(word):
            parts.append(part())
        return Logic(word, tuple(parts)) if parts[1:] else parts[0]

    def _any(self, depth: int) -> Logic | Comparison:
        return self._joined("or", lambda: self._joined("and", lambda: self._negation(depth + 1)))

    def _negation(self, depth: int) -> Logic | Comparison:
        if depth > _MOST_DEPTH:
            self._fail(f"it is nested more than {_MOST_DEPTH} deep")
        if self._take("not"):
            return Logic("not", (self._negation(depth + 1),))
        if self._take("("):
            tree = self._any(depth)
            return tree if self._take(")") else self._refuse("')'")
        return self._comparison()

    def _comparison(self) -> Comparison:
        left = self._operand()
        operator = self._take(*OPERATORS) or (self._take("not") and self._take("in") and "not in")
        if not operator:
            self._refuse(f"one of {', '.join(OPERATORS)}")
        opening = self._take(*_CLOSING) if operator.endswith("in") else None
        right = self._list(_CLOSING[opening]) if opening else self._operand()
        if isinstance(left, Values) and isinstance(right, Values):
            self._fail(
                f"it compares {quoted(left.texts[0])} with {quoted(right.texts[0])}, and a column "
                "needs source. or target. before its name"
            )
        return Comparison(left, operator, right)

    def _operand(self) -> Column | Values:
        kind, text = self._tokens[self._at]
        if kind != "column":
            return self._value("a column or a value")
        self._at += 1
        end, name = text[:6].lower(), text[7:] if text[6] == "." else text[7:-1].strip()
        return Column(end, _unquoted(name))

    def _value(self, wanted: str) -> Values:
        kind, text = self._tokens[self._at]
        if kind not in ("quoted", "word") or text.lower() in _KEYWORDS:
            self._refuse(wanted)
        self._at += 1
        return Values((_unquoted(text),), (text,) if kind == "word" else ())

    def _list(self, closing: str) -> Values:
        values = [self._value("a value")]
        while self._take(",") and self._tokens[self._at][1] != closing:
            values.append(self._value("a value"))
        if not self._take(closing):
            self._refuse(repr(closing))
        bare = tuple(text for one in values for text in one.bare)
        return Values(tuple(one.texts[0] for one in values), bare)


def parse(rule: str) -> Logic | Comparison:
    return _Parser(rule).whole()
