import hashlib

import pytest

from fairviz.errors import FairvizError
from fairviz.samples import download, load_sample
from fairviz.samples.download import RemoteFile, fetch

CONTENT = b"0 1\n" * 40_000
FILE = RemoteFile(
    name="net/edges.txt",
    address="pinned/edges",
    sha256=hashlib.sha256(CONTENT).hexdigest(),
    size=len(CONTENT),
)


def put(folder, content):
    path = folder / FILE.name
    path.parent.mkdir(parents=True)
    path.write_bytes(content)
    return path


def test_a_file_is_downloaded_once(server):
    server.files["/pinned/edges"] = CONTENT
    assert fetch(FILE).read_bytes() == fetch(FILE).read_bytes() == CONTENT
    assert server.requests == ["/pinned/edges"]


def test_the_data_folder_comes_before_cache_and_network(server, tmp_path, monkeypatch):
    put(tmp_path / "cache", CONTENT)
    monkeypatch.setenv("FAIRVIZ_DATA", str(tmp_path / "mine"))
    assert fetch(FILE) == tmp_path / "cache" / FILE.name
    mine = put(tmp_path / "mine", CONTENT)
    assert fetch(FILE) == mine
    assert server.requests == []


def test_a_wrong_file_in_the_data_folder_is_refused_and_kept(server, tmp_path, monkeypatch):
    mine = put(tmp_path / "mine", CONTENT + b"2 3\n")
    monkeypatch.setenv("FAIRVIZ_DATA", str(tmp_path / "mine"))
    with pytest.raises(FairvizError, match=r"edges\.txt is not the expected file"):
        fetch(FILE)
    assert mine.read_bytes() == CONTENT + b"2 3\n"


def test_a_damaged_cache_is_mended(server, tmp_path):
    put(tmp_path / "cache", CONTENT[:-1])
    server.files["/pinned/edges"] = CONTENT
    assert fetch(FILE).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("served", "cause"),
    [
        (None, "error 404"),
        (b"<html>Sign in to this network</html>", "SHA-256"),
        (CONTENT[:-4], "SHA-256"),
        (CONTENT + b"\n", "SHA-256"),
    ],
    ids=["missing", "portal", "short", "long"],
)
def test_a_bad_download_is_explained_and_not_cached(server, tmp_path, served, cause):
    server.files["/pinned/edges"] = served
    with pytest.raises(FairvizError, match=f"{cause}.*FAIRVIZ_DATA"):
        fetch(FILE)
    assert not (tmp_path / "cache").exists()


def test_a_silent_server_is_given_up(server, monkeypatch):
    server.files["/pinned/edges"] = "stall"
    monkeypatch.setattr(download, "TIMEOUT_SECONDS", 0.05)
    with pytest.raises(FairvizError, match="timed out"):
        fetch(FILE)


def test_an_unusable_cache_is_explained(server, tmp_path):
    server.files["/pinned/edges"] = CONTENT
    (tmp_path / "cache").write_text("a file where the folder should be")
    with pytest.raises(FairvizError, match=r"cannot be made.*FAIRVIZ_DATA"):
        fetch(FILE)


def test_offline_the_message_says_how_to_get_the_file(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(FairvizError, match=r"polblogs\.gml.*offline.*http://.*FAIRVIZ_DATA"):
        load_sample("polblogs")
