"""What a checkout offers: its commands' options and its exported Python names."""

import inspect
from functools import cache
from pathlib import Path

import click

import fairviz
from fairviz.cli.main import main

INPUTS = Path(__file__).with_name("data") / "inputs"


def commands(command=main, name="fairviz"):
    """Each command's options by spelling, and its arguments by position."""
    context = click.Context(command, **command.context_settings)
    parameters = command.get_params(context)
    arguments = [p for p in parameters if isinstance(p, click.Argument)]
    entry = {f"argument {at}": {"required": p.required} for at, p in enumerate(arguments, 1)}
    for option in (p for p in parameters if isinstance(p, click.Option)):
        entry |= dict.fromkeys(option.opts, _option(option))
        entry |= {spelling: {"flag": True} for spelling in option.secondary_opts}
    found = {name: entry}
    if isinstance(command, click.Group):
        for word in command.list_commands(context):
            found |= commands(command.get_command(context, word), f"{name} {word}")
    return found


def _option(option):
    """Leaves out what is false or absent."""
    default = list(option.default) if isinstance(option.default, tuple) else option.default
    facts = {
        "flag": option.is_flag,
        "repeatable": option.multiple,
        "required": option.required,
        "values": option.nargs > 1 and option.nargs,
        "default": default if isinstance(default, int | float | str | list) else None,
        "choices": list(getattr(option.type, "choices", ())),
    }
    return {k: v for k, v in facts.items() if v is not False and v is not None and v != []}


def parameters(function):
    """Each parameter's kind, position if it has one, and default if it has one."""
    found = {}
    for at, (name, p) in enumerate(inspect.signature(function).parameters.items()):
        if p.kind is p.VAR_KEYWORD:
            continue
        found[name] = {} if p.kind is p.KEYWORD_ONLY else {"position": at}
        if p.kind is p.POSITIONAL_ONLY:
            found[name]["positional_only"] = True
        if repr(p.default) == "<factory>":
            found[name]["default"] = "made afresh"
        elif p.default is not p.empty:
            found[name]["default"] = list(p.default) if isinstance(p.default, tuple) else p.default
    return found


def functions():
    found = {name: getattr(fairviz, name) for name in fairviz.__all__}
    found = {name: value for name, value in found.items() if not inspect.isclass(value)}
    # The other classes are only ever returned, never made by a caller.
    found |= {"Graph": fairviz.Graph, "Estimate": fairviz.Estimate}
    for name, result in results().items():
        if name in fairviz.__all__:
            found |= {f"{name}.{a}": v for a, v in _public(result).items() if callable(v)}
    return {name: parameters(function) for name, function in found.items()}


@cache
def results():
    """One of each exported class, and more where the kind of graph matters."""
    graph = fairviz.load("karate")
    evaluation = fairviz.evaluate(graph, splits=2)
    found = {
        "Graph": graph,
        "Repair": fairviz.repair(graph, lam=0.1),
        "Repair calibrated": fairviz.repair(graph, fix="calibrated"),
        "Evaluation": evaluation,
        "Estimate": evaluation.after["auc"],
    }
    for suffix, one in (("", graph), (" directed", directed()), (" two-mode", two_mode())):
        found[f"Graph{suffix}"] = one
        found[f"Audit{suffix}"] = fairviz.audit(one, splits=2, recommend=False)
        found[f"Comparison{suffix}"] = fairviz.compare(one, fixes="each-list", splits=1)
        found[f"Suggestions{suffix}"] = fairviz.suggest(one, fix="each-list")
        if suffix:
            found[f"Repair{suffix}"] = fairviz.repair(one)
            found[f"Evaluation{suffix}"] = fairviz.evaluate(one, splits=1)
    return found


def directed():
    people = INPUTS / "people.csv"
    return fairviz.load(INPUTS / "follows.csv", nodes=people, group="team", kind="directed")


def two_mode():
    return fairviz.load(
        INPUTS / "likes.csv", nodes=INPUTS / "people.csv", group="team", kind="two-mode",
        items=INPUTS / "items.csv", item_group="pay", item_category="field",
    )  # fmt: skip


def _public(result):
    return {name: getattr(result, name) for name in dir(result) if not name.startswith("_")}


def kinds(value):
    """The names of the value's class and of its bases, less those that fairviz does not export."""
    if callable(value):
        return ["callable"]
    return [
        kind.__name__
        for kind in type(value).__mro__
        if kind.__name__ in fairviz.__all__ or not kind.__module__.startswith(("fairviz", "enum"))
    ]


def frame(result):
    """The columns of its table, and the metrics that have rows there."""
    table = result.to_frame()
    return {"columns": list(table.columns), "metrics": sorted(set(table.get("metric", ())))}


def python():
    return {
        "names": sorted(fairviz.__all__),
        "functions": functions(),
        "attributes": {
            name: {attribute: kinds(value)[0] for attribute, value in _public(result).items()}
            for name, result in results().items()
        },
        "frames": {name: frame(r) for name, r in results().items() if hasattr(r, "to_frame")},
    }
