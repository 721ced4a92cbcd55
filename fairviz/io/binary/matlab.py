"""MATLAB's .mat files. SciPy's parser can crash on a damaged one, so it runs in its own process."""

import io
import struct
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path

from fairviz.errors import FairvizError
from fairviz.io.documents import Document
from fairviz.io.limits import LIMITS, check_limit

_COMPRESSED = 15
_SECONDS = 300


def _check_unpacked_size(document: Document) -> None:
    file, used = io.BytesIO(document.content), 0
    order = "<" if file.read(128)[-2:] == b"IM" else ">"
    while len(tag := file.read(8)) == 8:
        kind, size = struct.unpack(order + "II", tag)
        packed, stream = file.read(size), zlib.decompressobj()
        with suppress(zlib.error):  # The parser will say so.
            while kind == _COMPRESSED and (chunk := stream.decompress(packed, 2**22)):
                packed, used = stream.unconsumed_tail, used + len(chunk)
                check_limit("bytes", used, f"{document.title}, unpacked")


def mat_as_npz(document: Document) -> bytes:
    _check_unpacked_size(document)
    script = str(Path(__file__).with_name("mat_to_npz.py"))
    with suppress(subprocess.TimeoutExpired):
        done = subprocess.run(
            [sys.executable, "-P", script, str(LIMITS["cells"])],
            input=document.content,
            capture_output=True,
            timeout=_SECONDS,
            check=False,
        )
        if done.returncode == 0:
            return done.stdout
        if done.stdout.isdigit():
            check_limit("cells", int(done.stdout), document.title)
    raise FairvizError(f"{document.title}: the MATLAB file is damaged or cut short. Save it again.")
