"""Arrays as the browser takes them; `unpack` in ui/explore/web/data.js is the other half."""

import base64
import zlib

import numpy as np

Packed = dict[str, str | float]

_SMALLEST_HALF = 2.0**-24


def pack_whole(values: np.ndarray) -> Packed:
    """Whole numbers below 65,536."""
    return {"packed": _text(values.astype("<u2"))}


def pack_real(values: np.ndarray) -> Packed:
    """To three digits, as half-precision shares of the largest. Only a zero becomes zero."""
    scale = float(np.abs(values).max(initial=0)) or 1.0
    shares = np.sign(values) * np.maximum(np.abs(values) / scale, _SMALLEST_HALF)
    return {"packed": _text(shares.astype("<f2")), "scale": scale}


def _text(values: np.ndarray) -> str:
    return base64.b64encode(zlib.compress(values.tobytes(), 3)).decode()
