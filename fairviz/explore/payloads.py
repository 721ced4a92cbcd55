"""What the browser needs for each stop of the slider, and which of it is still to be sent."""

import hashlib
import json
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import Estimate, summarise
from fairviz.execution.job import Job, score_job
from fairviz.explore import views
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.pipeline.cautions import blind_spot
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores, Trial
from fairviz.pipeline.sweep import trials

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
    """The payloads for one graph, one set of stops and all settings but λ."""

    def __init__(
        self, graph: Graph, settings: Settings, projection: str, stops: Sequence[float]
    ) -> None:
        self.graph, self._projection = graph, projection
        transport = settings.transport
        scene = Job(views.scene, graph, (settings,), identity=transport, affinity=(None, None))
        self.common = {
            # Names are outside the digest, so they are added here and not in the shared job.
            "scene": _payload([scene], self._with_names, hash(tuple(display_names(graph)))),
            **self._measured(settings, Trial(settings.unfixed)),
        }
        self.stops: dict[float, dict[str, Payload]] = {}
        for lam in stops:
            at = replace(settings, lam=lam)
            frame = Job(
                views.frame, graph, (at,), identity=Trial(at).weights_key, affinity=(None, lam)
            )
            self.stops[lam] = {
                "frame": _payload([frame], _with_readings),
                **self._measured(at, Trial(at)),
            }

    def _measured(self, settings: Settings, trial: Trial) -> dict[str, Payload]:
        picture = Job(
            views.picture,
            self.graph,
            (trial, self._projection),
            identity=(trial.scorer_key, self._projection),
            affinity=(None, settings.lam),
        )
        scores = [score_job(self.graph, each) for each in trials(trial.settings)]
        return {
            "scores": _payload(scores, _summary),
            "picture": _payload([picture], lambda found: found[0]),
        }

    def _with_names(self, found: list[Any]) -> dict[str, Any]:
        names = display_names(self.graph)
        return {**found[0], "names": {node: names[node] for node in views.named_nodes(found[0])}}

    def in_order(self, focus: float) -> list[Payload]:
        """The stop under the thumb first, then the others by their distance from it."""
        lams = list(self.stops)
        here = lams.index(focus)
        current, common = self.stops[focus], self.common
        first = [common["scene"], current["frame"], current["scores"], common["scores"]]
        others = sorted(range(len(lams)), key=lambda stop: abs(stop - here))[1:]
        rest = [payload for stop in others for payload in self.stops[lams[stop]].values()]
        return [*first, common["picture"], current["picture"], *rest]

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


def figure(name: str, found: Estimate) -> dict[str, Any]:
    """One value, with its words, for a card or the table."""
    metric = METRICS[name]
    if found.mean is None or found.low is None or found.high is None:
        return {"text": "undefined", "reading": f"Undefined: {found.reason}."}
    spread = found.low != found.high
    return {
        **found.to_dict(),
        "text": metric.show(found.mean),
        "interval": f"{metric.show(found.low)} to {metric.show(found.high)}" if spread else "",
        "reading": metric.reading(found.mean) if metric.reading else "",
    }


def exact_figure(name: str, value: float | None) -> dict[str, Any]:
    return figure(
        name, Estimate(value, value, value, None if value is not None else "no links mix")
    )


def _summary(found: list[Scores]) -> dict[str, Any]:
    estimates = summarise([scores.values for scores in found])
    return {
        "figures": {name: figure(name, estimate) for name, estimate in estimates.items()},
        "blindSpot": next((caution.text for caution in blind_spot(estimates)), None),
        "converged": all(scores.converged for scores in found),
    }


def _with_readings(found: list[Any]) -> dict[str, Any]:
    return {**found[0], "assortativity": exact_figure("assortativity", found[0]["assortativity"])}
