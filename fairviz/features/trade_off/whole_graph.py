"""Who and what the served lists hold: the glass ceiling, and the items' audiences."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fairviz.features.suggest.lists import accounts_of
from fairviz.features.suggest.summary import cost_sentences
from fairviz.fixes.fix import Fix
from fairviz.graph import Graph, Kind
from fairviz.graph.views import display_names
from fairviz.measure import ceiling
from fairviz.measure.audiences import Audiences, items_shown
from fairviz.notes import Note
from fairviz.run.execution.job import Job
from fairviz.run.execution.runner import Runner
from fairviz.run.measurement import Effect
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial
from fairviz.wording import quoted

_MOST_NAMED = 10
_STAGES = ("before", "after")
_TAKEN_OVER = "the whole graph's lists, with no links held out"


class Section(NamedTuple):
    """A table of plain text, whose first row is its header, and what to say above it."""

    about: str
    rows: list[tuple[str, ...]]


class WholeGraph(NamedTuple):
    """What the served lists show, as plain data and as tables."""

    record: dict[str, Any]
    sections: list[Section]


def whole_graph_of(graph: Graph, effect: Effect, runner: Runner) -> WholeGraph | None:
    """What this kind of graph adds to an evaluation, and what any limits cost."""
    parts, settings = [], effect.after.settings
    if graph.kind in _BY_KIND:
        count, describe = _BY_KIND[graph.kind]
        trials = (Trial(side.settings) for side in effect.sides)
        counts = runner.run([Job(count, graph, (trial,), trial.lists_key) for trial in trials])
        parts.append(describe(graph, dict(zip(_STAGES, counts, strict=True)), settings.fixer))
    if settings.fixer.takes_limits:
        (accounts,) = runner.run([Job(accounts_of, graph, (Trial(settings),))])
        said = cost_sentences(accounts, of_scores=settings.worth == "score")
        sections = [Section(Note.joined(said), [])] if accounts.worth != accounts.unlimited else []
        parts.append(WholeGraph({"limits": accounts.to_dict()}, sections))
    if not parts:
        return None
    record = {key: value for part in parts for key, value in part.record.items()}
    return WholeGraph(record, [section for part in parts for section in part.sections])


def _suffixes(fix: Fix, joint: str) -> dict[str, str]:
    """The stages to show, each with what its label ends in."""
    return {"before": ""} if fix.changes_nothing else {stage: joint + stage for stage in _STAGES}


def _tops(pipeline: Pipeline, trial: Trial) -> ceiling.Tops:
    weights = sparse.csr_array(pipeline.weights(trial))
    return ceiling.tops_of(pipeline.graph, weights, pipeline.predictions(trial))


def _by_item(pipeline: Pipeline, trial: Trial) -> Audiences:
    return items_shown(pipeline.predictions(trial), pipeline.graph).audiences


def _glass_ceiling(graph: Graph, by_stage: dict[str, ceiling.Tops], fix: Fix) -> WholeGraph:
    sizes = ceiling.top_sizes(int(graph.kind.may_be_shown(graph.adjacency).sum())).tolist()

    def named(shares: np.ndarray) -> dict[str, list[float]]:
        return dict(zip(graph.groups, shares.T.tolist(), strict=True))

    followed, suggested = (
        named(by_stage["before"].followed),
        {s: named(by_stage[s].suggested) for s in _STAGES},
    )
    fixed = named(by_stage["after"].followed) if fix.fix_graph else None
    lines = {"most followed": followed}
    about = (
        "The glass ceiling: each group's share of the top nodes, whose number is in brackets. The "
        "last column is its share of all nodes with a link. "
    )
    if fixed:
        lines["most followed, fixed graph"] = fixed
        about += (
            "A fix changes nobody's real followers. In the fixed graph, which the model learns "
            "from, a weakened or faint link counts as part of a follower. "
        )
    lines |= {f"most suggested{end}": suggested[s] for s, end in _suffixes(fix, ", ").items()}
    tops = (f"top {top:.0%} ({size:,})" for top, size in zip(ceiling.TOPS, sizes, strict=True))
    rows: list[tuple[str, ...]] = [("group", "share of the", *tops)]
    for name in graph.groups:
        rows += [(quoted(name), t, *(f"{x:.0%}" for x in of[name])) for t, of in lines.items()]
    about += f"Suggestions are counted over {_TAKEN_OVER}."
    record = {
        "taken_over": _TAKEN_OVER,
        "tops": list(ceiling.TOPS),
        "nodes": sizes,
        "most_followed": followed,
        "most_followed_in_fixed_graph": fixed,
        "most_suggested": suggested,
    }
    return WholeGraph({"glass_ceiling": record}, [Section(about, rows)])


def _audiences(graph: Graph, by_item: dict[str, Audiences], fix: Fix) -> WholeGraph:
    ids, names = graph.ids[graph.first_item :], display_names(graph)[graph.first_item :]
    stages = _suffixes(fix, " ")
    labels = [{"id": one, "name": name} for one, name in zip(ids, names, strict=True)]
    record: dict[str, Any] = {
        "taken_over": _TAKEN_OVER,
        "items": _differing(graph, by_item, labels),
    }
    record["categories"] = []
    if any(graph.item_categories):
        summed = {stage: one.by_label(graph.item_categories) for stage, one in by_item.items()}
        labels = [{"name": name} for name in summed["before"][0]]
        record["categories"] = _differing(graph, {s: one for s, (_, one) in summed.items()}, labels)
    sections = []
    for key, head, form, unit in (
        ("items", "item", ".0%", "the share of each group that is shown the item"),
        ("categories", "category", ".2f", "the category's places in an average list of each group"),
    ):
        columns = [(stage, group) for stage in stages for group in graph.groups]
        heads = (quoted(group) + stages[stage] for stage, group in columns)
        rows = [
            (
                _title(one, record[key]),
                *("-" if (x := one[s][g]) is None else format(x, form) for s, g in columns),
            )
            for one in record[key]
        ]
        if rows:
            when = "" if fix.changes_nothing else ", before the fix or after it"
            about = (
                f"The {key} whose audiences differ most{when}. Figures are {unit}, counted over "
                f"{_TAKEN_OVER}. Some differ by chance alone."
            )
            sections.append(Section(about, [(head, *heads), *rows]))
    return WholeGraph({"audiences": record}, sections)


def _differing(
    graph: Graph, by_stage: dict[str, Audiences], labels: Sequence[dict[str, str]]
) -> list[dict[str, Any]]:
    """The most different before the fix, then any others that are so after it."""
    first, then = (by_stage[stage].most_different(_MOST_NAMED).tolist() for stage in _STAGES)

    def rates(one: Audiences, column: int) -> dict[str, float | None]:
        groups = zip(graph.groups, one.rates[:, column].tolist(), one.lists, strict=True)
        return {name: rate if has_lists else None for name, rate, has_lists in groups}

    return [
        labels[column] | {stage: rates(one, column) for stage, one in by_stage.items()}
        for column in dict.fromkeys(first + then[: _MOST_NAMED // 2])
    ]


def _title(one: dict[str, Any], among: Sequence[dict[str, Any]]) -> str:
    is_shared = sum(other["name"] == one["name"] for other in among) > 1
    return quoted(one["name"]) + (f" ({quoted(one['id'])})" if is_shared else "")


# The job that counts, and what describes its results.
_BY_KIND: dict[Kind, tuple[Callable[..., Any], Callable[..., WholeGraph]]] = {
    Kind.DIRECTED: (_tops, _glass_ceiling),
    Kind.TWO_MODE: (_by_item, _audiences),
}
