"""Finished pieces on disk, so that an interrupted run loses only those under way."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

from fairviz.errors import FairvizError
from fairviz.evaluation.metrics import Undefined
from fairviz.execution.runner import Progress, Runner
from fairviz.io.atomic import write_atomically
from fairviz.pipeline.steps import Scores
from fairviz.reproduce.measurements import Piece, measure

FORMAT = 1


class Store:
    """A folder with one JSON file a piece, named by a hash of all that the piece depends on."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise FairvizError(
                f"Cannot create the folder {folder}: {error.strerror}. Choose another place."
            ) from error

    def read(self, piece: Piece) -> Scores | None:
        """None for a piece that is absent, damaged or in another format: it is computed again."""
        try:
            stored = json.loads(self._path(piece).read_bytes())
            if (stored["format"], stored["key"]) != (FORMAT, piece.key):
                return None
            values = {
                name: Undefined(value) if isinstance(value, str) else float(value)
                for name, value in stored["values"].items()
            }
            return Scores(values, converged=bool(stored["converged"]))
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None

    def write(self, piece: Piece, scores: Scores) -> None:
        stored = {
            "format": FORMAT,
            "graph": piece.graph.name,
            "key": piece.key,
            "converged": bool(scores.converged),
            "values": {
                name: value.reason if isinstance(value, Undefined) else float(value)
                for name, value in scores.values.items()
            },
        }
        write_atomically(self._path(piece), json.dumps(stored, indent=1).encode())

    def complete(
        self, pieces: Iterable[Piece], runner: Runner, progress: Progress | None = None
    ) -> tuple[dict[str, Scores], int]:
        """The scores of all these pieces by key, and how many of them were on disk already."""
        wanted = {piece.key: piece for piece in pieces}
        found = {key: scores for key, piece in wanted.items() if (scores := self.read(piece))}
        reused = len(found)
        missing = sorted((piece for key, piece in wanted.items() if key not in found), key=_turn)
        for position, scores in runner.finished(measure, missing):
            self.write(missing[position], scores)
            found[missing[position].key] = scores
            if progress is not None:
                progress(len(found), len(wanted))
        return found, reused

    def _path(self, piece: Piece) -> Path:
        return self._folder / f"{hashlib.sha256(piece.key.encode()).hexdigest()[:32]}.json"


def _turn(piece: Piece) -> tuple[str, str, float]:
    """Pieces that share a coupling run together, while it is still in the cache."""
    return (piece.graph.name, repr(piece.trial.part), piece.trial.settings.lam)
