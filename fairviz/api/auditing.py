"""`fairviz.audit`."""

from collections.abc import Iterable, Mapping, Sequence
from os import fspath
from typing import Any

from fairviz.api.arguments import is_path, number, reading_words, settings_from
from fairviz.api.audit_result import Audit
from fairviz.api.docstrings import with_settings
from fairviz.api.model_arguments import MODEL_OPTIONS, given_model
from fairviz.errors import FairvizError
from fairviz.features.audit.assembly import findings_of, for_handing_on
from fairviz.features.audit.baseline import Baseline, read_baseline
from fairviz.features.audit.request import LONGEST, Goal, Heading, Request
from fairviz.graph import Graph
from fairviz.io import ReadOptions
from fairviz.io.atomic import files_among
from fairviz.io.cleaning.grouping import as_columns
from fairviz.io.documents import open_path
from fairviz.io.model_objects import model_file
from fairviz.loading import load_planned
from fairviz.measure.judge import Tolerance
from fairviz.models.rule import Rule
from fairviz.models.scorer import THRESHOLD
from fairviz.notes import Note, Option
from fairviz.run.execution.runner import open_runner
from fairviz.run.holdout import suited
from fairviz.run.settings import Settings, fix_for


class _Default(float):
    """A default that can be told from the same number when it is given."""


_THRESHOLD = _Default(THRESHOLD)


def _columns(given: Any) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))


def _tolerance(ends: Any) -> Tolerance:
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise FairvizError(f"tolerance is {ends!r}; give two ends, such as (0.8, 1.25).") from None
    return Tolerance(number("tolerance", low), number("tolerance", high))


def _baseline(given: Any) -> Baseline:
    if is_path(given):
        document = open_path(fspath(given))
        return read_baseline(document.content, document.name)
    if isinstance(given, Audit | Mapping):
        return read_baseline(given.to_dict() if isinstance(given, Audit) else given)
    raise FairvizError(
        f"baseline is a {type(given).__name__}; give an earlier audit, its to_dict(), or the path "
        "of its JSON."
    )


