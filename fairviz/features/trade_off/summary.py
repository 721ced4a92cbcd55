"""An evaluation and a sweep as paragraphs and tables, for a terminal and for a notebook."""

from collections.abc import Iterator, Sequence

from fairviz.features.trade_off.like_people import gain_along
from fairviz.graph import Kind
from fairviz.measure import served_wording
from fairviz.measure.by_group import ByGroup, show_worst_cell
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import show_estimate
from fairviz.notes import Note, Option
from fairviz.run.holdout import tested_on
from fairviz.run.measurement import Effect, Measurement, notes_on
from fairviz.run.settings import GIVEN, RANDOM, Settings
from fairviz.wording import quoted

Rows = list[tuple[str, ...]]
# By the field of `ByGroup`: its term, the metric whose digits it has, and its ideal.
_OF_A_GROUP = {
    "exposure": ("exposure", "least_exposure", "1"),
    "recall": ("recall", "recall_at_k", "1"),
    "ndcg": ("NDCG", "ndcg_at_k", "1"),
    "distance_above_chance": ("distance above chance", "distance_above_chance", "0"),
}
_MOST_CELLS = 16
# The columns of a sweep that are taken on splits, where the graph has them.
_SWEPT = ("recall_at_k", "recall_ratio", "roughness", "di", "auc")


def notes(effects: Sequence[Effect]) -> list[str]:
    """The warnings that go with the figures."""
    if not any(one.lam and not one.after.settings.fixer.uses_transport for one in effects):
        return notes_on(effects)
    text = "λ has no effect with {chosen}. To vary it, set {fix} to repair or calibrated."
    chosen = Option("fix", effects[0].after.settings.fixer.name)
    return [Note(text, chosen=chosen, fix=Option("fix")), *notes_on(effects)]


def of_evaluation(effect: Effect, kind: Kind) -> list[str | Rows]:
    settings, served = effect.after.settings, effect.after.served
    sides, unfixed = {"no fix": effect.before}, None
    if not settings.fixer.changes_nothing:
        at = f", lam {settings.lam:g}" if settings.fixer.uses_transport else ""
        sides = {"before": effect.before, f"after {settings.fixer.name}{at}": effect.after}
        unfixed = effect.before.served
    metrics = [
        (
            metric.term,
            *(show_estimate(name, side.estimates[name]) for side in sides.values()),
            "" if metric.ideal is None else f"{metric.ideal:g}",
        )
        for name, metric in METRICS.items()
        if name in effect.after.estimates
    ]
    of_graphs = "Edges added" if kind.has_items else "Edges added and assortativity"
    apart = (
        " Splits measure accuracy, but their lists are not the served ones, since the held-out "
        f"links return as candidates. {of_graphs} are of the training graph, which lacks those."
    )
    apart = "" if settings.split == GIVEN else apart
    by_group = _by_group([side.groups for side in sides.values()], kind)
    return [
        served_wording.answer(served, unfixed),
        served_wording.rows({title: side.served for title, side in sides.items()}),
        f"The served lists are those that people get, made from the whole graph. "
        f"{served.criterion.goal} {served_wording.TOLERANCE_MEANS}",
        f"The next figures are {on_splits(settings)}.{apart}",
        [("On splits", *sides, "ideal"), *metrics, *by_group],
    ]


def on_splits(settings: Settings) -> str:
    """To follow "The figures are"."""
    if settings.splits > 1:
        return f"means over {tested_on(settings)}, with 95% intervals"
    if settings.split == RANDOM:
        return "taken on one split, and have no intervals"
    return f"taken on {tested_on(settings)}, with 95% intervals for accuracy"


def _by_group(sides: Sequence[ByGroup], kind: Kind) -> Iterator[tuple[str, ...]]:
    """Where links have a direction, those who get a list stand apart from those in one."""

    def row(field: str, name: str) -> tuple[str, ...]:
        term, metric, ideal = _OF_A_GROUP[field]
        figures = (show_estimate(metric, getattr(side, field)[name]) for side in sides)
        return (f"{term} of {quoted(name)}", *figures, ideal)

    blank, first = ("",) * (len(sides) + 2), sides[0]
    yield blank
    if kind.is_symmetric:
        yield from (row(field, name) for name in first.recall for field in ("exposure", "recall"))
    else:
        yield (f"Who is shown a list ({kind.words.owners})", *blank[1:])
        for field in ("recall", "ndcg", "distance_above_chance"):
            yield from (row(field, name) for name in getattr(first, field))
        if not first.exposure:
            return
        yield blank
        what = "What" if kind.has_items else "Who"
        yield (f"{what} is suggested ({kind.words.shown_plural})", *blank[1:])
        yield from (row("exposure", name) for name in first.exposure)
        for cell in first.cells if len(first.cells) <= _MOST_CELLS else ():
            figures = (show_estimate("least_exposure", side.cells[cell]) for side in sides)
            yield (f"exposure of {quoted(cell[1])} to {quoted(cell[0])}", *figures, "1")
    yield ("worst cell", *map(show_worst_cell, sides), "1")


def of_sweep(effects: Sequence[Effect]) -> list[str | Rows]:
    before, settings = effects[0].before, effects[0].after.settings
    criterion = before.served.criterion
    stops = [(f"{one.lam:g}", one.after) for one in effects]
    reaching = [lam for lam, after in stops if after.served.verdict.reached]
    where = f" at λ = {', '.join(reaching)}" if reaching else " at any of these λ"
    if not settings.fixer.uses_transport:
        stops, where = [("any", effects[0].after)], ""
    answer = f"Without a fix: {served_wording.answer(before.served)}"
    if not settings.fixer.changes_nothing:
        reaches = "reaches" if reaching else "does not reach"
        answer += f" The fix {settings.fixer.name} {reaches} the goal{where}."
    if gain := gain_along(effects):
        answer += f" {gain.text}"
    stops = [("original", before), *stops]
    served = [name for name in (criterion.metric, "least_exposure") if name in before.leading]
    split = [name for name in _SWEPT if name in before.estimates]

    def row(label: str, side: Measurement) -> tuple[str, ...]:
        verdict, estimates = side.served.verdict, side.leading
        return (
            label,
            *(show_estimate(name, estimates[name]) for name in served),
            *("reached" if verdict.reached else "missed", verdict.word),
            *(show_estimate(name, estimates[name]) for name in split),
        )

    first, last = ([METRICS[name].term for name in names] for names in (served, split))
    return [
        answer,
        [
            ("lam", *first, "goal", "tolerance", *last),
            *(row(*stop) for stop in stops),
        ],
        "The columns up to the tolerance are of the served lists, made from the whole graph. Those "
        f"from recall on are {on_splits(settings)}. {criterion.goal} "
        f"{served_wording.TOLERANCE_MEANS}",
        served_wording.like_people_rows("lam", [(label, side.served) for label, side in stops]),
    ]
