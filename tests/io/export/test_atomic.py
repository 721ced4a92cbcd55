import errno
import os

import pytest

from fairviz.errors import FairvizError
from fairviz.io.atomic import write_atomically, write_together

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and pipes")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.csv"
    path.write_bytes(b"precious")
    return path


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_full_disk_leaves_the_old_file_and_no_litter(old, monkeypatch, step):
    def fail(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(FairvizError, match=r"old\.csv: No space left.*Free some space"):
        write_atomically(old, b"new")
    assert [file.read_bytes() for file in old.parent.iterdir()] == [b"precious"]


def test_one_file_of_a_pair_is_not_replaced_alone(old):
    blocked = old.with_suffix(".nodes.csv")
    blocked.mkdir()
    with pytest.raises(FairvizError, match=r"old\.nodes\.csv"):
        write_together({old: b"edges", blocked: b"nodes"})
    assert old.read_bytes() == b"precious"
    assert set(old.parent.iterdir()) == {old, blocked}


def test_a_missing_folder_is_explained(tmp_path):
    with pytest.raises(FairvizError, match="Create its folder"):
        write_atomically(tmp_path / "nowhere" / "x.csv", b"new")


@posix_only
def test_permissions_and_links_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.csv")
    link.symlink_to(old)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_new_file_has_the_usual_permissions(old):
    new = old.with_name("new.csv")
    write_atomically(new, b"new")
    assert (new.read_bytes(), new.stat().st_mode) == (b"new", old.stat().st_mode)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, b"new")
        assert reader.read() == b"new"
    assert pipe.is_fifo()
