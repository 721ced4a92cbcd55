"""Bytes to text: by the byte-order mark, the declaration, or else the likeliest code page."""

import codecs
import re

from fairviz.errors import FairvizError
from fairviz.io.documents import SUPPORTED, Document
from fairviz.io.question import Question, answer
from fairviz.notes import Note, Private, Remedy
from fairviz.wording import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][@-z\x80-\xff]*")
# The letters of the languages that use each code page. The first to fit best is taken.
_WESTERN = "àáâãäåæçèéêëíîïñóôõöøùúûüßœ’“”–—€£°\xa0"
_LATIN = {
    "cp1252": _WESTERN + "ìòšžðþý",
    "cp1250": "áäąćčďéęěíłľńňóôöőřśšťúůüűýźżžăâîşţđ",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_SCRIPTS = [
    "cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "euc_jp", "gb18030", "big5",
    "cp949",
]  # fmt: skip


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by where the zero bytes are."""
    head = content[:4000]
    zeros = [head[start::4].count(0) > len(head) / 16 for start in range(4)]
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _misfits(words: list[bytes], encoding: str) -> int:
    """How many characters would be out of place in words of that code page's languages."""
    count = 0
    for word in (word.decode(encoding, errors="replace") for word in words):
        count += sum(not c.isascii() and c.lower() not in _LATIN[encoding] for c in word)
        count += len(re.findall(r"[a-z][À-ÞŒŠŽ]|^[’”]|[a-z][“€£°]|\xa0$", word))
    return count


def _code_page(document: Document, words: list[bytes]) -> str:
    sample = b" ".join(words)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x80-\xff][@-\xff]){2,}\b", sample)))
    latin = min(_LATIN, key=lambda encoding: _misfits(words, encoding))
    foreign = len(re.findall(rb"[\x80-\xff]", sample))
    letters = sum(c.isalpha() and not c.isascii() for c in sample.decode(latin, errors="replace"))
    is_mostly_ascii = len(re.findall(rb"[A-Za-z]", sample)) >= (foreign if letters else 0)
    if 2 * in_runs < foreign and is_mostly_ascii and (letters or not _misfits(words, latin)):
        return latin

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    if best is not None and best.coherence > 0.3 and foreign >= 60:
        return best.encoding
    if not _misfits(words, latin) and re.search(rb"[a-z]{2}", sample):
        return latin
    line = document.content.count(b"\n", 0, document.content.find(words[0])) + 1
    scripts = {"Cyrillic": "cp1251", "Japanese": "cp932", "Chinese": "gb18030", "Western": "cp1252"}
    raise Question(
        f"{document.title}, line {line}: the text is not UTF-8, and there is too little of it to "
        "tell its encoding. " + Remedy("Save it as UTF-8, or set {encoding}."),
        (answer(f"it is {script}", encoding=name) for script, name in scripts.items()),
    )


def _guess(document: Document, notes: list[str]) -> str:
    content = document.content
    if wide := _wide_encoding(content):
        return wide
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        start = max(0, error.start - 100)
    else:
        return "utf-8"
    if b"\0" in content.rstrip(b"\0"):
        raise FairvizError(f"{document.title}: this is not a text file. {SUPPORTED}")
    declared = _DECLARED.match(content[:200])
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    nearby = content[start : start + 200_000].decode(errors="replace")
    if not content[:start].isascii() or len(re.findall("[^\0-\x7f\ufffd]", nearby)) > nearby.count(
        "\ufffd"
    ):
        return "utf-8"  # Mostly UTF-8, so the stray bytes are damage, and get reported as that.
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(content, start, start + 200_000)))[:500]
    encoding = _code_page(document, words)
    example = Private(quoted(words[0].decode(encoding, errors="replace")))
    notes.append(
        Note("Read {} as {} text, which gives {}. ", document.title, encoding, example)
        + Remedy("If that is misspelled, set {encoding}.")
    )
    return encoding


def decode(document: Document, encoding: str | None, notes: list[str]) -> tuple[str, str]:
    """The document's text, with `\\n` for every kind of line end, and its encoding."""
    content = document.content
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _guess(document, notes)
    try:
        text = content.decode(encoding)
        if not text.isascii():
            text.encode()  # Some codecs let lone surrogates through, which nothing can write again.
    except (UnicodeError, LookupError) as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise FairvizError(
            f"{document.title}, line {line}: the text is not valid {encoding}. "
            + Remedy("Save it as UTF-8, or set {encoding}.")
        ) from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FairvizError(
            f"{document.title}, line {line}: there is a zero byte, so this is not a text file in "
            f"{encoding}. " + Remedy("{} Or set {encoding}.", SUPPORTED)
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n")
    if "\r" in text and "\n" in text:  # Lines end otherwise, so one inside quotes is content.
        return re.sub(r'"[^"\n]*"|\r', lambda m: "\n" if m[0] == "\r" else m[0], text), encoding
    return text.replace("\r", "\n"), encoding
