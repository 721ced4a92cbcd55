"""A refusal that options would end, with those options as data."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fairviz.errors import FairvizError
from fairviz.notes import Note, Option, Private, Remedy, as_note

# The counts that a reading gives, by their plural noun, and one of its rows restated.
Preview = tuple[dict[str, int], str]
_MOST_ANSWERS = 8


@dataclass(frozen=True)
class Answer:
    """Keywords to add to a call, and what the file is if they are right.

    Once it is tried, it has `counts` and an `example`, or else `asks` the next question.
    """

    options: Mapping[str, Any]
    meaning: str = ""
    counts: Mapping[str, int] = field(default_factory=dict)
    example: str = ""
    asks: str = ""

    @property
    def outcome(self) -> str:
        """What it gives, such as `12 nodes, 20 edges`."""
        counts = (f"{n:,} {noun[:-1] if n == 1 else noun}" for noun, n in self.counts.items())
        return ", ".join(counts) or ("a further question" if self.asks else "")

    @property
    def advice(self) -> Note:
        options = Note.joined(Note("{}", Option(*item)) for item in self.options.items())
        opening = Remedy("If {}, set ", self.meaning) if self.meaning else Remedy("Set ")
        outcome = f", which gives {self.outcome}." if self.outcome else "."
        return Note.joined(
            [opening + options + outcome, self.example and Note.of(Private(self.example))]
        )


def answer(meaning: str = "", **options: Any) -> Answer:
    return Answer(options, meaning)


class Question(FairvizError):
    """The message is the `problem`, and then a line for each of the `answers`, likeliest first."""

    def __init__(self, problem: str, answers: Iterable[Answer] = ()) -> None:
        self.problem, self.answers = as_note(problem), tuple(answers)[:_MOST_ANSWERS]
        message = Note.joined([self.problem, *(one.advice for one in self.answers)], "\n  ")
        vars(message).update(code=self.problem.code, question=(self.problem, self.answers))
        super().__init__(message)

    def __reduce__(self) -> tuple[Any, ...]:
        return Question, (self.problem, self.answers)

    def tried(self, read: Callable[[Mapping[str, Any]], Preview], depth: int = 1) -> "Question":
        """The question with only the answers that work. `read` adds their options to the call."""
        working, refusals = [], []
        for one in self.answers:
            try:
                counts, example = read(one.options)
                working.append(replace(one, counts=counts, example=example))
            except Question as further:
                is_new = further.problem != self.problem
                if is_new and depth:
                    further = further.tried(lambda more: read({**one.options, **more}), 0)  # noqa: B023
                if is_new and further.answers:
                    working.append(replace(one, asks=further.problem.cause))
                else:
                    refusals.append(further.problem)
            except FairvizError as error:
                refusals.append(as_note(error._note))
        if working or self.problem.remedy_at is not None or not refusals:
            return Question(self.problem, working)
        # Whatever the answer, something else must be mended first.
        is_same = len(set(refusals)) == 1 < len(refusals)
        return Question(refusals[0] if is_same else Note.joined([self.problem, refusals[0]]))


def question_in(message: str) -> Question | None:
    """The question again, from its message, which is all that a failed job hands back."""
    parts = getattr(message, "question", None)
    return Question(*parts) if parts else None
