"""Files of arrays and columns: NumPy, SciPy, MATLAB and Parquet. Nothing in them is unpickled."""

from fairviz.io.binary.arrays import array_datasets, read_npy, read_npz
from fairviz.io.binary.matlab import mat_as_npz
from fairviz.io.binary.parquet import read_parquet
from fairviz.io.documents import Document, is_npz
from fairviz.io.network import Dataset


def binary_datasets(document: Document) -> list[Dataset] | None:
    """What the file holds; None if it is in none of these formats."""
    start = document.content[:20]
    if start.startswith(b"\x93NUMPY"):
        return array_datasets(document, {"": read_npy(document.content, document.title)})
    if start.startswith(b"MATLAB 5.0 MAT-file"):
        return array_datasets(document, read_npz(mat_as_npz(document), document.title))
    if start.startswith(b"PAR1") and (start[4:5] < b" " or document.content.endswith(b"PAR1")):
        return list(read_parquet(document))
    if is_npz(document):
        return array_datasets(document, read_npz(document.content, document.title))
    return None
