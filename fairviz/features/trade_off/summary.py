"""An evaluation and a sweep as paragraphs and tables, for a terminal and for a notebook."""

from collections.abc import Iterable, Iterator, Sequence

from fairviz.criteria.tally import unevenness
from fairviz.features.trade_off.answer import answer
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
_FIGURE_MEANS = {
    "di_at_k": "DI is the rate of suggestions between groups over that within a group.",
    "overlap": "Overlap is how much the groups' suggestions have in common, against random groups.",
}
_MOST_CELLS = 16
# The columns of a sweep that are taken on splits, where the graph has them.
_SWEPT, _SWEPT_OF_PAPER = ("recall_at_k", "recall_ratio"), ("di", "auc", "roughness")
# The paper's measures and their variants, none of which is about the lists.
_OF_PAPER = (
    *("di", "di_held_out", "parity_difference", "ber", "consistency", "auc", "rb"),
    *("cost", "roughness"),
)


def notes(effects: Sequence[Effect]) -> list[str]:
    """The warnings that go with the figures."""
    if not any(one.lam and not one.after.settings.fixer.uses_transport for one in effects):
        return notes_on(effects)
    text = "λ has no effect with {chosen}. To vary it, set {fix} to repair or calibrated."
    chosen = Option("fix", effects[0].after.settings.fixer.name)
    return [Note(text, chosen=chosen, fix=Option("fix")), *notes_on(effects)]


def _sides(effect: Effect) -> dict[str, Measurement]:
    """By the titles of their columns."""
    fix, lam = effect.after.settings.fixer, effect.after.settings.lam
    if fix.changes_nothing:
        return {"no fix": effect.before}
    at = f", lam {lam:g}" if fix.uses_transport else ""
    return {"before": effect.before, f"after {fix.name}{at}": effect.after}


def _split_rows(effect: Effect, names: Iterable[str]) -> Rows:
    return [
        (
            METRICS[name].term,
            *(show_estimate(name, side.estimates[name]) for side in _sides(effect).values()),
            "" if (ideal := METRICS[name].ideal) is None else f"{ideal:g}",
        )
        for name in names
        if name in effect.after.estimates
    ]


def _lead(effect: Effect) -> str:
    """The Trade-off page's answer, which needs a fix to be about."""
    if not effect.after.settings.fixer.changes_nothing:
        return answer(effect)
    served = effect.before.served
    goal = served_wording.goal_answer(served)
    return f"Without a fix, the lists {goal}. {served_wording.answer(served)}"


def _how_to_read(side: Measurement) -> str:
    criterion = side.served.criterion
    cell = f" {served_wording.CELL_MEANS}" if side.served.groups.exposure else ""
    return (
        f"The served lists are those that people get from {side.settings.model.title}, made from "
        f"the whole graph. {_FIGURE_MEANS[criterion.metric]}{cell} Recall is the share of held-out "
        f"links that a list finds. {criterion.goal} {served_wording.TOLERANCE_MEANS}"
    )


def of_evaluation(effect: Effect, kind: Kind) -> list[str | Rows]:
    """The answer, the few figures behind it, and then all the others but the paper's."""
    settings, sides = effect.after.settings, _sides(effect)
    lists = {title: side.served for title, side in sides.items()}
    recall = (show_estimate("recall_at_k", one.estimates["recall_at_k"]) for one in sides.values())
    metrics = _split_rows(effect, (name for name in METRICS if name not in _OF_PAPER))
    of_graphs = "Edges added" if kind.has_items else "Edges added and assortativity"
    apart = (
        " Splits measure accuracy, but their lists are not the served ones, since the held-out "
        f"links return as candidates. {of_graphs} are of the training graph, which lacks those."
    )
    apart = "" if settings.split == GIVEN else apart
    by_group = _by_group([side.groups for side in sides.values()], kind)
    return [
        _lead(effect),
        [*served_wording.rows(lists), ("recall, on held-out links", *recall)],
        _how_to_read(effect.after),
        served_wording.detail_rows(lists),
        f"The next figures are {on_splits(settings)}.{apart}",
        [("On splits", *sides, "ideal"), *metrics, *by_group],
    ]


