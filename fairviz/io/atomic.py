"""Write files so that a failure leaves the old ones whole."""

import errno
import os
import shutil
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from fairviz.errors import FairvizError

_REMEDIES = {
    errno.ENOENT: "Create its folder first, or choose another.",
    errno.EISDIR: "Give the name of a file.",
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.EACCES: "Close it in any other program, or choose a place that you may write to.",
}


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path` in one step. An existing file keeps its permissions and symlinks."""
    write_together({Path(path): data})


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write files that belong together: none is replaced until all are safely on disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            if path.is_fifo() or path.is_char_device():
                path.write_bytes(data)  # a pipe or a terminal must not be replaced by a file
                continue
            drafts[path] = _behind_links(path).parent / f".fairviz-{uuid.uuid4().hex}.tmp"
            _write_draft(drafts[path], path, data)
        for path, draft in drafts.items():
            draft.replace(_behind_links(path))
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "Choose another name or folder.")
        raise FairvizError(f"Cannot write {path}: {error.strerror or error}. {remedy}") from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _behind_links(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _write_draft(draft: Path, path: Path, data: bytes) -> None:
    replaces = path.exists()
    if replaces:
        # Fails for a folder, a read-only file or one that Excel holds, before anything changes.
        path.open("r+b").close()
    with draft.open("xb") as file:
        if replaces:
            with suppress(OSError):  # some file systems have no permissions
                shutil.copymode(path, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
