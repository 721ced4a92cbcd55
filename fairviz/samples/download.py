"""Find the files of a real network: in `FAIRVIZ_DATA`, in the user's cache, or online, once."""

import hashlib
import os
import ssl
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

from fairviz import resources
from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.io.atomic import write_atomically

HOST = "https://raw.githubusercontent.com/"
TIMEOUT_SECONDS = 15.0
_CERTIFICATE_REMEDY = (
    "Check this computer's clock. If your network inspects traffic, set SSL_CERT_FILE to its "
    "certificate; on a Mac, run Python's Install Certificates.command. Then try again"
)


@dataclass(frozen=True, kw_only=True)
class RemoteFile:
    """A file pinned by its checksum. `name` is its path in a data folder; `size` is in bytes."""

    name: str
    address: str
    sha256: str
    size: int

    @property
    def url(self) -> str:
        return HOST + self.address


def cache_folder() -> Path:
    return resources.cache_folder() / "data"


def fetch(file: RemoteFile) -> Path:
    """The path of a copy that has the right checksum."""
    folder = os.environ.get("FAIRVIZ_DATA")
    given = Path(folder).expanduser() / file.name if folder else None
    if given and (content := _read(given, file)) is not None:
        if not _matches(content, file):
            raise FairvizError(
                f"{given} is not the expected file: its SHA-256 differs. Replace it with "
                f"{file.url}, or remove it to have it downloaded."
            )
        return given
    cached = cache_folder() / file.name
    if not _matches(_read(cached, file) or b"", file):
        _store(cached, _download(file), file)
    return cached


def _read(path: Path, file: RemoteFile) -> bytes | None:
    try:
        with path.open("rb") as stream:
            return stream.read(file.size + 1)
    except OSError:
        return None


def _matches(content: bytes, file: RemoteFile) -> bool:
    return hashlib.sha256(content).hexdigest() == file.sha256


def _download(file: RemoteFile) -> bytes:
    content = b""
    try:
        with urlopen(file.url, timeout=TIMEOUT_SECONDS) as response:
            while len(content) <= file.size and (part := response.read1(2**16)):
                checkpoint()
                content += part
    except HTTPError as error:
        error.close()
        raise _failure(file, f"the server answered with error {error.code}") from error
    except (OSError, HTTPException) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, ssl.SSLCertVerificationError):
            cause = f"the server's certificate could not be verified ({reason.verify_message})"
            raise _failure(file, cause, _CERTIFICATE_REMEDY) from error
        if isinstance(reason, ssl.SSLError):
            raise _failure(file, f"the secure connection failed ({reason.reason})") from error
        raise _failure(file, f"this computer seems to be offline ({reason})") from error
    if not _matches(content, file):
        raise _failure(file, "what arrived is incomplete or another file (its SHA-256 differs)")
    return content


def _store(path: Path, content: bytes, file: RemoteFile) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _failure(file, f"the folder {path.parent} cannot be made") from error
    write_atomically(path, content)


def _failure(file: RemoteFile, cause: str, remedy: str = "Try again later") -> FairvizError:
    return FairvizError(
        f"Cannot download {file.name}: {cause}. {remedy}, or save {file.url} as "
        f"{file.name} in a folder and set FAIRVIZ_DATA to that folder."
    )
