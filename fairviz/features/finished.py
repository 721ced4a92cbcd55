"""Measurements from whichever trials have finished, for the pages that fill in as they do."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from fairviz.graph import Graph
from fairviz.measure.served import Served
from fairviz.run.cautions import Caution, predictor_cautions
from fairviz.run.execution.worker import Failure
from fairviz.run.measurement import Effect, Measurement, all_trials
from fairviz.run.settings import Settings
from fairviz.run.steps import Scores
from fairviz.run.trial import Trial, trials


class Finished:
    """`results` are by the trials' keys. Any but `Served` or `Scores` counts as unfinished."""

    def __init__(self, graph: Graph, results: Mapping[Hashable, object]) -> None:
        self._graph, self._results = graph, results
        self._measurements: dict[Settings, Measurement] = {}

    def _all_or_none(self, wanted: Sequence[Trial]) -> list[Any]:
        results = [self._results.get(trial.key) for trial in wanted]
        return results if all(isinstance(one, Served | Scores) for one in results) else []

    def measurement(self, settings: Settings) -> Measurement | None:
        is_new = settings not in self._measurements
        if is_new and (results := self._all_or_none(all_trials(settings))):
            self._measurements[settings] = Measurement.of(self._graph, settings, results)
        return self._measurements.get(settings)

    def error(self, settings: Settings) -> str | None:
        results = (self._results.get(trial.key) for trial in all_trials(settings))
        return next((one.message for one in results if isinstance(one, Failure)), None)

    def effect(self, settings: Settings) -> Effect | None:
        before, after = self.measurement(settings.unfixed), self.measurement(settings)
        return Effect(before, after) if before and after else None

    def against_rivals(self, chosen: Settings, rivals: Sequence[Settings]) -> list[Caution]:
        """How the chosen model does without a fix, beside the rivals whose splits are all in."""
        recalls = {
            one.model: [split.values["recall_at_k"] for split in scores]
            for one in (*rivals, chosen.unfixed)
            if (scores := self._all_or_none(trials(one)))
        }
        return predictor_cautions(chosen.model, recalls) if chosen.model in recalls else []
