"""What the browser needs for each stop of the slider, and which of it is still to be sent."""

import hashlib
import json
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from fairviz.features.explore import charts, readings, reranking, views
from fairviz.features.explore.lists import drawn_lists, one_list
from fairviz.features.explore.scales import scale_of
from fairviz.features.trade_off.like_people import is_refitted
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.measure.served import Served
from fairviz.models.embedding.projection import SLOW_PROJECTIONS
from fairviz.run.execution.job import Job, score_job
from fairviz.run.measurement import Effect, Measurement, all_trials
from fairviz.run.settings import Settings
from fairviz.run.trial import Trial

# The rest follows with the next request, so that the current stop never queues behind it.
_BYTES_AT_ONCE = 1_500_000
# A stop's figures come in steps, each of which replaces those before it: the served lists, those
# with the first split, and those with all splits. ui/explore/web/main.js has the same names.
STEPS = ("served", "first", "scores")


@dataclass(frozen=True, eq=False)
class Payload:
    """Something that the browser keeps under `id`, made from the results of `jobs`."""

    id: str
    jobs: list[Job]
    build: Callable[[list[Any]], dict[str, Any]]


def _payload(
    jobs: list[Job], build: Callable[[list[Any]], dict[str, Any]], *more: Hashable
) -> Payload:
    # The last job is that of the fix, and its key covers the others'.
    text = repr((jobs[-1].key, len(jobs), more))
    return Payload(hashlib.sha256(text.encode()).hexdigest()[:16], jobs, build)


