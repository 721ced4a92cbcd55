"""A long column of text as its few different values and a number for each cell."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa

from fairviz.io.cleaning.cells import Cells

_LONG = 20_000


def factorize(values: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The different values in the order they first come, and each cell's position among them."""
    if isinstance(values, Cells):
        return list(values.factorized[0]), values.factorized[1]
    if len(values) > _LONG:
        # A dict of many ids outgrows the processor's cache, which made reading superlinear.
        with suppress(UnicodeError):  # a lone surrogate, which only Python's own strings hold
            encoded = pa.array(values, pa.large_string()).dictionary_encode()
            return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)
    positions = {value: at for at, value in enumerate(dict.fromkeys(values))}
    return list(positions), np.fromiter(map(positions.__getitem__, values), np.int64, len(values))
