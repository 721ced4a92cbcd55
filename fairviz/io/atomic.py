"""Write files so that a failure leaves the old ones whole, and no input is lost."""

import errno
import filecmp
import os
import shutil
import sys
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from itertools import combinations, count
from pathlib import Path

from fairviz.errors import FairvizError

_FULL = "Free some space, or choose another disk."
_REMEDIES = {
    errno.ENOENT: "Create its folder first, or choose another.",
    errno.EISDIR: "Give the name of a file.",
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: _FULL,
    errno.EACCES: "Close it in any other program, or choose a place that you may write to.",
}
_INPUTS: ContextVar[Mapping[str, Path]] = ContextVar("inputs")


def files_among(sources: Mapping[str, object]) -> dict[str, Path]:
    """Those that are the path of a file, or an open one, by their role, such as "graph"."""
    files = {}
    for role, source in sources.items():
        name = getattr(source, "name", None) if hasattr(source, "read") else source
        if isinstance(name, str | os.PathLike):
            with suppress(OSError, ValueError, RuntimeError):
                if (path := Path(name).expanduser()).is_file():
                    files[role] = path.absolute()
    return files


@contextmanager
def protecting(inputs: Mapping[str, Path]) -> Iterator[None]:
    """Meanwhile, no write replaces one of these files."""
    token = _INPUTS.set({**_INPUTS.get({}), **inputs})
    try:
        yield
    finally:
        _INPUTS.reset(token)


def cannot_write(target: object, error: OSError) -> FairvizError:
    remedy = _REMEDIES.get(error.errno or 0, "Choose another name or folder.")
    return FairvizError(f"Cannot write {target}: {error.strerror or error}. {remedy}")


def _is_same(first: Path, second: Path) -> bool:
    """The file system decides, so that links, `..` and letter case cannot mislead."""
    try:
        return first.samefile(second)
    except OSError:  # One is yet to be written. Windows and macOS usually ignore case.
        fold = str if sys.platform == "linux" else str.casefold
        return fold(str(_behind_links(first))) == fold(str(_behind_links(second)))


def _inputs_at(path: Path) -> list[str]:
    return [role for role, file in _INPUTS.get({}).items() if _is_same(path, file)]


def check_outputs(paths: Sequence[Path], *, as_graph: Sequence[Path] = ()) -> None:
    """Refuse what cannot be written, or would replace an input or another output.

    `as_graph` are further outputs, which may replace inputs if the first is the input graph.
    """
    is_update = bool(as_graph) and "graph" in _inputs_at(as_graph[0])
    for path in paths if is_update else [*as_graph, *paths]:
        for role in _inputs_at(path):
            name = _INPUTS.get()[role].resolve().name
            raise FairvizError(
                f"Cannot write {path}: that would replace the input {name}. Choose another name."
            )
    files = [path for path in (*as_graph, *paths) if not _is_stream(path)]
    for first, second in combinations(files, 2):
        if _is_same(first, second):
            raise FairvizError(
                f"Cannot write {second}: another output goes to that file. Choose another name."
            )
    for path in files:
        with _draft(path, b"\n"):
            pass


def write_atomically(path: str | os.PathLike[str], data: bytes, *, is_graph: bool = False) -> None:
    """Put `data` at `path` in one step. An existing file keeps its permissions and symlinks."""
    write_together({Path(path): data}, is_graph=is_graph)


def write_together(contents: Mapping[Path, bytes], *, is_graph: bool = False) -> None:
    """Write files that belong together: none is replaced until all are safely on disk.

    With `is_graph`, they may take the place of the input graph.
    """
    paths = list(contents)
    check_outputs(() if is_graph else paths, as_graph=paths if is_graph else ())
    with ExitStack() as stack:
        drafts = {
            path: stack.enter_context(_draft(path, data))
            for path, data in contents.items()
            if not _is_stream(path)
        }
        for path, data in contents.items():
            try:
                if path in drafts:
                    drafts[path].replace(_behind_links(path))
                else:
                    path.write_bytes(data)
            except OSError as error:
                raise cannot_write(path, error) from error


@contextmanager
def keeping_originals(paths: Sequence[Path]) -> Iterator[dict[Path, Path]]:
    """Copies the inputs among `paths` to free names beside them, and gives those by the path."""
    copies: dict[Path, Path] = {}
    try:
        for path in filter(_inputs_at, paths):
            real = _behind_links(path)
            stems = (f"{real.stem}.original{f'-{n}' if n > 1 else ''}" for n in count(1))
            copy = next(p for p in map(real.with_stem, stems) if not os.path.lexists(p))
            with _draft(real, real.read_bytes()) as draft:
                copies[real] = draft.replace(copy)
        yield copies
    except BaseException:
        for real, copy in copies.items():
            if filecmp.cmp(real, copy, shallow=False):
                copy.unlink()
        raise


def _behind_links(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A pipe or a terminal must not be replaced by a file."""
    with suppress(OSError):
        return path.is_fifo() or path.is_char_device()
    return False


@contextmanager
def _draft(path: Path, data: bytes) -> Iterator[Path]:
    """A hidden file beside `path`, which is removed unless it was moved."""
    draft = _behind_links(path).parent / f".fairviz-{uuid.uuid4().hex}.tmp"
    try:
        if replaces := path.exists():
            # Fails for a folder, a read-only file or one that Excel holds, before anything changes.
            path.open("r+b").close()
        with draft.open("xb") as file:
            if replaces:
                with suppress(OSError):  # some file systems have no permissions
                    shutil.copymode(path, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()
