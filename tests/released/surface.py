"""What a checkout offers: its commands' options and its exported Python names."""

import inspect

import click

import fairviz
from fairviz.cli.main import main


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
        if p.default is not p.empty:
            found[name]["default"] = list(p.default) if isinstance(p.default, tuple) else p.default
    return found


def functions():
    found = {name: getattr(fairviz, name) for name in fairviz.__all__}
    found = {name: value for name, value in found.items() if not inspect.isclass(value)}
    found["Graph.from_networkx"] = fairviz.Graph.from_networkx
    found["Graph.to_networkx"] = fairviz.load("karate").to_networkx
    return {name: parameters(function) for name, function in found.items()}


def results():
    """One of each exported class."""
    graph = fairviz.load("karate")
    evaluation = fairviz.evaluate(graph, splits=2)
    return {
        "Graph": graph,
        "Repair": fairviz.repair(graph, lam=0.1),
        "Evaluation": evaluation,
        "Estimate": evaluation.after["auc"],
    }


def kinds(value):
    """The names of the value's class and of its bases."""
    return ["callable"] if callable(value) else [kind.__name__ for kind in type(value).__mro__]


def python():
    return {
        "names": sorted(fairviz.__all__),
        "functions": functions(),
        "attributes": {
            name: {a: kinds(getattr(result, a))[0] for a in dir(result) if not a.startswith("_")}
            for name, result in results().items()
        },
    }
