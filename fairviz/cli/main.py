"""The `fairviz` command."""

import errno
import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from fairviz import __version__
from fairviz.cli.safeguards import BadInput, check_standard_output, safeguarded
from fairviz.errors import FairvizError
from fairviz.io.atomic import cannot_write
from fairviz.notes import TERMINAL, render

# Each is the function of that name in the module of that name, loaded only when asked for.
COMMANDS = (
    "serve",
    "inspect",
    "suggest",
    "repair",
    "evaluate",
    "sweep",
    "compare",
    "audit",
    "simulate",
    "reproduce",
    "study",
)


def _keep_every_character() -> None:
    """A pipe on Windows has a code page that lacks λ and most of the world's names.

    Pipes and files get UTF-8. A terminal, or an encoding that the user chose, gets escapes.
    """
    chosen = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


class _Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        _keep_every_character()  # --help prints before any command runs
        check_standard_output()
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Each command's first sentence in full, which click would cut off at the line's end."""
        commands = {name: self.get_command(ctx, name) for name in COMMANDS}
        with formatter.section("Commands"):
            formatter.write_dl(
                [(name, one.get_short_help_str(200)) for name, one in commands.items() if one]
            )

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"fairviz.cli.{cmd_name}"), cmd_name)
        return safeguarded(command)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or (args[0].startswith("-") and args[0] not in ("-h", "--help", "--version")):
            args = ["serve", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FairvizError as error:
            raise BadInput(render(error._note, TERMINAL)) from error
        except OSError as error:  # from a library's own files, such as a cache
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            raise BadInput(str(cannot_write(error.filename or "a working file", error))) from error
        except MemoryError as error:
            raise BadInput(
                "The machine ran out of memory. Try --solver blocks, or a higher --floor."
            ) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fairviz")
def main() -> None:
    """Explore and repair unfairness in link prediction. With no command, opens the dashboard.

    GRAPH is a file of links, or the name of a sample such as workplace.
    """
