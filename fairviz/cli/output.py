"""Results to standard output; progress and notes to standard error."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from fairviz.api.result import Rows, as_text
from fairviz.io.export import TABLE_FORMATS
from fairviz.io.export.paths import format_by_suffix
from fairviz.notes import TERMINAL, render, rendered


def print_json(result: Any) -> None:
    click.echo(json.dumps(rendered(result, TERMINAL), indent=2, allow_nan=False))


def print_summary(summary: Iterable[str | Rows], *, err: bool = False) -> None:
    """Paragraphs and tables."""
    click.echo(as_text(summary, TERMINAL), err=err)


def print_table(rows: Rows, *, err: bool = False) -> None:
    print_summary([rows], err=err)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Note: {render(note, TERMINAL)}", err=True)


def print_progress(done: int, total: int) -> None:
    """A counter that rewrites itself on a terminal, and a line for each tenth in a log."""
    if sys.stderr.isatty():
        click.echo(f"\r{done} of {total} done".ljust(72), err=True, nl=done == total)
    elif total >= 20 and done * 10 // total > (done - 1) * 10 // total:
        click.echo(f"{done} of {total} done", err=True)


def table_path(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    """An option's callback for a table to be written later."""
    if path is not None:
        format_by_suffix(path, TABLE_FORMATS)
    return path


def table_option(*names: str, help: str) -> Any:
    return click.option(
        *names, type=click.Path(dir_okay=False, path_type=Path), callback=table_path, help=help
    )
