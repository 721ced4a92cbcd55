"""Where the dashboard's scripts and the sample files are, and where fairviz may keep things."""

import atexit
import os
import shutil
import stat
import sys
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLE = _PACKAGE / "_bundle"

# A wheel carries them inside the package; a checkout has them at its top level.
ROOT = _BUNDLE if _BUNDLE.is_dir() else _PACKAGE.parent
SAMPLE_DATA = ROOT / "sample_data"

# A container that is read-only throughout still has this one, in memory.
_SHARED_MEMORY = Path("/dev/shm")


def cache_folder() -> Path:
    """The user's cache for fairviz, or a temporary folder for a user who has none."""
    return _user_cache("fairviz") or _spare_folder()


def give_numba_a_cache() -> None:
    """numba refuses to import a cached kernel, ours or UMAP's, if it has nowhere to keep it."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if (chosen and _can_write(Path(chosen).absolute())) or _user_cache("numba"):
        return
    try:
        os.environ["NUMBA_CACHE_DIR"] = str(_spare_folder() / "numba")
    except OSError:
        return  # numba may still be able to write beside the code
    if numba := sys.modules.get("numba"):
        numba.config.reload_config()


def _user_cache(program: str) -> Path | None:
    try:
        folder = user_cache_path(program, appauthor=False)
    except (KeyError, RuntimeError):
        return None
    # Without a home, "~" stays in the path and would become a folder of that name.
    return folder if folder.is_absolute() and _can_write(folder) else None


def _can_write(folder: Path) -> bool:
    """Whether the folder takes new files, or could be made."""
    # Unlike Path.exists, this does not raise under a folder that may not be entered.
    nearest = next((p for p in (folder, *folder.parents) if os.path.exists(p)), None)  # noqa: PTH110
    return nearest is not None and nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


@cache
def _spare_folder() -> Path:
    """A temporary folder that nobody else can write to, since numba runs what it finds there."""
    try:
        parent = Path(tempfile.gettempdir())
    except FileNotFoundError:
        parent = _SHARED_MEMORY
    if sys.platform != "win32":
        # A lasting name saves the next run from compiling again.
        folder = parent / f"fairviz-{os.getuid()}"
        if not os.path.lexists(folder):
            folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if (
            stat.S_ISDIR(status.st_mode)
            and status.st_uid == os.getuid()
            and not status.st_mode & 0o77
        ):
            return folder
    folder = Path(tempfile.mkdtemp(prefix="fairviz-", dir=parent))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
