"""`fairviz.suggest` and its result."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from fairviz.api.arguments import settings_from
from fairviz.api.docstrings import with_settings
from fairviz.api.model_arguments import MODEL_OPTIONS, given_model
from fairviz.api.result import Result
from fairviz.features.plots.verdict import verdict_figure
from fairviz.features.suggest import lists, summary
from fairviz.graph import Graph
from fairviz.io.atomic import files_among, protecting
from fairviz.io.export import check_rows, write_table
from fairviz.loading import load
from fairviz.models.file_model import file_model
from fairviz.models.rule import Rule
from fairviz.run.execution.runner import open_runner
from fairviz.run.settings import OF_SPLITS, Settings, fix_for

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Suggestions(Result):
    """Every node's list, and how fair the lists are. Get them from `fairviz.suggest`."""

    def __init__(self, graph: Graph, handout: lists.Handout, inputs: Mapping[str, Path]) -> None:
        record = summary.record(graph, handout)
        super().__init__(
            record, [*summary.answer(handout), *("Note: " + note for note in record["notes"])]
        )
        self._handout, self._inputs = handout, inputs

    def to_frame(self) -> pd.DataFrame:
        """The lists.

        Returns:
            A row for each suggestion: `source` is shown `target` at `rank`, which starts at 1.
            Ids are text. `score` is the model's, so after re-ranking it need not fall with rank.
        """
        return self._handout.table.copy()

    def plot(self) -> "go.Figure":
        """The Audit page's picture of a verdict.

        Returns:
            A Plotly figure of the lists without and with the fix, against the tolerance.
        """
        return verdict_figure({title: one.findings for title, one in self._handout.sides.items()})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the lists as `fairviz suggest --out` does, so that no id runs as a formula.

        Args:
            path: A name that ends in .csv or .xlsx, and is none of the input files.

        Returns:
            Nothing.
        """
        with protecting(self._inputs):
            write_table(self.to_frame(), path)


def has_model(given: Mapping[str, Any]) -> bool:
    return given["scores"] is not None or given["embeddings"] is not None


def default_fix(given: Mapping[str, Any]) -> str:
    return lists.default_fix(can_refit=not has_model(given))


def handout_of(
    graph: Graph, settings: Settings, given: Mapping[str, Any], out: Path | None = None
) -> lists.Handout:
    """From the keywords of `suggest`, which are also the command's options."""
    rule = Rule(name="top-k", directed=bool(given["directed"]), candidates=given["candidates"])
    if (file := given_model(graph, settings, given)) is not None:
        settings = replace(settings, predictor=file_model(file, rule))
    with open_runner(given["scheduler"], in_caller=settings.runs_in_caller) as runner:
        pipeline = runner.pipeline(graph)
        if out is not None and out.suffix.lower() == ".xlsx":
            check_rows(out, lists.count_places(pipeline, settings))
        return lists.suggest(pipeline, settings, explained=bool(given["reasons"]))


@with_settings(without=(*OF_SPLITS, "fix"))
def suggest(
    graph: Any,
    *,
    nodes: Any = None,
    group: str | Sequence[str] | None = None,
    kind: str | None = None,
    items: Any = None,
    fix: Any = None,
    scores: Any = None,
    embeddings: Any = None,
    directed: bool = Rule.directed,
    candidates: str = Rule.candidates,
    reasons: bool = False,
    scheduler: str | None = None,
    **options: Any,
) -> Suggestions:
    """Make every node's list of suggestions from the whole graph, as `fairviz suggest` does.

    With `scores` or `embeddings` the lists are your model's, re-ranked, and of the settings only
    `top_k`, `seed`, the rules and the limits count. Otherwise they are the `predictor`'s, which may
    be an object of your own. A link that the graph has is never suggested.

    >>> import fairviz
    >>> list(fairviz.suggest("karate", fix="each-list", top_k=3).to_frame().columns)
    ['source', 'target', 'rank', 'score']

    Args:
        graph: A `Graph`, or anything that `fairviz.load` reads.
        nodes, group, kind, items: As for `fairviz.load`.
        fix: What is done to make the lists fair, as for `fairviz.evaluate`. The default is
            "calibrated". A model's output takes "each-list", its default, "overall" or "none".
            With a limit, such as `cap`, the default is "overall".
        scores, embeddings: Your model's scored pairs or node vectors, as for `fairviz.audit`: a
            file, a data frame, a mapping or an array.
        directed: Whether a scored pair recommends its target to its source only.
        candidates: "file" if `scores` holds exactly the pairs that may be suggested.
        reasons: Adds the columns `reason`, a fact such as the contacts in common, and `by_fix`,
            which marks the rows that the fix brought in.
        scheduler: The address of a Dask cluster to run on, in place of the local cores.
        **options: Any of the settings below, and these for reading your model's output.
        model_source, model_target, model_score, model_label, model_id: The columns that hold
            these, where they are not found by themselves.
        model_rank, model_count: The columns with a pair's place, and how often it was shown.
        model_only, model_loose_ids: As `only` and `loose_ids` of `fairviz.load`.
        model_form, model_id_offset: What the scores are, and a number to add to the model's ids,
            as for `fairviz.audit`.
        model_sheet, model_header, model_skip_rows, model_separator, model_decimal, model_encoding:
            As `sheet`, `header` and so on of `fairviz.load`, for the model's file.

    Returns:
        The lists, with their figures before and after the fix.

    Raises:
        FairvizError: The input is unusable, or the fix would need your model to be retrained.
    """
    given = {key: options.pop(key) for key in MODEL_OPTIONS if key in options} | {
        "scores": scores, "embeddings": embeddings, "directed": directed, "scheduler": scheduler,
        "candidates": candidates, "reasons": reasons,
    }  # fmt: skip
    options["fix"] = fix_for(options, default_fix(given)) if fix is None else fix
    settings = settings_from("suggest", options, without=OF_SPLITS)
    loaded = load(graph, nodes=nodes, group=group, kind=kind, items=items)
    inputs = {**loaded._files, **files_among({"scores": scores, "embeddings": embeddings})}
    return Suggestions(loaded, handout_of(loaded, settings, given), inputs)
