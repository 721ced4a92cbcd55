"""From a path to its format, and from an error to the path that it is about."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from fairviz.errors import FairvizError


def known_format(name: str, formats: Collection[str]) -> str:
    if name.lower() not in formats:
        raise FairvizError(f"{name!r} is not an export format. Use one of {', '.join(formats)}.")
    return name.lower()


def format_by_suffix(path: Path, formats: Collection[str]) -> str:
    name = path.suffix.lower().removeprefix(".")
    if name not in formats:
        suffixes = ", ".join(f".{known}" for known in formats)
        raise FairvizError(
            f"Cannot write {path}: its name gives no known format. End it in one of {suffixes}."
        )
    return name


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Writers know nothing of files, so their errors get the file's name here."""
    try:
        yield
    except FairvizError as error:
        raise FairvizError(f"Cannot write {path}. " + error._note) from error
