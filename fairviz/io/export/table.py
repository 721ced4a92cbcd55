"""The plain table that every writer takes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from itertools import islice

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError

Cell = str | int | float | None

_ROWS_PER_CHECKPOINT = 10_000


@dataclass(frozen=True)
class Table:
    """Named columns of equal length. None is a missing value."""

    names: Sequence[str]
    columns: Sequence[Sequence[Cell]]

    @property
    def row_count(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def rows(self) -> Iterator[tuple[Cell, ...]]:
        for number, row in enumerate(zip(*self.columns, strict=True)):
            if number % _ROWS_PER_CHECKPOINT == 0:
                checkpoint()
            yield row

    def text_rows(self, escape: Callable[[str], str]) -> Iterator[tuple[str, ...]]:
        """Rows with text escaped, numbers in full precision and "" for a missing value."""
        escaped = cache(escape)  # an id comes up once for each of its edges

        def texts(cells: Sequence[Cell]) -> Iterable[str]:
            kinds = set(map(type, cells))
            if kinds <= {int, float} or kinds == {str}:
                return map(escaped if str in kinds else repr, cells)
            return [
                escaped(c) if isinstance(c, str) else "" if c is None else str(c) for c in cells
            ]

        for start in range(0, self.row_count, _ROWS_PER_CHECKPOINT):
            checkpoint()
            batch = (column[start : start + _ROWS_PER_CHECKPOINT] for column in self.columns)
            yield from zip(*map(texts, batch), strict=True)


def encode_lines(lines: Iterable[str]) -> bytes:
    """UTF-8, a batch at a time, so that a million lines are never all held as strings."""
    output, remaining = BytesIO(), iter(lines)
    while batch := list(islice(remaining, _ROWS_PER_CHECKPOINT)):
        output.write(encode_text("\n".join(batch) + "\n"))
    return output.getvalue()


def encode_text(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        nearby = text[max(error.start - 20, 0) : error.end + 20]
        raise FairvizError(
            f"The text {nearby!r} is not valid Unicode, so no file can hold it. "
            "Correct it in the input."
        ) from None
