"""The files of a draft, and which files and choices outlast the coming or going of another."""

from collections.abc import Collection, Sequence

from fairviz.errors import FairvizError
from fairviz.io import Document, ReadOptions
from fairviz.io.datasets import open_datasets
from fairviz.io.guessing.tables import has_edges
from fairviz.io.limits import LIMITS
from fairviz.io.network import Dataset
from fairviz.io.question import question_in
from fairviz.io.tables.table import SAMPLE, Grid
from fairviz.notes import as_note
from fairviz.ui.data.draft import Draft

# The reading options by what they describe. The kind and the grouping belong to no one file.
OF_LINKS = (
    "sheet", "layout", "header", "skip_rows", "source_column", "target_column", "weight", "linked",
    "only", "transpose", "source_group", "target_group", "roster", "time", "date_order",
)  # fmt: skip
OF_NODES = (
    "nodes_sheet", "items", "nodes_header", "nodes_skip_rows", "id", "id_offset", "node_key",
    "loose_ids",
)  # fmt: skip
OF_TEXT = ("separator", "decimal", "encoding")


def documents(work: Draft) -> tuple[Document, ...]:
    documents: tuple[Document, ...] = work.choices.get("files", ())
    return documents


def datasets(
    work: Draft, file: Document, options: ReadOptions, skip_rows: int | None = None
) -> list[Dataset]:
    return work.remember(
        f"datasets of {file.name}{' below its titles' if skip_rows is not None else ''}",
        (file, options.encoding, options.separator, skip_rows),
        lambda: open_datasets(file, options, skip_rows=skip_rows),
    )


def start(work: Draft, files: Sequence[Document]) -> None:
    """These files alone, with fresh guesses."""
    work.choices = {"files": tuple(files)}
    work.forget()


def _change(work: Draft, gone: Collection[str], new: Sequence[Document] = ()) -> None:
    """An answer about one version of a file would misread the next, so it goes with the file."""
    files = [*(file for file in documents(work) if file.name not in gone), *new]
    if not files:
        return start(work, ())
    keeps_links = work.choices.get("links file") not in (None, *gone)
    work.undo(*OF_NODES, *(OF_TEXT if gone else ()), *(() if keeps_links else OF_LINKS))
    work.undo("links file", "is whole", "refused", "set aside")
    work.choices["files"] = tuple(files[-LIMITS["files"] :])
    work.forget()


def remove(work: Draft, name: str) -> None:
    _change(work, [name])


def is_final(problem: str) -> bool:
    """Whether no option can end this refusal."""
    question = question_in(problem)
    return not as_note(problem).options and not (question and question.answers)


def _opened(work: Draft, file: Document) -> list[Dataset] | None:
    """None for a file that can never be read."""
    options = ReadOptions().answered({name: work.choices.get(name) for name in OF_TEXT})
    try:
        return None if file.name == work.choices.get("refused") else datasets(work, file, options)
    except FairvizError as error:
        return None if is_final(error._note) else []


def _is_version(old: Dataset, new: Dataset) -> bool:
    """Whether two tables start with mostly the same rows."""
    if not isinstance(old, Grid) or not isinstance(new, Grid):
        return False
    first, second = (set(map(tuple, grid.rows[:SAMPLE])) for grid in (old, new))
    return 2 * len(first & second) > max(len(first), len(second))


def add(work: Draft, new: Sequence[Document]) -> None:
    """Files that were refused, and earlier versions of these, make way. So does another network."""
    by_name = {file.name: file for file in new}
    old = {f.name: _opened(work, f) for f in documents(work) if f.name not in by_name}
    replaced = [file.name for file in documents(work) if file.name in by_name]
    coming = [one for file in new if old for one in _opened(work, file) or ()]
    gone = [
        name
        for name, held in old.items()
        if held is None or (held and all(any(_is_version(a, b) for b in coming) for a in held))
    ]
    staying = [one for name, held in old.items() if name not in gone for one in held or ()]
    # Links with no telling name or header are known by having been read with their nodes.
    was_read = work.choices.get("is whole") and work.choices["links file"] not in (*gone, *replaced)
    if (was_read or any(map(has_edges, staying))) and any(map(has_edges, coming)):
        gone = list(old)
        start(work, list(by_name.values())[-LIMITS["files"] :])
    else:
        _change(work, [*gone, *replaced], list(by_name.values()))
    work.choices["set aside"] = gone
