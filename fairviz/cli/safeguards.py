"""What holds for every command: its inputs survive it, and no output fails in silence."""

import copy
import errno
import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from fairviz.errors import FairvizError
from fairviz.io.atomic import cannot_write, check_outputs, files_among, protecting


class BadInput(click.ClickException):
    exit_code = 2


class GraphOutput(click.Path):
    """The type of an output that may take the place of GRAPH."""


def safeguarded(command: click.Command) -> click.Command:
    """The command, with its outputs checked before it starts and its inputs protected.

    Inputs are the arguments and the options with the metavar FILE. Outputs are of type `Path`.
    """
    guarded = copy.copy(command)
    if isinstance(guarded, click.Group):
        guarded.commands = {name: safeguarded(one) for name, one in guarded.commands.items()}
        return guarded

    def run(**given: Any) -> Any:
        inputs, outputs = {}, {}
        for parameter in command.params:
            value = given.get(name := parameter.name or "")
            if isinstance(parameter.type, click.Path) and isinstance(value, Path):
                outputs[name] = (value, parameter.type)
            elif isinstance(parameter, click.Argument) or parameter.metavar == "FILE":
                inputs[name] = value
        if inputs.get("graph") == "-":  # which the shell may have opened on a file
            inputs["standard input"] = "/dev/stdin"
        with protecting(files_among(inputs)):
            _check(list(outputs.values()))
            assert command.callback is not None
            return command.callback(**given)

    guarded.callback = run
    return guarded


def _check(outputs: list[tuple[Path, click.Path]]) -> None:
    files, as_graph = list[Path](), list[Path]()
    for path, kind in outputs:
        if not kind.file_okay:  # A folder is made when it is needed, in the nearest that exists.
            nearest = next(one for one in (path, *path.parents) if os.path.exists(one))  # noqa: PTH110
            if not nearest.is_dir() or not os.access(nearest, os.W_OK):
                raise FairvizError(
                    f"Cannot write {path}: {nearest} is no folder that you may write to. "
                    "Choose another."
                )
        elif not os.path.isdir(path.parent):  # noqa: PTH112
            raise FairvizError(
                f"Cannot write {path}: there is no folder {path.parent}. Create it first."
            )
        else:
            (as_graph if isinstance(kind, GraphOutput) else files).append(path)
    check_outputs(files, as_graph=as_graph)


class _Redirected(io.FileIO):
    """Reports its first failure, and then drops the rest, which Python would try again at exit."""

    has_failed = False

    def write(self, data: Any, /) -> int:
        if self.has_failed:
            return len(data)
        try:
            if (written := super().write(data)) is None:
                raise OSError(errno.EAGAIN, "its reader does not keep up")
        except OSError as error:
            self.has_failed = True
            if isinstance(error, BrokenPipeError):  # as after `| head`; click then exits quietly
                raise
            raise BadInput(str(cannot_write("all of the standard output", error))) from error
        return written


def check_standard_output() -> None:
    """Under PYTHONUNBUFFERED, Python ignores that only part of a write went through."""
    stream = sys.stdout
    if stream is sys.__stdout__ and isinstance(stream, io.TextIOWrapper) and not stream.isatty():
        buffer = io.BufferedWriter(_Redirected(stream.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffer, stream.encoding, stream.errors, line_buffering=True)
