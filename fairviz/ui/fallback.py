"""Settings that were chosen for one graph, made usable on another."""

from collections.abc import Callable
from dataclasses import replace

from fairviz.errors import FairvizError
from fairviz.fixes.fix import Fix
from fairviz.fixes.overall.problem import load_limit
from fairviz.graph import Graph
from fairviz.models.blend.features import features_of
from fairviz.models.columns import regrouped
from fairviz.models.eligibility import eligibility_of
from fairviz.models.model import Model
from fairviz.notes import Note, Option, as_note
from fairviz.run.checks import fix_refusal
from fairviz.run.holdout import suited, tested_on
from fairviz.run.settings import BY_TIME, GIVEN, RANDOM, Settings
from fairviz.wording import counted, quoted


def with_known_columns(graph: Graph, settings: Settings, notices: list[str]) -> Settings:
    """Without each rule, limit and feature that the graph's columns cannot serve, and says so."""
    checks: dict[str, Callable[[str], object]] = {
        "eligible": lambda rule: eligibility_of(graph, [rule]),
        "protect": lambda column: regrouped(graph, column),
        "features": lambda column: features_of(graph, [column], settings.protect),
        "cap": lambda _: load_limit(graph, settings, "cap"),
        "least": lambda _: load_limit(graph, settings, "least"),
    }

    def fits(name: str, value: str) -> bool:
        try:
            checks[name](value)
        except FairvizError as error:
            text = "{} is left out of {}. {}"
            notices.append(Note(text, quoted(value), Option(name), error._note))
            return False
        return True

    for name in checks:
        kept = given = getattr(settings, name)
        if isinstance(given, tuple):
            kept = tuple(one for one in given if fits(name, one))
        elif isinstance(given, str) and not fits(name, given):
            kept = None
        settings = replace(settings, **{name: kept})
    return settings


def dropped_limits(settings: Settings, fix: Fix) -> list[str]:
    """A notice if the settings lose any limits under this fix."""
    if not (refused := fix.refused_limits(settings)):
        return []
    limits = Note.joined([Note("{}", Option(name)) for name in refused], ", ")
    return [Note("“{}” cannot keep to these limits, which are now off: {}.", fix.title, limits)]


def usable_settings(graph: Graph, settings: Settings, notices: list[str]) -> Settings:
    """With the default in place of whatever has no meaning for the graph, and a notice of each."""
    default = Settings()
    methods: list[tuple[str, Model | Fix, str]] = [
        ("predictor", settings.model, default.model.title),
        ("fix", settings.fixer, default.fixer.title),
    ]
    for name, chosen, usual in methods:
        if fix_refusal(graph, settings) if name == "fix" else chosen.refusal(graph):
            settings = replace(settings, **{name: getattr(default, name)})
            now = f"the {name} is now “{usual}”."
            notices.append(
                f"{missing} Meanwhile, {now}"
                if (missing := getattr(chosen, "missing", None))
                else f"“{chosen.title}” cannot be used on this {graph.kind} graph, so {now}"
            )
            notices += dropped_limits(settings, settings.fixer)
            settings = settings.under(settings.fix)
    if settings.two_sided and not graph.kind.is_symmetric:
        settings = replace(settings, two_sided=False)
        notices.append("Only an undirected graph can be repaired at both ends, so that is now off.")
    return _with_usable_splits(graph, settings, notices)


def _with_usable_splits(graph: Graph, settings: Settings, notices: list[str]) -> Settings:
    try:
        usable = suited(graph, settings)
    except FairvizError as error:
        splits = Settings.splits if settings.split == GIVEN else settings.splits
        usable = suited(graph, replace(settings, split=RANDOM, splits=splits))
        cause = as_note(error._note).cause
        notices.append(Note.joined([cause, f"Accuracy is now tested on {tested_on(usable)}."]))
    if usable.split == BY_TIME and usable.splits < settings.splits:
        notices.append(f"The times of this graph allow only {counted(usable.splits, 'cut')}.")
    return usable
