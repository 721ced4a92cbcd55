"""Two levels of help: the common options under --help, and all by topic under --help-all."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, TypeVar

import click

Decorated = TypeVar("Decorated", bound=Callable[..., Any])

# What most people need to read a file of their own.
READING = ("--nodes", "--group", "--kind")


class Topic(Enum):
    """The headings of --help-all, in their order."""

    COMMAND = "Options of this command"
    READING = "Reading GRAPH"
    GENERAL = "The model, the fix and the test"
    REPAIR = "Tuning the repair"
    MODEL = "Tuning a built-in model"
    LIMITS = "Limits on the lists"
    OWN_MODEL = "Your own model's output"


def file_under(topic: Topic, command: Decorated) -> Decorated:
    """Give this topic to each option that has been added to the command and has none yet."""
    for parameter in getattr(command, "__click_params__", ()):
        vars(parameter).setdefault("topic", topic)
    return command


class LongCommand(click.Command):
    """A command with many options. `common` has the flags that --help shows, in their order."""

    def __init__(
        self, *arguments: Any, common: Sequence[str], examples: Sequence[str], **keywords: Any
    ) -> None:
        super().__init__(*arguments, **keywords)
        self.common, self.examples = common, examples
        self.params.append(
            click.Option(
                ["--help-all"],
                is_flag=True,
                is_eager=True,
                expose_value=False,
                callback=self._print_all,
                help="Show every option, by topic, and exit.",
            )
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        by_flag = {flag: option for option in self.params for flag in option.opts}
        self._write_examples(formatter)
        shown = [by_flag[flag] for flag in (*self.common, "--help-all")]
        _write_options("Common options", shown, ctx, formatter)

    def _print_all(self, ctx: click.Context, _: click.Parameter, is_asked: bool) -> None:
        if not is_asked or ctx.resilient_parsing:
            return
        formatter = ctx.make_formatter()
        self.format_usage(ctx, formatter)
        self.format_help_text(ctx, formatter)
        self._write_examples(formatter)
        options = self.get_params(ctx)
        for topic in Topic:
            members = [one for one in options if getattr(one, "topic", Topic.COMMAND) is topic]
            _write_options(topic.value, members, ctx, formatter)
        click.echo(formatter.getvalue().rstrip("\n"))
        ctx.exit()

    def _write_examples(self, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            for example in self.examples:  # not wrapped, so that each can be pasted
                formatter.write(f"  {example}\n")


def _write_options(
    title: str,
    options: Sequence[click.Parameter],
    ctx: click.Context,
    formatter: click.HelpFormatter,
) -> None:
    records = [one.get_help_record(ctx) for one in options if isinstance(one, click.Option)]
    if rows := [record for record in records if record]:
        with formatter.section(title):
            formatter.write_dl(rows)
