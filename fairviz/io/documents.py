"""Named bytes, from a path or an upload, and what is inside an archive."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from fairviz.errors import FairvizError
from fairviz.io.limits import LIMITS, check_limit

_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_PICKLE = rb"\x80[\x02-\x05]"
_FOREIGN = {
    _PICKLE: "a Python pickle, which can run code and is never opened",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    rb"MATLAB 7\.3": "a MATLAB file of version 7.3 (the option -v7 saves one that is read)",
    rb"\x89HDF": "an HDF5 file",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"SQLite format 3": "a database",
    rb"(?s).{257}ustar[\0 ]": "a tar archive",
    rb"(?s)PK.{28}mimetypeapplication/vnd.oasis": "an OpenDocument file",
}
_PICKLE_SUFFIXES = (".pkl", ".pickle", ".gpickle")
_NOT_DATA = re.compile(
    r"(^|/)(\.|__macosx/|~\$|(readme|licen[cs]e|citation|citing|changelog)[^/]*$)"
    r"|\.(md|rst|pdf|png|jpe?g|svg|html?|docx?|py|r|ipynb|bib|db|ini)$",
    re.IGNORECASE,
)
_DEEPEST_ARCHIVE = 3
SUPPORTED = "Save it as CSV, xlsx, GraphML, GEXF, GML, Pajek, Parquet or node-link JSON."


@dataclass(frozen=True)
class Document:
    """A file's name and bytes. `member` is its place inside the archive `name`, if any."""

    name: str
    content: bytes = field(repr=False)
    member: str = ""

    @property
    def title(self) -> str:
        """What messages call it."""
        return f"{self.name} [{self.member}]" if self.member else self.name

    @property
    def suffix(self) -> str:
        inner = re.sub(r"\.(gz|bz2|xz)$", "", (self.member or self.name).lower())
        return PurePosixPath(inner).suffix


def open_path(path: str | Path) -> Document:
    """The only place where a reader touches the file system."""
    try:
        path = Path(path).expanduser()
        check_limit("bytes", path.stat().st_size, str(path))
        with path.open("rb") as file:
            content = file.read(path.stat().st_size)  # in one piece; a pipe has no size
            return Document(path.name, content + _read_within_limit(file, len(content), str(path)))
    except FairvizError:
        raise
    except FileNotFoundError:
        raise FairvizError(f"{path}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise FairvizError(f"{path}: this is a folder. Name a file in it, or zip it.") from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FairvizError(f"{path}: cannot be opened ({cause}). Check the path.") from None


def _read_within_limit(stream: Any, used: int, place: str) -> bytes:
    chunks = []
    while chunk := stream.read(min(2**22, LIMITS["bytes"] + 1)):
        used += len(chunk)
        check_limit("bytes", used, place)
        chunks.append(chunk)
    return b"".join(chunks)


@contextmanager
def _unpacking(document: Document) -> Iterator[None]:
    try:
        yield
    except FairvizError:
        raise
    # zipfile raises RuntimeError for a password, and the others for damage.
    except (OSError, EOFError, ValueError, RuntimeError, OverflowError, zipfile.BadZipFile,
            zlib.error, lzma.LZMAError):  # fmt: skip
        raise FairvizError(
            f"{document.title}: the archive is damaged, cut short or has a password. "
            "Save it again, or load the unpacked files."
        ) from None


def _refuse_foreign(document: Document) -> None:
    for magic, what in _FOREIGN.items():
        is_pickle = magic == _PICKLE and document.suffix in _PICKLE_SUFFIXES
        if is_pickle or re.match(magic, document.content[:300]):
            raise FairvizError(f"{document.title}: this is {what}. {SUPPORTED}")


def is_zip(document: Document) -> bool:
    return document.content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_npz(document: Document) -> bool:
    if not is_zip(document):
        return False
    with _unpacking(document):
        names = zipfile.ZipFile(io.BytesIO(document.content)).namelist()
    return bool(names) and all(name.endswith(".npy") for name in names)


def _data_entries(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Arrays beside other files, unless named as the edges, are features or a model's output."""
    entries = [e for e in archive.infolist() if not e.is_dir() and not _NOT_DATA.search(e.filename)]
    others = [entry for entry in entries if not entry.filename.lower().endswith((".npy", ".npz"))]
    is_graph = [entry for entry in entries if re.search(r"(?i)adj|edge", entry.filename)]
    return entries if not others or (is_graph and not set(is_graph) & set(others)) else others


def unpack(document: Document) -> list[Document]:
    """The data files in a .gz, .bz2, .xz or .zip; any other file, a workbook too, as it is."""
    check_limit("bytes", len(document.content), document.title)
    place = f"{document.title}, unpacked"
    data_files, waiting, used, count = [], [(document, 0)], 0, 0
    while waiting:
        current, depth = waiting.pop(0)
        _refuse_foreign(current)
        opener = next((f for m, f in _STREAMS.items() if re.match(m, current.content[:12])), None)
        if opener is None and not is_zip(current):
            data_files.append(current)
            continue
        if depth > _DEEPEST_ARCHIVE:
            raise FairvizError(f"{current.title}: archives are nested too deeply. Unpack it first.")
        with _unpacking(current):
            if opener is not None:
                content = _read_within_limit(opener(io.BytesIO(current.content)), used, place)
                used += len(content)
                waiting.append((Document(current.name, content, current.member), depth + 1))
                continue
            archive = zipfile.ZipFile(io.BytesIO(current.content))
            used += sum(entry.file_size for entry in archive.infolist())
            check_limit("bytes", used, place)
            if "xl/workbook.xml" in archive.namelist() or is_npz(current):
                data_files.append(current)
                continue
            if "[Content_Types].xml" in archive.namelist():
                raise FairvizError(f"{current.title}: this is no xlsx workbook. {SUPPORTED}")
            for entry in _data_entries(archive):
                count += 1
                check_limit("files", count, document.title)
                content = _read_within_limit(archive.open(entry), 0, place)
                member = f"{current.member}/{entry.filename}".lstrip("/")
                waiting.append((Document(current.name, content, member), depth + 1))
    return data_files


def open_stream(file: Any, name: str) -> Document:
    """The rest of an open file, which is called `name` if it has none of its own."""
    content = file.read()
    content = content.encode(errors="replace") if isinstance(content, str) else content
    return Document(Path(str(getattr(file, "name", name))).name, content)
