"""A metric's value, which may be undefined."""

from dataclasses import dataclass

from fairviz.notes import Note

# The code of the note that stands in place of an undefined figure.
UNDEFINED = "undefined"


@dataclass(frozen=True)
class Undefined:
    reason: str

    @property
    def note(self) -> Note:
        return Note.of("undefined: ", self.reason, code=UNDEFINED)


Value = float | Undefined
