"""Finished measurements on disk, so that an interrupted run loses only those under way."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from fairviz.criteria.values import Undefined
from fairviz.errors import FairvizError
from fairviz.io.atomic import write_atomically
from fairviz.run.execution.runner import Runner
from fairviz.run.steps import Scores
from fairviz.teaching.reproduce.measurements import Measurement

FORMAT = 1


class Store:
    """A folder with one JSON file a measurement, named by a hash of all that it depends on."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise FairvizError(
                f"Cannot create the folder {folder}: {error.strerror}. Choose another place."
            ) from error

    def read(self, measurement: Measurement) -> Scores | None:
        """None if it is absent, damaged or in another format: it is computed again."""
        try:
            stored = json.loads(self._path(measurement).read_bytes())
            if (stored["format"], stored["key"]) != (FORMAT, measurement.key):
                return None
            values = {
                name: Undefined(value) if isinstance(value, str) else float(value)
                for name, value in stored["values"].items()
            }
            return Scores(values, converged=bool(stored["converged"]))
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None

    def write(self, measurement: Measurement, scores: Scores) -> None:
        stored = {
            "format": FORMAT,
            "graph": measurement.graph.name,
            "key": measurement.key,
            "converged": bool(scores.converged),
            "values": {
                name: value.reason if isinstance(value, Undefined) else float(value)
                for name, value in scores.values.items()
            },
        }
        write_atomically(self._path(measurement), json.dumps(stored, indent=1).encode())

    def complete(
        self, measurements: Iterable[Measurement], runner: Runner
    ) -> tuple[dict[str, Scores], int]:
        """The scores of these measurements by key, and how many were on disk already."""
        wanted = {measurement.key: measurement for measurement in measurements}
        by_key = {
            key: scores for key, measurement in wanted.items() if (scores := self.read(measurement))
        }
        reused = len(by_key)
        missing = sorted(
            (measurement for key, measurement in wanted.items() if key not in by_key), key=_turn
        )
        for position, scores in runner.finished([measurement.job for measurement in missing]):
            self.write(missing[position], scores)
            by_key[missing[position].key] = scores
        return by_key, reused

    def _path(self, measurement: Measurement) -> Path:
        return self._folder / f"{hashlib.sha256(measurement.key.encode()).hexdigest()[:32]}.json"


def _turn(measurement: Measurement) -> tuple[str, str, float]:
    """Measurements that share a coupling run together, while it is still in the cache."""
    return (
        measurement.graph.name,
        repr(measurement.trial.split_key),
        measurement.trial.settings.lam,
    )
