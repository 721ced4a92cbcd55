"""A script: a .mat file on standard input, to a .npz on standard output.

If a dense array has more cells than the argument allows, it prints their number and fails.
"""

import io
import math
import sys
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat, whosmat
from scipy.io.matlab import varmats_from_mat


def _plain(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(value, dict):  # a struct
        for key, inner in value.items():
            yield from _plain(f"{name}.{key}", inner)
    elif sparse.issparse(value):
        value.check_format(full_check=True)
        for part in ("data", "indices", "indptr", "shape", "format"):
            yield f"{name}.{part}", np.asarray(getattr(value, part))
    elif (array := np.asarray(value)).dtype.kind in "biuf":
        yield name, array
    elif all(isinstance(item, str) for item in array.flat):
        yield name, np.char.strip(array.astype(str))
    else:
        yield name, np.array(0)  # so that it is reported as unused


def _variables(file: io.BytesIO, most_cells: int) -> Iterator[tuple[str, Any]]:
    for name, alone in varmats_from_mat(file):
        try:
            ((_, shape, kind),) = whosmat(alone)
        except TypeError:  # an object of a class, such as a table or a string, has no shape
            yield "a MATLAB object" if name == "None" else name, None
            continue
        if kind not in ("sparse", "logical") and math.prod(shape) > most_cells:
            sys.stdout.write(str(math.prod(shape)))
            sys.exit(1)
        if name:  # The one without a name holds the objects' data.
            yield name, loadmat(alone, simplify_cells=True, spmatrix=False)[name]


def main() -> None:
    file, packed = io.BytesIO(sys.stdin.buffer.read()), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for key, value in dict(_variables(file, int(sys.argv[1]))).items():
            for name, array in _plain(key, value):
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, array, allow_pickle=False)
    sys.stdout.buffer.write(packed.getvalue())


if __name__ == "__main__":
    main()
