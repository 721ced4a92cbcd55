"""The keywords, and the command options, that give the output of a user's own model."""

from collections.abc import Mapping
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.model_objects import model_file
from fairviz.io.model_table import ModelFile, ModelOptions
from fairviz.notes import Note, Option
from fairviz.run.settings import Settings

MODEL_OPTIONS = {f"model_{name}": name for name in vars(ModelOptions())}
_OPTIONS = {name: Option(name) for name in ("scores", "embeddings", "directed", "predictor")}


def given_model(graph: Graph, settings: Settings, given: Mapping[str, Any]) -> ModelFile | None:
    """From `scores`, `embeddings`, `directed`, `candidates` and any of `MODEL_OPTIONS`."""
    kinds = [kind for kind in ("scores", "embeddings") if given[kind] is not None]
    options = ModelOptions(**{name: given.get(key) for key, name in MODEL_OPTIONS.items()})
    stray = next((key for key in MODEL_OPTIONS if given.get(key) is not None), "")
    for is_wrong, message in (
        (len(kinds) == 2, "Give {scores} or {embeddings}, not both."),
        (not kinds and stray, "{stray} needs {scores} or {embeddings}."),
        (kinds != ["scores"] and given["directed"], "{directed} is for a file of {scores}."),
        (kinds != ["scores"] and given["candidates"] == "file", "{file} needs a file of {scores}."),
        (
            kinds and settings.runs_in_caller,
            "A model's output cannot be trained again, so an object has no part in it. Leave out "
            "{scores} and {embeddings}, and give your model as {predictor}.",
        ),
    ):
        if is_wrong:
            file = Option("candidates", "file")
            raise FairvizError(Note(message, stray=Option(stray), file=file, **_OPTIONS))
    for kind in kinds:
        return model_file(kind, given[kind], options, graph, f"the {kind} table")
    return None
