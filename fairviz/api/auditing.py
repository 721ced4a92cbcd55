"""`fairviz.audit`."""

from collections.abc import Iterable, Sequence
from typing import Any

from fairviz.api.arguments import is_path, number, reading_words, settings_from
from fairviz.api.audit_result import Audit
from fairviz.api.docstrings import with_settings
from fairviz.auditing.assembly import findings_of, for_handing_on
from fairviz.auditing.predictions import Decision
from fairviz.auditing.request import Goal, Request, Tolerance
from fairviz.errors import FairvizError
from fairviz.execution.runner import open_runner
from fairviz.graph import Graph
from fairviz.io.model_objects import model_file
from fairviz.io.model_table import ModelOptions
from fairviz.loading import load
from fairviz.pipeline.settings import Settings

_MODEL_OPTIONS = {f"model_{name}": name for name in vars(ModelOptions())}


def _tolerance(ends: Any) -> Tolerance:
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise FairvizError(f"tolerance is {ends!r}; give two ends, such as (0.8, 1.25).") from None
    return Tolerance(number("tolerance", low), number("tolerance", high))


def audit_request(graph: Graph, settings: Settings, given: dict[str, Any]) -> Request:
    """From the keywords of `audit`, which are also the command's options."""
    kinds = [kind for kind in ("scores", "embeddings") if given[kind] is not None]
    options = ModelOptions(**{name: given.get(key) for key, name in _MODEL_OPTIONS.items()})
    has_retrained = given["retrained"] is not None
    for is_wrong, message in (
        (len(kinds) == 2, "Give --scores or --embeddings, not both."),
        (not kinds and has_retrained, "--retrained needs --scores or --embeddings too."),
        (not kinds and options != ModelOptions(), "--model-… needs --scores or --embeddings."),
        (kinds != ["scores"] and given["directed"], "--directed is for a file of --scores."),
    ):
        if is_wrong:
            raise FairvizError(message)
    model = retrained = None
    for kind in kinds:
        model = model_file(kind, given[kind], options, graph, f"the {kind} table")
        if has_retrained:
            retrained = model_file(kind, given["retrained"], options, graph, "the retrained table")
    columns = [given["intersect"]] if isinstance(given["intersect"], str) else given["intersect"]
    return Request(
        model=model,
        retrained=retrained,
        decision=Decision(
            rule=given["rule"],
            threshold=number("threshold", given["threshold"]),
            top_k=settings.top_k,
            directed=bool(given["directed"]),
        ),
        tolerance=_tolerance(given["tolerance"]),
        intersect=None if columns is None else tuple(map(str, columns)),
        goal=Goal(number("goal", given["goal"]), given["spare"]),
        recommend=bool(given["recommend"]),
        name_people=bool(given["name_people"]),
    )


@with_settings()
def audit(
    graph: Any,
    *,
    nodes: Any = None,
    group: str | Sequence[str] | None = None,
    scores: Any = None,
    embeddings: Any = None,
    retrained: Any = None,
    rule: str = Decision.rule,
    threshold: float = Decision.threshold,
    directed: bool = Decision.directed,
    tolerance: Sequence[float] = (Tolerance.low, Tolerance.high),
    intersect: str | Iterable[str] | None = None,
    goal: float = Goal.di,
    spare: str = Goal.spare,
    recommend: bool = Request.recommend,
    name_people: bool = Request.name_people,
    scheduler: str | None = None,
    **options: Any,
) -> Audit:
    """Audit link prediction on a graph and recommend a repair, as `fairviz audit` does.

    With `scores` or `embeddings` it is your model that is audited. Otherwise it is one that
    fairviz trains, before and after the repair that the settings give.

    >>> import fairviz
    >>> fairviz.audit("workplace", splits=2, recommend=False).outcome
    'outside'

    Args:
        graph: A `Graph`, or anything that `fairviz.load` reads.
        nodes, group: As for `fairviz.load`.
        scores: Your model's scored pairs: a file, or a data frame, array or iterable whose rows
            hold source, target, score and perhaps label; a mapping or series from pair to score;
            or an (N, N) array in the order of `graph.ids`.
        embeddings: Your model's node vectors: a file, a data frame with the ids as its index or in
            a column, a mapping from id to vector, or an (N, d) array in the order of `graph.ids`.
        retrained: The same kind of output, after retraining on the repaired graph.
        rule: What makes a pair a predicted link: "threshold" for its score, or "top-k" for being
            in either end's top k.
        threshold: The least score of a predicted link.
        directed: Whether a scored pair recommends its target to its source only.
        tolerance: The lowest and the highest DI that you accept.
        intersect: A column of the nodes, or several, to divide the groups by as well. None takes
            up to two columns with few values, and an empty list takes none.
        goal: The recommended repair must bring DI between this and its reciprocal.
        spare: What the recommended repair should cost least in: "auc", "consistency" or "links".
        recommend: Whether to search for a repair, which takes most of the time.
        name_people: Whether to list the most affected nodes, and leave ids in the notes.
        scheduler: The address of a Dask cluster to run on, in place of the local cores.
        **options: Any of the settings below, and these for reading your model's output.
        model_source, model_target, model_score, model_label, model_id: The columns that hold
            these, where they are not found by themselves.
        model_sheet, model_header, model_skip_rows, model_separator, model_decimal, model_encoding:
            As `sheet`, `header` and so on of `fairviz.load`, for the model's files.

    Returns:
        The findings, which can write their report.

    Raises:
        FairvizError: The input is unusable or ambiguous. The message names options as the command
            line does: `--model-score` is `model_score`.
    """
    given = {key: options.pop(key) for key in _MODEL_OPTIONS if key in options} | {
        "scores": scores, "embeddings": embeddings, "retrained": retrained, "rule": rule,
        "threshold": threshold, "directed": directed, "tolerance": tolerance,
        "intersect": intersect, "goal": goal, "spare": spare, "recommend": recommend,
        "name_people": name_people,
    }  # fmt: skip
    settings = settings_from("audit", options)
    loaded = load(graph, nodes=nodes, group=group)
    request = audit_request(loaded, settings, given)
    are_files = all(one is None or is_path(one) for one in (scores, embeddings, retrained))
    words = reading_words(graph, nodes, group) if are_files else None
    with open_runner(scheduler) as runner:
        found = findings_of(loaded, settings, request, runner.run)
        return Audit(for_handing_on(found, loaded, words, runner.run))
