"""The feedback loop: a model suggests links, some are accepted, and it learns again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.criteria.values import Undefined
from fairviz.errors import FairvizError
from fairviz.features.forecast.shape import Shape, shape_of
from fairviz.graph import Graph
from fairviz.graph.views import from_edge_list
from fairviz.measure.served import parity_of
from fairviz.models.candidates import distinct
from fairviz.notes import Note, Option
from fairviz.run.checks import check_has_places, check_usable
from fairviz.run.execution.job import Job
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial
from fairviz.setting import SettingGroup, setting

# A model needs some unlinked pairs to learn from.
_FEWEST_LEFT = 10
_NONE_LEFT = Undefined("hardly any pair is left to suggest")


@dataclass(frozen=True, kw_only=True)
class Assumptions(SettingGroup):
    rounds: int = setting(
        10, "Rounds", "How often lists are served and the model learns again.", within=(1, 1_000)
    )
    accept: float = setting(
        0.1, "Chance of accepting", "The chance that a suggestion becomes a link.", within=(0, 1)
    )
    accept_across: float | None = setting(
        None,
        "The same across groups",
        "That chance for a suggestion from another group, if it differs.",
        kind=float,
        within=(0, 1),
    )
    runs: int = setting(
        5, "Runs", "How often it is all repeated. More give narrower intervals.", within=(1, 100)
    )


def with_accepted(
    graph: Graph, suggested: np.ndarray, assumptions: Assumptions, random: np.random.Generator
) -> Graph:
    """A new link has the median weight. Those that a fix adds for training never become real."""
    chances = np.full(len(suggested), assumptions.accept)
    if assumptions.accept_across is not None:
        chances[np.not_equal(*graph.membership[suggested.T])] = assumptions.accept_across
    taken = suggested[random.random(len(chances)) < chances]
    taken = distinct(np.sort(taken, axis=1)) if graph.kind.is_symmetric else taken
    weights = np.full(len(taken), np.median(graph.adjacency.data))
    added = from_edge_list(taken, weights, graph.node_count, graph.kind)
    return graph._with_links(graph.adjacency + added)


def run_once(
    pipeline: Pipeline, settings: Settings, assumptions: Assumptions, run: int
) -> list[Shape]:
    """The network after each round. A run has the same luck with and without a fix."""
    graph, trial, shapes = pipeline.graph, Trial(settings), list[Shape]()
    for number in range(1, assumptions.rounds + 1):
        checkpoint()
        left = pipeline.candidates(trial)
        if shapes and left.sizes(left.owners).sum() < _FEWEST_LEFT:
            shapes.append(replace(shapes[-1], parity=_NONE_LEFT))
            continue
        try:
            check_has_places(graph, lists := pipeline.predictions(trial))
        except FairvizError as error:
            if not shapes:
                raise
            text = "In round {number}, as the network has grown: {problem} Or lower {rounds}."
            problem, rounds = error._note, Option("rounds")
            raise FairvizError(Note(text, number=number, problem=problem, rounds=rounds)) from error
        random = np.random.default_rng([settings.seed, run, number])
        graph = with_accepted(graph, lists.pairs, assumptions, random)
        shapes.append(shape_of(graph, parity_of(graph, lists)))
        pipeline = Pipeline(graph)
    return shapes


def sides_of(settings: Settings) -> Sequence[Settings]:
    return [settings.unfixed] if settings.fixer.changes_nothing else [settings.unfixed, settings]


def forecast_jobs(graph: Graph, settings: Settings, assumptions: Assumptions) -> list[Job]:
    """Each run without the fix, and then each with it."""
    check_usable(graph, settings)
    if assumptions.accept_across is not None and graph.kind.has_items:
        text = (
            "No link of {graph} runs between groups, as people link to items. Leave out {option}."
        )
        raise FairvizError(Note(text, graph=graph.name, option=Option("accept_across")))
    return [
        Job(run_once, graph, (side, assumptions, run), (Trial(side).lists_key, assumptions, run))
        for side in sides_of(settings)
        for run in range(assumptions.runs)
    ]