class SliderPayloads:
    """The payloads for one graph, one set of stops and all settings but that of the `scale`."""

    def __init__(
        self, graph: Graph, settings: Settings, projection: str, stops: Sequence[float]
    ) -> None:
        self.graph, self.settings, self._projection = graph, settings, projection
        self.scale = scale_of(settings)
        # Names are outside the digest, so they are added here and not in the shared jobs.
        self._names = hash((*display_names(graph), graph.item_categories))
        transport = settings.fixer.uses_transport and settings.transport
        scene = Job(views.scene, graph, (settings,), identity=(transport,), affinity=(None, None))
        before = self._scores(settings.unfixed)
        self._unfixed_lists = self._on_lists(drawn_lists, Trial(settings.unfixed))
        self.common = {
            "original": _payload(before[:1], lambda results: readings.figures(graph, results[0])),
            "scene": _payload([scene], self._with_names, self._names),
            **self._of_model(Trial(settings.unfixed)),
        }
        if settings.fixer.fix_lists:
            worth = self._on_lists(reranking.worth, Trial(reranking.unbound(settings)))
            self.common["worth"] = _payload([worth], self._with_names, self._names)
        self.stops: dict[float, dict[str, Payload]] = {}
        for value in stops:
            trial = Trial(at := self.scale.at(settings, value))
            frame = Job(views.frame, graph, (at,), trial.weights_key, trial.affinity)
            after, effect = self._scores(at), partial(self._of_effect, at)
            self.stops[value] = stop = {
                "served": _payload([before[0], after[0]], partial(self._of_lists, at)),
                "first": _payload([*before[:2], *after[:2]], effect, "first"),
                "frame": _payload([frame], _with_readings),
                "scores": _payload([*before, *after], effect),
                **self._of_model(trial),
            }
            if not graph.kind.is_symmetric:
                counts = [self._on_lists(charts.counts, one) for one in (trial.unfixed, trial)]
                chart = partial(charts.chart, graph, settings.seed)
                stop["chart"] = _payload(counts, chart, self._names)
            if trial.fix.fix_lists:
                stop["choice"] = _payload([self._on_lists(reranking.choice, trial)], _as_it_is)
            if trial.fix.takes_limits:
                stop["costs"] = _payload([self._on_lists(reranking.costs, trial)], _as_it_is)

    def _scores(self, settings: Settings) -> list[Job]:
        return [score_job(self.graph, trial) for trial in all_trials(settings)]

    def _on_lists(self, work: Callable[..., Any], trial: Trial) -> Job:
        return Job(work, self.graph, (trial,), trial.lists_key, trial.affinity)

    def _of_model(self, trial: Trial) -> dict[str, Payload]:
        graph, projection, near = self.graph, self._projection, trial.affinity
        arguments, identity = (trial, projection), (trial.scorer_key, projection)
        picture = Job(
            views.picture, graph, arguments, identity, near, projection in SLOW_PROJECTIONS
        )
        return {
            "list": self._list([self._unfixed_lists, self._on_lists(drawn_lists, trial)], None),
            "picture": _payload([picture], _as_it_is),
        }

    def _list(self, jobs: list[Job], node: int | None) -> Payload:
        def build(results: list[Any]) -> dict[str, Any]:
            return one_list(self.graph, results[1], results[0], node)

        return _payload(jobs, build, node, self._names)

    def follow(self, node: int | None) -> None:
        """Make the lists those of this node. They come from the same jobs, so none runs again."""
        for payloads in (self.common, *self.stops.values()):
            payloads["list"] = self._list(payloads["list"].jobs, node)

    def _with_names(self, results: list[Any]) -> dict[str, Any]:
        names = display_names(self.graph)
        return {
            **results[0],
            "names": {node: names[node] for node in views.named_nodes(results[0])},
        }

    def _of_lists(self, at: Settings, results: list[Any]) -> dict[str, Any]:
        return readings.of_lists(self.graph, at, *results)

    def _of_effect(self, at: Settings, results: list[Any]) -> dict[str, Any]:
        """From the results of as many trials without the fix as with it, in that order."""
        half = len(results) // 2
        before = Measurement.of(self.graph, at.unfixed, results[:half])
        effect = Effect(before, Measurement.of(self.graph, at, results[half:]))
        return readings.of_effect(self.graph, effect)

    def gain(self, result: Callable[[Job], Any]) -> dict[str, Any] | None:
        """What λ buys, if the fix is refitted at each stop and every stop has its served lists."""
        if not is_refitted(self.settings):
            return None
        unfixed = result(self.common["original"].jobs[0])
        served = {lam: result(stop["served"].jobs[-1]) for lam, stop in self.stops.items()}
        if not all(isinstance(one, Served) for one in (unfixed, *served.values())):
            return None
        return readings.gain(unfixed, served)

    def nearest_first(self, focus: float) -> list[dict[str, Payload]]:
        """The stop under the thumb, then the others by their distance from it."""
        values = list(self.stops)
        near = sorted(values, key=lambda value: abs(values.index(value) - values.index(focus)))
        return [self.stops[value] for value in near]

    def wanted(self, focus: float, is_done: Callable[[Job], bool]) -> list[Payload]:
        """The finished payloads that are worth sending, the most urgent first."""
        payloads: list[Payload] = []
        for part in (self.common, *self.nearest_first(focus)):
            done = {name: one for name, one in part.items() if all(map(is_done, one.jobs))}
            for replaced in [name for name in STEPS if name in done][:-1]:
                del done[replaced]
            payloads += done.values()
        return payloads

    def manifest(self) -> dict[str, Any]:
        def ids(payloads: dict[str, Payload]) -> dict[str, str]:
            return {name: payload.id for name, payload in payloads.items()}

        return {
            "common": ids(self.common),
            "stops": [{"value": value, **ids(stop)} for value, stop in self.stops.items()],
        }


def deliver(ready: Sequence[tuple[Payload, list[Any]]], held: Collection[str]) -> dict[str, Any]:
    """The finished payloads that the browser lacks, up to a bounded size."""
    sent: dict[str, Any] = {}
    size = 0
    for payload, results in ready:
        if payload.id not in held and payload.id not in sent and size < _BYTES_AT_ONCE:
            sent[payload.id] = payload.build(results)
            size += len(json.dumps(sent[payload.id]))
    return sent


def _as_it_is(results: list[Any]) -> dict[str, Any]:
    return dict(results[0])


def _with_readings(results: list[Any]) -> dict[str, Any]:
    return {**results[0], "assortativity": readings.segregation(results[0]["assortativity"])}
