"""The container: a zip archive of JSON members, each within limits once it is unpacked."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any, NoReturn

from fairviz.studyfile.checks import Invalid, require

MOST_BYTES = {"study.json": 2**16, "graph.json": 2**28, "results.json": 2**26}
MOST_FILE_BYTES = 2**28
# Parsed values take many times their room in the text, so they are counted first.
MOST_COMMAS = 40_000_000
MOST_BRACKETS = 2_000_000
_ZIP_ERRORS = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError
)  # fmt: skip


class TooLarge(Invalid):
    """Over a limit, though perhaps intact."""


def pack(members: Mapping[str, Any]) -> bytes:
    """The same bytes for the same content: no time, system or owner is recorded."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            text = json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, text.encode(errors="replace"), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


class Archive:
    def __init__(self, data: bytes) -> None:
        if len(data) > MOST_FILE_BYTES:
            raise TooLarge(f"it is over {MOST_FILE_BYTES:,} bytes")
        require(data.startswith(b"PK"), "it is not a zip archive" if data else "it is empty")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS:
            raise Invalid("the archive is cut short or corrupt") from None
        self.names = self._zip.namelist()

    def read(self, name: str) -> Any:
        data = self._unpack(name)
        if len(data) > MOST_BYTES[name]:
            raise TooLarge(f"{name} unpacks to over {MOST_BYTES[name]:,} bytes")
        if data.count(b",") > MOST_COMMAS or data.count(b"[") + data.count(b"{") > MOST_BRACKETS:
            raise TooLarge(f"{name} holds too many values")
        try:
            return json.loads(data.decode(), object_pairs_hook=_object, parse_constant=_refuse)
        except (ValueError, RecursionError):
            raise Invalid(f"{name} is not valid JSON") from None

    def _unpack(self, name: str) -> bytes:
        require(name in self.names, f"it lacks {name}")
        # The other methods unpack all that they are given at once, whatever the limit.
        usual = self._zip.getinfo(name).compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        require(usual, f"{name} is not compressed with deflate")
        try:
            with self._zip.open(name) as member:
                return member.read(MOST_BYTES[name] + 1)
        except _ZIP_ERRORS:
            raise Invalid(f"{name} cannot be unpacked, or fails its checksum") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a key is repeated")
    return members


def _refuse(constant: str) -> NoReturn:
    raise ValueError(constant)
