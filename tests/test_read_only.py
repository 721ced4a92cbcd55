"""An install that cannot be written to, run by a user who has no home."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from fairviz import resources

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="every user there has a cache")

KERNEL = "import numba\n\n@numba.njit(cache=True)\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """Files stand where the folders would be, which stops even the superuser."""
    (tmp_path / "home").touch()
    (tmp_path / "temp").mkdir()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temp"))
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    resources._spare_folder.cache_clear()
    yield tmp_path / "temp" / f"fairviz-{os.getuid()}"
    resources._spare_folder.cache_clear()


@pytest.mark.parametrize("imports", ["fairviz", "numba, fairviz"])
def test_any_library_can_import_a_cached_kernel(homeless, tmp_path, imports):
    (tmp_path / "library.py").write_text(KERNEL)
    (tmp_path / "__pycache__").touch()
    program = f"import {imports}, sys; sys.path.append({str(tmp_path)!r}); import library"

    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)

    assert done.returncode == 0, done.stderr
    assert list((homeless / "numba").iterdir())


def test_downloads_go_to_a_private_folder_that_lasts(homeless):
    assert resources.cache_folder() == homeless
    assert homeless.stat().st_mode & 0o777 == 0o700


@pytest.mark.parametrize("link", [False, True])
def test_a_folder_that_others_could_have_filled_is_not_used(homeless, tmp_path, link):
    if link:
        (tmp_path / "elsewhere").mkdir(mode=0o700)
        homeless.symlink_to(tmp_path / "elsewhere")
    else:
        homeless.mkdir()
        homeless.chmod(0o777)

    folder = resources.cache_folder()

    assert folder != homeless
    assert folder.stat().st_mode & 0o777 == 0o700


def test_a_user_with_a_home_keeps_the_usual_folders(homeless, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))

    resources.give_numba_a_cache()

    assert "NUMBA_CACHE_DIR" not in os.environ
    assert resources.cache_folder().is_relative_to(Path.home())
    assert not homeless.exists()
