"""What the browser needs for each stop of the slider, and which of it is still to be sent."""

import hashlib
import json
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fairviz.embedding.projection import SLOW_PROJECTIONS
from fairviz.evaluation.intervals import summarise
from fairviz.execution.job import Job, score_job
from fairviz.explore import charts, readings, views
from fairviz.explore.lists import drawn_lists, one_list
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores, Trial
from fairviz.pipeline.sweep import by_group, evaluation_of, trials

# The rest follows with the next request, so that the current stop never queues behind it.
_BYTES_AT_ONCE = 1_500_000


@dataclass(frozen=True, eq=False)
class Payload:
    """Something that the browser keeps under `id`, made from the results of `jobs`."""

    id: str
    jobs: list[Job]
    build: Callable[[list[Any]], dict[str, Any]]


def _payload(
    jobs: list[Job], build: Callable[[list[Any]], dict[str, Any]], *more: Hashable
) -> Payload:
    text = repr((jobs[0].key, len(jobs), more))
    return Payload(hashlib.sha256(text.encode()).hexdigest()[:16], jobs, build)


class SliderPayloads:
    """The payloads for one graph, one set of stops and all settings but λ.

    "first" is "scores" on the first split alone, and stands in for them until they are there.
    """

    def __init__(
        self, graph: Graph, settings: Settings, projection: str, stops: Sequence[float]
    ) -> None:
        self.graph, self.settings, self._projection = graph, settings, projection
        # Names are outside the digest, so they are added here and not in the shared jobs.
        self._names = hash((*display_names(graph), *graph.all_groups, graph.item_categories))
        transport = Trial(settings).fix.uses_transport and settings.transport
        scene = Job(views.scene, graph, (settings,), identity=(transport,), affinity=(None, None))
        before = self._scores(settings.unfixed)
        self._unfixed_lists = self._lists(Trial(settings.unfixed))
        self.common = {
            "first": _payload(before[:1], self._original, "first"),
            "scene": _payload([scene], self._with_names, self._names),
            "scores": _payload(before, self._original),
            **self._of_model(Trial(settings.unfixed)),
        }
        self.stops: dict[float, dict[str, Payload]] = {}
        for lam in stops:
            at = replace(settings, lam=lam)
            frame = Job(
                views.frame, graph, (at,), identity=Trial(at).weights_key, affinity=(None, lam)
            )
            after = self._scores(at)
            first, scores = [after[0], before[0]], [*after, *before]
            self.stops[lam] = {
                "first": _payload(first, partial(self._first_outcome, at), self._names, "first"),
                "frame": _payload([frame], _with_readings),
                "scores": _payload(scores, partial(self._outcome, at), self._names),
                **self._of_model(Trial(at)),
            }
            if not graph.kind.is_symmetric:
                counts = [self._counts(Trial(at)), self._counts(Trial(settings.unfixed))]
                chart = partial(charts.chart, graph, settings.seed)
                self.stops[lam]["chart"] = _payload(counts, chart, self._names)

    def _scores(self, settings: Settings) -> list[Job]:
        return [score_job(self.graph, trial) for trial in trials(settings)]

    def _lists(self, trial: Trial) -> Job:
        return Job(drawn_lists, self.graph, (trial,), trial.lists_key, trial.affinity)

    def _counts(self, trial: Trial) -> Job:
        return Job(charts.counts, self.graph, (trial,), trial.lists_key, trial.affinity)

    def _of_model(self, trial: Trial) -> dict[str, Payload]:
        graph, projection, near = self.graph, self._projection, trial.affinity
        arguments, identity = (trial, projection), (trial.scorer_key, projection)
        picture = Job(
            views.picture, graph, arguments, identity, near, projection in SLOW_PROJECTIONS
        )
        return {
            "list": self._list([self._lists(trial), self._unfixed_lists], None),
            "picture": _payload([picture], lambda found: found[0]),
        }

    def _list(self, jobs: list[Job], node: int | None) -> Payload:
        def build(found: list[Any]) -> dict[str, Any]:
            return one_list(self.graph, found[0], found[1], node)

        return _payload(jobs, build, node, self._names)

    def follow(self, node: int | None) -> None:
        """Make the lists those of this node. They come from the same jobs, so none runs again."""
        for payloads in (self.common, *self.stops.values()):
            payloads["list"] = self._list(payloads["list"].jobs, node)

    def _with_names(self, found: list[Any]) -> dict[str, Any]:
        names = display_names(self.graph)
        return {**found[0], "names": {node: names[node] for node in views.named_nodes(found[0])}}

    def _original(self, found: list[Scores]) -> dict[str, Any]:
        estimates = summarise([scores.values for scores in found])
        return readings.figures(self.graph, estimates, by_group(self.graph, found))

    def _outcome(self, at: Settings, found: list[Scores]) -> dict[str, Any]:
        after, before = found[: len(found) // 2], found[len(found) // 2 :]
        return readings.outcome(self.graph, evaluation_of(self.graph, at, before, after))

    def _first_outcome(self, at: Settings, found: list[Scores]) -> dict[str, Any]:
        return self._outcome(at, found) | {"before": self._original(found[1:])}

    def nearest_first(self, focus: float) -> list[dict[str, Payload]]:
        """The stop under the thumb, then the others by their distance from it."""
        lams = list(self.stops)
        near = sorted(lams, key=lambda lam: abs(lams.index(lam) - lams.index(focus)))
        return [self.stops[lam] for lam in near]

    def wanted(self, focus: float, is_done: Callable[[Job], bool]) -> list[Payload]:
        """The finished payloads that are worth sending, the most urgent first."""
        payloads: list[Payload] = []
        for part in (self.common, *self.nearest_first(focus)):
            done = {name: one for name, one in part.items() if all(map(is_done, one.jobs))}
            if "scores" in done:
                del done["first"]
            payloads += done.values()
        return payloads

    def manifest(self) -> dict[str, Any]:
        def ids(payloads: dict[str, Payload]) -> dict[str, str]:
            return {name: payload.id for name, payload in payloads.items()}

        return {
            "common": ids(self.common),
            "stops": [{"lam": lam, **ids(payloads)} for lam, payloads in self.stops.items()],
        }


def deliver(ready: Sequence[tuple[Payload, list[Any]]], held: Collection[str]) -> dict[str, Any]:
    """The finished payloads that the browser lacks, up to a bounded size."""
    sent, size = {}, 0
    for payload, found in ready:
        if payload.id not in held and size < _BYTES_AT_ONCE:
            sent[payload.id] = payload.build(found)
            size += len(json.dumps(sent[payload.id]))
    return sent


def _with_readings(found: list[Any]) -> dict[str, Any]:
    return {**found[0], "assortativity": readings.segregation(found[0]["assortativity"])}