def audit_request(graph: Graph, settings: Settings, given: dict[str, Any]) -> Request:
    """From the keywords of `audit`, which are also the command's options."""
    model, retrained, threshold = given_model(graph, settings, given), None, given["threshold"]
    if given["retrained"] is not None:
        if model is None:
            raise FairvizError(
                Note("{} needs {} or {} too.", *map(Option, ("retrained", "scores", "embeddings")))
            )
        name = "the retrained table"
        retrained = model_file(model.kind, given["retrained"], model.options, graph, name)
    is_given = threshold is not None and threshold is not _THRESHOLD
    return Request(
        model=model,
        retrained=retrained,
        baseline=None if given["baseline"] is None else _baseline(given["baseline"]),
        rule=Rule(
            name=given["rule"],
            threshold=number("threshold", threshold) if is_given else None,
            candidates=given["candidates"],
            directed=bool(given["directed"]),
        ),
        tolerance=_tolerance(given["tolerance"]),
        intersect=None if given["intersect"] is None else _columns(given["intersect"]),
        given=_columns(given["given"]),
        heading=Heading(**{name: given[name] or "" for name in LONGEST}),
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
    kind: str | None = None,
    items: Any = None,
    time: str | None = None,
    test: Any = None,
    scores: Any = None,
    embeddings: Any = None,
    retrained: Any = None,
    baseline: Any = None,
    rule: str = Rule.name,
    threshold: float = _THRESHOLD,
    directed: bool = Rule.directed,
    candidates: str = Rule.candidates,
    tolerance: Sequence[float] = (Tolerance.low, Tolerance.high),
    intersect: str | Iterable[str] | None = None,
    given: str | Iterable[str] | None = None,
    goal: float = Goal.di,
    spare: str = Goal.spare,
    recommend: bool = Request.recommend,
    name_people: bool = Request.name_people,
    title: str = "",
    author: str = "",
    purpose: str = "",
    scheduler: str | None = None,
    **options: Any,
) -> Audit:
    """Audit link prediction on a graph and recommend a fix, as `fairviz audit` does.

    With `scores` or `embeddings` it is your model's output that is audited. Otherwise it is the
    `predictor`, without and with the `fix`. Either may be a name or an object of your own.

    >>> import fairviz
    >>> fairviz.audit("workplace", fix="none", recommend=False).outcome
    'inconclusive'

    Args:
        graph: A `Graph`, or anything that `fairviz.load` reads.
        nodes, group, kind, items, time: As for `fairviz.load`.
        test: Your own held-out links, in any form of edges that `fairviz.load` reads.
        scores: Your model's scored pairs: a file, or a data frame, array or iterable whose rows
            hold source, target, score and perhaps label; a mapping or series from pair to score;
            or an (N, N) array in the order of `graph.ids`, for a two-mode graph of people by items.
        embeddings: Your model's node vectors: a file, a data frame with the ids as its index or in
            a column, a mapping from id to vector, or an (N, d) array in the order of `graph.ids`.
        retrained: The same kind of output, after retraining on the repaired graph.
        baseline: An earlier audit of the same groups by the same rule, its `to_dict()`, or the path
            of its JSON. The result then says whether fairness is clearly worse or better.
        rule: What counts as a suggestion: "top-k" for being among a node's best, "threshold" for a
            score that reaches it, or "listed" for every row of `scores`. "auto" takes "listed" for
            ranks and lists, and "threshold" if one is given, or for probabilities of all pairs or
            of random ones that 0.5 divides. Otherwise it takes "top-k".
        threshold: The least score of a suggestion.
        directed: Whether a scored pair recommends its target to its source only.
        candidates: "file" if `scores` holds exactly the pairs that may be suggested. With "graph"
            they are all that have no link.
        tolerance: The lowest and the highest DI, or with items the overlap, that you accept.
        intersect: A column of the nodes, or several, to divide the groups by as well. None takes
            up to two that describe people in a few words, and an empty list takes none.
        given: A column, or several in turn, for DI among pairs that are alike in it.
        goal: The recommended fix must bring every ratio between this and its reciprocal.
        spare: What it should cost least in: "recall", "auc", "consistency" or "links".
        recommend: Whether to search for a fix, which takes most of the time.
        name_people: Whether to list the most affected nodes, and withhold no id or small group.
        title, author, purpose: For the report's heading; the last is what the system is for.
        scheduler: The address of a Dask cluster to run on, in place of the local cores.
        **options: Any of the settings below, and these for reading your model's output.
        model_source, model_target, model_score, model_label, model_id: The columns that hold
            these, where they are not found by themselves.
        model_rank, model_count: The columns with a pair's place, and how often it was shown.
        model_only, model_loose_ids: As `only` and `loose_ids` of `fairviz.load`.
        model_form, model_id_offset: What the scores are, and a number to add to the model's ids,
            where the file leaves that in doubt.
        model_sheet, model_header, model_skip_rows, model_separator, model_decimal, model_encoding:
            As `sheet`, `header` and so on of `fairviz.load`, for the model's files.

    Returns:
        The findings, which can write their report.

    Raises:
        FairvizError: The input is unusable or ambiguous.
    """
    asked = {key: options.pop(key) for key in MODEL_OPTIONS if key in options} | {
        "scores": scores, "embeddings": embeddings, "retrained": retrained, "rule": rule,
        "threshold": threshold, "directed": directed, "tolerance": tolerance,
        "intersect": intersect, "goal": goal, "spare": spare, "recommend": recommend,
        "name_people": name_people, "given": given, "title": title, "author": author,
        "purpose": purpose, "candidates": candidates, "baseline": baseline,
    }  # fmt: skip
    options.setdefault("fix", fix_for(options, Settings.fix, is_audit=True))
    settings = settings_from("audit", options)
    loaded, plan = load_planned(
        graph, nodes, ReadOptions(group=as_columns(group), kind=kind, time=time), items, test
    )
    settings = suited(loaded, settings)
    request = audit_request(loaded, settings, asked)
    are_files = all(
        one is None or is_path(one) for one in (scores, embeddings, retrained, baseline)
    )
    words = (
        reading_words(graph, nodes, plan.options, items, test)
        if are_files and not settings.runs_in_caller
        else None
    )
    with open_runner(scheduler, in_caller=settings.runs_in_caller) as runner:
        findings = findings_of(loaded, settings, request, runner.run)
        files = files_among({"scores": scores, "embeddings": embeddings, "retrained": retrained})
        return Audit(
            for_handing_on(findings, loaded, words, runner.run), {**loaded._files, **files}
        )
