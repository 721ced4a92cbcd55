"""A study file's results, gathered over their splits."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import estimate
from fairviz.run.steps import Scores, Trial
from fairviz.studyfile.file import SavedStudy


def gathered(saved: SavedStudy) -> list[dict[str, Any]]:
    """A row for each treatment and settings, with an `Estimate` of each metric that it holds."""
    by_split: dict[Any, dict[int | None, Scores]] = defaultdict(dict)
    first: dict[Any, Trial] = {}
    for trial, scores in saved.results:
        key = (replace(trial, split=None).key, trial.settings.seed)
        by_split[key][trial.split] = scores
        first.setdefault(key, trial)
    rows = []
    for key, trial in sorted(first.items(), key=lambda entry: _position(entry[1])):
        splits = list(by_split[key].values())
        rows.append(
            {
                "treatment": "original" if trial.fix.changes_nothing else trial.fix.name,
                "settings": trial.settings.to_dict() | {"splits": len(splits)},
                "converged": all(scores.converged for scores in splits),
                "metrics": {
                    name: estimate([scores.values[name] for scores in splits], metric.bounds)
                    for name, metric in METRICS.items()
                    if all(name in scores.values for scores in splits)
                },
            }
        )
    return rows


def _position(trial: Trial) -> tuple[bool, str, float]:
    return not trial.fix.changes_nothing, trial.fix.name, trial.settings.lam
