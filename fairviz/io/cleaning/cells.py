"""Columns that stay in Arrow's memory, in their own type, and still read as text."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Any, overload

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fairviz.cancel import checkpoint
from fairviz.io.cleaning.names import as_text

BATCH = 1024


class Cells(Sequence[str]):
    """Text is made only of the cells that are looked at; `numbers` and `factorized` need none."""

    def __init__(self, array: Any) -> None:
        self.array = array
        self._batches: dict[int, list[str]] = {}

    @classmethod
    def of(cls, values: Any) -> "Cells":
        """From an Arrow, NumPy or pandas column. Text loses its outer blanks."""
        # Arrow would give Python's objects one type, and round a long id beside a float.
        is_mixed = getattr(values, "dtype", np.dtype(object)) == np.dtype(object)
        array = values
        try:
            if not isinstance(values, pa.Array | pa.ChunkedArray):
                array = pa.array(values, pa.large_string() if is_mixed else None, from_pandas=True)
        except (pa.ArrowException, TypeError, UnicodeError):
            texts = (as_text(value).encode(errors="backslashreplace") for value in values)
            array = pa.array(texts, pa.large_string())
        if isinstance(array, pa.ChunkedArray):
            array = array.combine_chunks()
        if pa.types.is_dictionary(array.type):
            values = cls.of(array.dictionary).array
            if values.type != pa.large_string():
                return cls(values.take(array.indices))
            return cls(pa.DictionaryArray.from_arrays(array.indices, values, safe=False))
        if array.type in (pa.string(), pa.large_string(), pa.string_view()):
            array = pc.utf8_trim_whitespace(array.cast(pa.large_string()))
        return cls(array)

    def __len__(self) -> int:
        return len(self.array)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> list[str]: ...
    def __getitem__(self, at: int | slice) -> str | list[str]:
        if isinstance(at, slice):
            return self._texts(np.arange(*at.indices(len(self))))
        batch, place = divmod(range(len(self))[at], BATCH)
        return self._batch(batch)[place]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(self._batch, range(-(-len(self) // BATCH))))

    def _batch(self, number: int) -> list[str]:
        if number not in self._batches:
            checkpoint()
            self._batches[number] = self[number * BATCH : (number + 1) * BATCH]
        return self._batches[number]

    def _texts(self, rows: np.ndarray) -> list[str]:
        if pa.types.is_dictionary(self.array.type):  # so that equal cells share one text
            texts, codes = self.factorized
            return [texts[code] for code in codes[rows].tolist()]
        part = self.take(rows).array
        if part.type == pa.large_string() or pa.types.is_integer(part.type):
            return list(part.cast(pa.large_string()).fill_null("").to_pylist())
        return [as_text(value).strip() for value in part.to_pylist()]

    def take(self, rows: np.ndarray) -> "Cells":
        """To take from text in chunks, Arrow would first copy them all into one."""
        if len(rows) and (np.diff(rows) == 1).all():
            return Cells(self.array.slice(rows[0], len(rows)))
        if isinstance(self.array, pa.ChunkedArray) and len(rows) <= 2 * BATCH:
            return Cells(pa.array([self.array[row].as_py() for row in rows], self.array.type))
        return Cells(self.array.take(rows))

    def under(self, cells: list[str]) -> Sequence[str]:
        """With these cells on top."""
        if cells and self.array.type == pa.large_string():
            chunks = getattr(self.array, "chunks", [self.array])
            return Cells(pa.chunked_array([pa.array(cells, self.array.type), *chunks]))
        return [*cells, *self] if cells else self

    @cached_property
    def factorized(self) -> tuple[list[str], np.ndarray]:
        """As `factorize` gives them."""
        array = self.array
        try:
            is_coded = pa.types.is_dictionary(array.type)
            encoded = (array.indices if is_coded else array).dictionary_encode("encode")
            encoded = encoded.combine_chunks() if hasattr(encoded, "chunks") else encoded
            values = array.dictionary.take(encoded.dictionary) if is_coded else encoded.dictionary
            texts, codes = list(Cells(values)), encoded.indices.to_numpy()
        except pa.ArrowNotImplementedError:  # lists and records
            texts, codes = list(self), np.arange(len(self))
        positions = {text: at for at, text in enumerate(dict.fromkeys(texts))}
        if len(positions) == len(texts):
            return texts, codes.astype(np.int64)
        return list(positions), np.array([positions[text] for text in texts], np.int64)[codes]

    @property
    def numbers(self) -> np.ndarray | None:
        """With NaN for an empty cell; None unless all are numbers as programs write them."""
        array, kind = self.array, self.array.type
        if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_boolean(kind):
            return np.asarray(array.cast(pa.float64(), safe=False), np.float64)
        if pa.types.is_decimal(kind) or kind == pa.large_string():
            text = array.cast(pa.large_string())
            if pc.any(is_empty := pc.equal(text, "")).as_py():
                text = pc.if_else(is_empty, None, text)
            with suppress(pa.ArrowInvalid):
                return np.asarray(text.cast(pa.float64()), np.float64)
        return None

    @property
    def is_empty(self) -> np.ndarray:
        array = self.array
        if pa.types.is_dictionary(array.type):
            is_blank = pa.array(Cells(array.dictionary).is_empty).take(array.indices)
        else:
            is_text = array.type == pa.large_string()
            is_blank = pc.equal(array, "") if is_text else array.is_null(nan_is_null=True)
        return np.asarray(is_blank.fill_null(True))


def plain_numbers(cells: Sequence[str], decimal: str | None = None) -> np.ndarray | None:
    """The column's numbers, where they can be had without parsing each cell in Python."""
    if not isinstance(cells, Cells) or (decimal == "," and cells.array.type == pa.large_string()):
        return None
    numbers = cells.numbers
    return None if numbers is None else np.require(numbers, requirements="W")
