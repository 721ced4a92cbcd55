"""The options for the repair and for its measurement, which the commands share."""

import functools
from collections.abc import Callable
from typing import Any

import click
from click.core import ParameterSource

from fairviz.cli.study_input import resumed_study
from fairviz.embedding import EMBEDDERS
from fairviz.pipeline.settings import Settings
from fairviz.transport.options import GROUP_WEIGHTS, METRICS, SOLVERS

Command = Callable[..., Any]

_OPTIONS: dict[str, tuple[Any, str]] = {
    "lam": (float, "λ: 0 is group fairness alone; more treats similar nodes more alike."),
    "strength": (float, "From 0 (the original graph) to 1 (the full repair)."),
    "floor": (float, "Drop added links whose borrowed value is under this × the median weight."),
    "published_cut": (bool, "Use the paper's cut at 0.5 in place of the floor."),
    "two_sided": (bool, "Repair both ends of each link."),
    "metric": (click.Choice(METRICS), "The ground cost between two nodes' links."),
    "neighbours": (int, "How many nearest nodes count as similar."),
    "group_weights": (click.Choice(GROUP_WEIGHTS), "How more than two groups are weighted."),
    "solver": (click.Choice(SOLVERS), "Exact, or approximate in blocks; auto goes by size."),
    "embedder": (click.Choice(EMBEDDERS), "The model that learns from the graph."),
    "dimensions": (int, "The embedding's size. Default: the embedder's own."),
    "p": (float, "Node2Vec's return parameter."),
    "q": (float, "Node2Vec's in-out parameter."),
    "splits": (int, "How many times links are held out."),
    "seed": (int, "Seeds the splits and the embedders."),
}


def settings_input(*, without: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """Add an option for each setting to a command, which gets the keyword `settings: Settings`."""
    names = [name for name in _OPTIONS if name not in without]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_settings(*arguments: Any, **given: Any) -> Any:
            values = {name: given.pop(name) for name in names}
            if saved := resumed_study():
                source = click.get_current_context().get_parameter_source
                left = (name for name in names if source(name) is ParameterSource.DEFAULT)
                values |= {name: getattr(saved.settings, name) for name in left}
                click.echo("Note: Settings that are not given are the study's.", err=True)
            settings = Settings(**values)
            return command(*arguments, settings=settings, **given)

        for name in reversed(names):
            kind, meaning = _OPTIONS[name]
            with_settings = click.option(
                "--" + name.replace("_", "-"),
                type=kind,
                is_flag=kind is bool,
                default=getattr(Settings, name),
                show_default=kind is not bool,
                help=meaning,
            )(with_settings)
        return with_settings

    return decorate


json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, not on local cores."
)