def papers_figures(effect: Effect) -> list[str | Rows]:
    return [
        "The paper's figures judge the scores of pairs, the embedding and the repair, and not the "
        "lists that people get. They are taken on the same splits.",
        [("The paper's figures", *_sides(effect), "ideal"), *_split_rows(effect, _OF_PAPER)],
    ]


def on_splits(settings: Settings) -> str:
    """To follow "The figures are"."""
    if settings.splits > 1:
        return f"means over {tested_on(settings)}, with 95% intervals"
    if settings.split == RANDOM:
        return "taken on one split, and have no intervals"
    return f"taken on {tested_on(settings)}"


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


def _sweep_lead(effects: Sequence[Effect]) -> str:
    """Where the goal is reached and at what recall, or else which λ comes nearest."""
    before, fix = effects[0].before, effects[0].after.settings.fixer
    if not fix.uses_transport:
        return _lead(effects[0])

    def recall(side: Measurement) -> float | None:
        return side.estimates["recall_at_k"].mean

    unfixed = f"Without a fix: {served_wording.answer(before.served)}"
    if reaching := [one for one in effects if one.after.served.verdict.reached]:
        lams = ", ".join(f"{one.lam:g}" for one in reaching)
        text = f"The fix {fix.name} reaches the goal of even suggestions at λ = {lams}."
        best = max(reaching, key=lambda one: recall(one.after) or 0)
        if (now := recall(best.after)) is not None and (was := recall(before)) is not None:
            most = f"highest of these at λ = {best.lam:g}, with " if len(reaching) > 1 else ""
            text += f" Recall is then {most}{now:.2f}, against {was:.2f} without a fix."
        return f"{text} {unfixed}"
    text = f"The fix {fix.name} does not reach the goal of even suggestions at any of these λ."
    parities = {one.lam: mean for one in effects if (mean := one.after.served.parity.mean)}
    if len(parities) > 1:
        lam = min(parities, key=lambda lam: unevenness(parities[lam]))
        name = before.served.criterion.name
        text += f" The {name} is nearest to even at λ = {lam:g}, where it is {parities[lam]:.2f}."
    return f"{text} {unfixed}"


def of_sweep(effects: Sequence[Effect]) -> list[str | Rows]:
    before, settings = effects[0].before, effects[0].after.settings
    criterion, lead = before.served.criterion, _sweep_lead(effects)
    stops = [(f"{one.lam:g}", one.after) for one in effects]
    if not settings.fixer.uses_transport:
        stops = [("any", effects[0].after)]
    if gain := gain_along(effects):
        lead += f" {gain.text}"
    stops = [("original", before), *stops]
    served = [name for name in (criterion.metric, "least_exposure") if name in before.leading]
    split = [name for name in _SWEPT if name in before.estimates]
    paper = [name for name in _SWEPT_OF_PAPER if name in before.estimates]

    def row(label: str, side: Measurement) -> tuple[str, ...]:
        verdict, estimates = side.served.verdict, side.leading
        return (
            label,
            *(show_estimate(name, estimates[name]) for name in served),
            *("reached" if verdict.reached else "missed", verdict.word),
            *(show_estimate(name, estimates[name]) for name in split),
        )

    papers_rows = [
        (
            label if side is before else f"lam {label}",
            *(show_estimate(name, side.estimates[name]) for name in paper),
        )
        for label, side in stops
    ]
    first, last = ([METRICS[name].term for name in names] for names in (served, split))
    return [
        lead,
        [
            ("lam", *first, "goal", "tolerance", *last),
            *(row(*stop) for stop in stops),
        ],
        "The columns up to the tolerance are of the served lists, made from the whole graph. Those "
        f"from recall on are {on_splits(settings)}. {criterion.goal} "
        f"{served_wording.TOLERANCE_MEANS}",
        served_wording.like_people_rows("lam", [(label, side.served) for label, side in stops]),
        [("The paper's figures, on splits", *(METRICS[name].term for name in paper)), *papers_rows],
    ]
