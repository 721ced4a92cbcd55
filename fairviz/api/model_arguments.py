"""The keywords, and the command options, that give the output of a user's own model."""

from collections.abc import Mapping
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.model_objects import model_file
from fairviz.io.model_table import ModelFile, ModelOptions

MODEL_OPTIONS = {f"model_{name}": name for name in vars(ModelOptions())}


def given_model(graph: Graph, given: Mapping[str, Any]) -> ModelFile | None:
    """From `scores`, `embeddings`, `directed` and any of `MODEL_OPTIONS`."""
    kinds = [kind for kind in ("scores", "embeddings") if given[kind] is not None]
    options = ModelOptions(**{name: given.get(key) for key, name in MODEL_OPTIONS.items()})
    for is_wrong, message in (
        (len(kinds) == 2, "Give --scores or --embeddings, not both."),
        (not kinds and options != ModelOptions(), "--model-… needs --scores or --embeddings."),
        (kinds != ["scores"] and given["directed"], "--directed is for a file of --scores."),
    ):
        if is_wrong:
            raise FairvizError(message)
    for kind in kinds:
        return model_file(kind, given[kind], options, graph, f"the {kind} table")
    return None
