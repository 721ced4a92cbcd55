"""What the fixes aim at: every ordered pair of groups listed at about the overall rate."""

import numpy as np

# What counts as parity of the lists: a ratio within a tenth of 1, in either direction.
EVEN = (0.9, 1 / 0.9)
# A cell or a group with fewer expected places is too small to judge.
FEWEST_EXPECTED = 30
# Cells within this band are also within a tenth of each other, and so is the DI.
BAND = (0.95, 1 / 0.95)


def is_reached(chosen: np.ndarray, expected: np.ndarray) -> bool:
    """Whether every cell with enough expected places is at parity."""
    told = expected >= FEWEST_EXPECTED
    cells = chosen[told] / expected[told]
    return bool(((cells >= EVEN[0]) & (cells <= EVEN[1])).all())
