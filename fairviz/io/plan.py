"""The options that read an input, with the reason for each that the user did not give."""

from dataclasses import replace
from typing import Any, Generic, TypeVar

from fairviz.io.options import ReadOptions, spelled

Options = TypeVar("Options", bound=ReadOptions, covariant=True)


class Plan(Generic[Options]):
    """Guessers fill it in step by step, and readers see only its `options`.

    An option stays unset if it has nothing to act on, as a separator in a workbook, or if one
    value would not suit both files.

    Attributes:
        given: The user's own options, which no guess overrules.
        options: Those and the guesses. Passed back, they read the same graph with no guess.
        reasons: Why each guessed option has its value, by its keyword.
    """

    def __init__(self, given: Options) -> None:
        self.given = self.options = given
        self.reasons: dict[str, str] = {}

    def settle(self, reason: str, **values: Any) -> None:
        """Record a guess, for those of these options that the user left open."""
        guesses = {
            name: value
            for name, value in values.items()
            if value is not None and getattr(self.given, name) in (None, ())
        }
        self.options = replace(self.options, **guesses)
        self.reasons |= dict.fromkeys(guesses, reason)

    def as_data(self) -> dict[str, Any]:
        """Each option that is set, by its keyword in `load`, with its value and reason."""
        unset = vars(type(self.given)())
        return {
            name: {"value": spelled(name, value), "reason": self.reasons.get(name, "it was given")}
            for name, value in vars(self.options).items()
            if value != unset[name]
        }
