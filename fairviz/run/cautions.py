"""What a reader of the figures should be told, the same on every page and in every command."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fairviz.criteria.tally import EVEN, is_even, unevenness
from fairviz.criteria.values import Undefined, Value
from fairviz.graph import Graph
from fairviz.measure.by_group import ByGroup
from fairviz.measure.intervals import Estimate, change, estimate
from fairviz.measure.judge import MOST_BY_LOT, TOLERANCE, judge
from fairviz.measure.served import Served
from fairviz.measure.served_wording import bands_outside, narrowed_groups, short_of_candidates
from fairviz.models.model import Model
from fairviz.models.registry import POPULARITY, PREDICTORS
from fairviz.notes import Note, Option
from fairviz.run.settings import Settings
from fairviz.wording import counted, quoted

# A smaller change in a ratio is not worth a warning.
NOTICEABLE = 1.05
_CLEARLY_MORE = 1.1
_SHARP_RISE, _FEWEST_MORE_LISTS = 1.25, 10
_MOST_OF_THE_CANDIDATES, _NEARLY_ALL = 0.5, 0.8


@dataclass(frozen=True)
class Caution:
    """`text` is plain text and may hold users' names. It belongs beside the figure `metric`.

    `better` is a model that the caution recommends. The text is a note, whose code is `kind`.
    """

    kind: str
    metric: str
    text: str
    better: Model | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", Note.of(self.text, code=self.kind))


def of_lists(settings: Settings, before: Served, after: Served) -> list[Caution]:
    """Whether a fix overshoots, does harm or falls short, and whether the lists rest on lots."""
    return [
        *direction(before.parity.mean, after.parity.mean, after),
        *_reversed(before, after),
        *_lost_exposure(before.groups, after.groups),
        *_bands(after),
        *load(before, after),
        *_lots(before, after),
        *no_choice(after),
        *unreached(settings, after),
        *of_rules(after),
        *of_features(settings, after),
    ]


def direction(was: float | None, now: float | None, lists: Served) -> list[Caution]:
    if was is None or now is None or is_even(now):
        return []
    is_worse, criterion = unevenness(now) > NOTICEABLE * unevenness(was), lists.criterion
    figures = f"The {criterion.term} is {now:.2f}, and {was:.2f} without a fix; 1 is even."
    if (was - 1) * (now - 1) < 0:
        favoured = "other groups" if now > 1 else "their owner's own group"
        further = ", and are further from even than with no fix" if is_worse else ""
        text = f"This overshoots: lists now favour {favoured}{further}. {figures}"
        return [Caution("overshoot", criterion.metric, text)]
    text = f"This is less fair than no fix. {figures}"
    return [Caution("worse", criterion.metric, text)] if is_worse else []


def _reversed(before: Served, after: Served) -> list[Caution]:
    """For people who got too little of a group of items and now get too much.

    The overlap cannot show this, as it has no direction.
    """

    def lean(side: ByGroup, cell: tuple[str, str]) -> float:
        own, overall = side.cells.get(cell), side.exposure[cell[1]].mean
        return own.mean / overall if own and own.mean is not None and overall else 1.0

    cells = after.groups.cells if after.criterion.compares_items else {}
    leans = ((lean(after.groups, cell), lean(before.groups, cell), cell) for cell in cells)
    if not (turned := [one for one in leans if one[1] < EVEN[0] and one[0] > EVEN[1]]):
        return []
    now, was, (owners, items) = max(turned)
    text = (
        f"This overshoots: {quoted(owners)} is now shown {quoted(items)} {now:.2f} times as often "
        f"as all people together, and {was:.2f} times without a fix."
    )
    return [Caution("overshoot", after.criterion.metric, text)]


def _lost_exposure(before: ByGroup, after: ByGroup) -> list[Caution]:
    losses = [
        (now.mean, was, name)
        for name, now in after.exposure.items()
        if now.mean is not None
        and (was := before.exposure[name].mean) is not None
        and now.mean < min(EVEN[0], was / NOTICEABLE)
    ]
    if not losses:
        return []
    share, earlier, name = min(losses)
    others = f" The same goes for {counted(len(losses) - 1, 'other group')}." if losses[1:] else ""
    text = (
        f"This costs the group {quoted(name)} its exposure: it gets {share:.0%} of the places due "
        f"to it, and {earlier:.0%} without a fix.{others}"
    )
    return [Caution("exposure", "least_exposure", text)]


def _bands(lists: Served) -> list[Caution]:
    """Unless they only repeat that all the lists are outside the tolerance, on the same side."""
    whole = lists.findings.parity
    is_repeated = TOLERANCE.excludes(whole) and all(
        band.is_outside() and band.findings.parity.is_low == whole.is_low for band in lists.bands
    )
    text = None if is_repeated else bands_outside(lists)
    return [Caution("band", lists.criterion.metric, text)] if text else []


def load(before: Served, after: Served) -> list[Caution]:
    was, now = before.most_load, after.most_load
    if now < max(_SHARP_RISE * was, was + _FEWEST_MORE_LISTS):
        return []
    text = (
        f"This raises the greatest load sharply: the most suggested then stands in {now:,} of the "
        f"{after.lists:,} lists, against {was:,} without a fix."
    )
    return [Caution("load", "most_load", text)]


def no_choice(lists: Served) -> list[Caution]:
    if (share := lists.places / lists.findings.tally.pairs.sum()) <= _MOST_OF_THE_CANDIDATES:
        return []
    worth = "mean nothing" if share >= _NEARLY_ALL else "say little"
    text = (
        f"The lists hold {share:.0%} of all their candidates, so they are bound to look even and "
        f"alike, and good figures {worth} about the model."
    )
    return [Caution("no choice", lists.criterion.metric, text)]


def _lots(before: Served, after: Served) -> list[Caution]:
    lots = [side.findings.share_by_lot for side in (before, after)]
    if max(lots) <= MOST_BY_LOT:
        return []
    unfixed, fixed = (f"{share:.0%}" for share in lots)
    without = f" ({unfixed} without a fix)" if fixed != unfixed else ""
    text = (
        f"Ties were settled by lot for {fixed} of the places{without}. Lots ignore the groups, so "
        "a figure that rests on them says little about the model."
    )
    return [Caution("lots", after.criterion.metric, text)]


def unreached(settings: Settings, lists: Served) -> list[Caution]:
    """For a fix that is fitted to the lists, and fell short."""
    fix, metric = settings.fixer, lists.criterion.metric
    if lists.verdict.reached or (lists.is_strength_found and not fix.aims_at_goal):
        return []
    is_low = (lists.worst_ratio or 0) < 1
    bound = f"at least {EVEN[0]:g}" if is_low else f"at most {EVEN[1]:.2f}"
    text = f"The fix does not reach the goal: {lists.shortfall}."
    columns = (replace(lists.findings, protected=()), *lists.findings.protected)
    is_missing = next((one.missing for one in columns if not judge(one).reached), ())
    if lists.worst_ratio is not None and not is_missing:
        text += f" The goal is {bound}."
    if not lists.is_strength_found:
        text += f" The search for a strength left a gap, and ended at {lists.strength:g}."
    if not (fix.needs_groups or lists.criterion.compares_items):
        reranker = "overall" if settings.protect else "each-list"
        text += f" If the groups are known when serving, try the fix {reranker}."
    return [Caution("unreached", metric, text)]


def of_rules(lists: Served) -> list[Caution]:
    """The verdict takes the rules as given, so what they do by themselves is said beside it."""
    if (narrowing := lists.narrowing) is None:
        return []
    text = Note.joined([narrowed_groups(lists), short_of_candidates(narrowing), *narrowing.notes])
    return [Caution("rules", lists.criterion.metric, text)] if text else []


def of_features(settings: Settings, lists: Served) -> list[Caution]:
    metric = lists.criterion.metric
    if settings.features and not settings.features_read:
        text = "{model} reads no features, so {features} has no effect. Only the blend reads them."
        text = Note(text, model=settings.model.title, features=Option("features"))
        return [Caution("unread", metric, text)]
    return [Caution("proxy", metric, Note.joined(lists.proxies))] if lists.proxies else []


def worse_served(before: ByGroup, after: ByGroup) -> list[Caution]:
    """For a fix whose cost in accuracy falls clearly on one group of people."""
    kept = {
        name: now.mean / was.mean
        for name, now in after.recall.items()
        if now.mean is not None and (was := before.recall[name]).mean
    }
    if len(kept) < 2:
        return []
    name, best = min(kept, key=kept.__getitem__), max(kept, key=kept.__getitem__)
    is_clear = (after.recall[name].high or 0) < (before.recall[name].low or 0)
    if not is_clear or kept[name] >= EVEN[0] * min(kept[best], 1):
        return []
    text = (
        f"The group {quoted(name)} pays most for this: its lists keep {kept[name]:.0%} of their "
        f"recall, and those of {quoted(best)} {kept[best]:.0%}."
    )
    return [Caution("served", "recall_ratio", text)]


def blind_spot(original: Mapping[str, Estimate]) -> list[Caution]:
    """For a model whose DI over all pairs looks fair only because it misses the segregation."""
    if "di" not in original:
        return []
    segregation, fairness = original["assortativity"].mean, original["di"].mean
    if segregation is None or segregation < 0.5 or not is_even(fairness, 0.8):
        return []
    text = (
        "The graph is strongly segregated, yet the paper's DI looks fair without a fix. That "
        "figure is taken over all pairs, and on a sparse graph most of those that the model passes "
        "can be noise, which ignores groups. Go by the DI of suggestions."
    )
    return [Caution("blind spot", "di", text)]


def rival_settings(graph: Graph, settings: Settings) -> list[Settings]:
    """The chosen model and then the others that are worth a try, each without a fix."""
    others = (one for one in PREDICTORS.values() if one is not settings.model)
    tried = [one for one in others if one.is_quick or one.is_worth_trying(graph)]
    unfixed = settings.unfixed
    return [unfixed, *(replace(unfixed, predictor=one.name) for one in tried)]


def predictor_cautions(chosen: Model, recalls: Mapping[Model, Sequence[Value]]) -> list[Caution]:
    """From each model's recall on the same splits, without a fix."""
    if any(isinstance(value, Undefined) for values in recalls.values() for value in values):
        return []
    means, notes = {model: estimate(values).mean or 0.0 for model, values in recalls.items()}, []

    def least_lead(ahead: Model, behind: Model) -> float:
        return change(recalls[behind], recalls[ahead]).low or 0.0

    best = max(means, key=means.__getitem__)
    is_ahead = means[best] > _CLEARLY_MORE * means[chosen] and least_lead(best, chosen) > 0
    if is_ahead and estimate(recalls[best]).reason is None:  # one random split has no interval
        text = (
            f"{best.title} finds clearly more of this graph's links: {means[best]:.0%} "
            f"against {means[chosen]:.0%} for {chosen.title}, both without a fix."
        )
        notes.append(Caution("predictor", "recall_at_k", text, best))
    if POPULARITY in means.keys() - {chosen} and least_lead(chosen, POPULARITY) <= 0:
        text = (
            f"{chosen.title} is not shown to do better than suggesting what is most popular to "
            f"all: {means[chosen]:.0%} of the links against {means[POPULARITY]:.0%}, without a fix."
        )
        if means[chosen] > _CLEARLY_MORE * means[POPULARITY]:
            text += " That lead is within the noise of the test."
        notes.append(Caution("popularity", "recall_at_k", text))
    return notes
