"""The options for the repair and for its measurement, which the commands share."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import click
from click.core import ParameterSource

from fairviz.cli.help import Topic, file_under
from fairviz.cli.study_input import resumed_study
from fairviz.fixes.limits import Limits
from fairviz.fixes.registry import FIXES
from fairviz.fixes.settings import AUTO, RepairSettings
from fairviz.models.embedding import EmbedOptions
from fairviz.run.settings import SETTINGS, Settings, fix_for
from fairviz.setting import Setting, declared

Command = Callable[..., Any]
# A longer list of choices goes into the option's help, where it can be wrapped.
_WIDEST_CHOICES = 60
# A setting's topic in the help goes by the group that declares it. Any other is general.
_TOPICS = {RepairSettings: Topic.REPAIR, EmbedOptions: Topic.MODEL, Limits: Topic.LIMITS}
_test_option = click.option(
    "--test", metavar="FILE", help="Your own held-out links, to test accuracy on."
)


def _option(declaration: Setting, show_default: bool | str) -> Callable[[Command], Command]:
    details: dict[str, Any] = {"type": declaration.kind, "show_default": show_default}
    if declaration.kind is bool:
        details = {"is_flag": True}  # with a type as well, click 8.2.0 ignores the flag
    elif declaration.is_repeatable:
        details = {"multiple": True, "metavar": "TEXT"}
    elif declaration.takes_column:
        details = {"metavar": "NUMBER|COLUMN"}
        details["callback"] = lambda _, __, text: text and declaration.parse(text)
    elif declaration.choices is not None:
        details["type"] = click.Choice(declaration.choices)
        if len(listed := ", ".join(declaration.choices)) > _WIDEST_CHOICES:
            details |= {"metavar": "NAME", "help": f"{declaration.help} One of {listed}."}
    elif declaration.words:
        details |= {"type": str, "metavar": "|".join(("NUMBER", *declaration.words))}
        details["callback"] = lambda _, __, text: declaration.parse(text)
    names = (*declaration.options, declaration.name)
    details.setdefault("help", declaration.help)
    return click.option(*names, default=declaration.default, **details)


def options_of(group: type) -> Callable[[Command], Command]:
    """An option for each setting of a `SettingGroup`. The command gets them as keywords."""

    def decorate(command: Command) -> Command:
        for declaration in reversed(declared(group).values()):
            command = _option(declaration, show_default=True)(command)
        return command

    return decorate


def settings_input(
    *,
    without: tuple[str, ...] = (),
    own_fix: Callable[[Mapping[str, Any], str | None], str] | None = None,
    is_audit: bool = False,
) -> Callable[[Command], Command]:
    """Add an option for each setting to a command, which gets the keyword `settings: Settings`.

    `own_fix` gives the command's default fix, from its other options and any study's fix.
    """
    names = [name for name in SETTINGS if name not in without]
    shown: dict[str, bool | str] = {"fix": own_fix is None}
    for name, fix in FIXES.items():
        for setting, value in fix.defaults.items():
            shown[setting] = f"{SETTINGS[setting].default}, or {value} with --fix {name}"

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_settings(*arguments: Any, **given: Any) -> Any:
            source = click.get_current_context().get_parameter_source
            values = {name: given.pop(name) for name in names}
            values = {n: v for n, v in values.items() if source(n) is not ParameterSource.DEFAULT}
            saved = resumed_study()
            if fix := values.get("fix", fix_for(values, None, is_audit=is_audit)):
                values["fix"] = fix
            elif own_fix is not None:
                of_study = saved.settings.fixer.name if saved else None
                if (fix := own_fix(given, of_study)) != of_study:
                    values["fix"] = fix
            if saved:
                own = FIXES[values["fix"]].defaults if "fix" in values else {}
                # Each of these two rules the other out, so one that is given replaces the study's.
                own = {**own, "strength": AUTO} if "keep_even" in values else own
                own = {**own, "keep_even": False} if "strength" in values else own
                kept = saved.settings.under(values.get("fix", saved.settings.fix))
                values = {name: getattr(kept, name) for name in names} | {**own, **values}
                click.echo("Note: Settings that are not given are the study's.", err=True)
            settings = Settings.from_keywords(**values)
            return command(*arguments, settings=settings, **given)

        decorated: Command = _test_option(with_settings) if "split" in names else with_settings
        for name in reversed(names):
            decorated = _option(SETTINGS[name], shown.get(name, True))(decorated)
            topics = (topic for group, topic in _TOPICS.items() if name in declared(group))
            file_under(next(topics, Topic.GENERAL), decorated)
        return decorated

    return decorate


json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, not on local cores."
)
