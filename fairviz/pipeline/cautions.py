"""What a reader of an evaluation should be told, the same on every page and in every command."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fairviz.evaluation.by_group import ByGroup
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import EVEN, distance, is_even
from fairviz.evaluation.values import Undefined
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores
from fairviz.prediction.registry import PREDICTORS
from fairviz.wording import counted, quoted

# A DI of lists of which more than this share went by lot says little about the model.
MOST_BY_LOT = 0.2
# A smaller change in a ratio is not worth a warning.
_NOTICEABLE = 1.05
_CLEARLY_MORE = 1.1


@dataclass(frozen=True)
class Caution:
    """`text` is plain text and may hold users' names. It belongs beside the figure `metric`."""

    kind: str
    metric: str
    text: str


def fairness_cautions(
    before: Mapping[str, Estimate],
    after: Mapping[str, Estimate],
    groups_before: ByGroup,
    groups_after: ByGroup,
) -> list[Caution]:
    """Whether a fix overshoots, is worse than none, costs a group its exposure, or rests on lot."""
    if "di_at_k" in after:
        fairness, term = "di_at_k", "DI"
        # Two even cells can differ by a fifth, and a fix that stops there has done what it should.
        is_settled = groups_after.is_even and distance(after[fairness].mean or 0) <= EVEN[1] ** 2
        found = [] if is_settled else _direction(before[fairness], after[fairness])
    else:
        fairness, term = "distance_above_chance", "distance"
        found = _further_apart(before[fairness], after[fairness])
        found += _reversed(groups_before, groups_after) + _worse_served(groups_before, groups_after)
    losses = [
        (now.mean, was.mean, name)
        for name, now in groups_after.exposure.items()
        if now.mean is not None
        and (was := groups_before.exposure[name]).mean is not None
        and now.mean < min(EVEN[0], was.mean / _NOTICEABLE)
        and (now.high or 0) < 1
    ]
    if losses:
        now_mean, was_mean, name = min(losses)
        others = f" The same goes for {counted(len(losses) - 1, 'other group')}." * (
            len(losses) > 1
        )
        text = (
            f"This costs the group {quoted(name)} its exposure: it gets {now_mean:.0%} of its "
            f"share of the suggestions, and {was_mean:.0%} without a fix.{others}"
        )
        found.append(Caution("exposure", "least_exposure", text))
    lots = [side["filled_by_lot"].mean or 0 for side in (before, after)]
    if max(lots) > MOST_BY_LOT:
        unfixed, fixed = (f"{share:.0%}" for share in lots)
        shares = f"{fixed} of the places" + f" ({unfixed} without a fix)" * (fixed != unfixed)
        text = (
            f"Ties were settled by lot for {shares}. Lots ignore the groups, so a {term} that "
            "rests on them says little about the model."
        )
        found.append(Caution("lots", fairness, text))
    return found


def _direction(before: Estimate, after: Estimate) -> list[Caution]:
    was, now = before.mean, after.mean
    if was is None or now is None or is_even(now) or (after.low or 0) <= 1 <= (after.high or 0):
        return []
    is_worse = distance(now) > _NOTICEABLE * distance(was)
    figures = f"The DI of suggestions is {now:.2f}, and {was:.2f} without a fix; 1 is even."
    if (was - 1) * (now - 1) < 0:
        favoured = "other groups" if now > 1 else "their owner's own group"
        further = ", and are further from even than with no fix" if is_worse else ""
        text = f"This overshoots: lists now favour {favoured}{further}. {figures}"
        return [Caution("overshoot", "di_at_k", text)]
    return [Caution("worse", "di_at_k", f"This is less fair than no fix. {figures}")] * is_worse


def _further_apart(before: Estimate, after: Estimate) -> list[Caution]:
    if before.mean is None or (after.low or 0) <= max(before.high or 0, 0):
        return []
    text = (
        f"This is less fair than no fix. The groups' suggestions are {after.mean:.3f} further "
        f"apart than chance, and {before.mean:.3f} without a fix."
    )
    return [Caution("worse", "distance_above_chance", text)]


def _reversed(before: ByGroup, after: ByGroup) -> list[Caution]:
    """For people who got too little of a group of items and now get too much.

    The distance cannot show this, as it has no direction.
    """

    def lean(side: ByGroup, cell: tuple[str, str]) -> float:
        own, overall = side.cells.get(cell), side.exposure[cell[1]].mean
        return own.mean / overall if own and own.mean is not None and overall else 1.0

    turned = [
        (lean(after, cell), lean(before, cell), cell)
        for cell in after.cells
        if lean(before, cell) < EVEN[0] and lean(after, cell) > EVEN[1]
    ]
    if not turned:
        return []
    now, was, (owners, items) = max(turned)
    text = (
        f"This overshoots: {quoted(owners)} is now shown {quoted(items)} {now:.2f} times as often "
        f"as all people together, and {was:.2f} times without a fix."
    )
    return [Caution("overshoot", "distance_above_chance", text)]


def _worse_served(before: ByGroup, after: ByGroup) -> list[Caution]:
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
    if segregation is None or fairness is None or segregation < 0.5 or not 0.8 <= fairness <= 1.25:
        return []
    text = (
        "The graph is strongly segregated, yet the paper's DI looks fair without a fix. That "
        "figure is taken over all pairs, and on a sparse graph most of those that the model passes "
        "can be noise, which ignores groups. Go by the DI of suggestions."
    )
    return [Caution("blind spot", "di", text)]


def rival_settings(settings: Settings) -> dict[str, Settings]:
    """The chosen predictor and the quick ones, each without a fix, for `predictor_cautions`."""
    names = (settings.predictor, *(name for name, one in PREDICTORS.items() if one.is_quick))
    return {name: replace(settings, predictor=name, fix="none") for name in names}


def predictor_cautions(chosen: str, scores: Mapping[str, Sequence[Scores]]) -> list[Caution]:
    """From each predictor's scores on the same splits. A better one is named in `kind`."""
    recalls = {name: [one.values["recall_at_k"] for one in found] for name, found in scores.items()}
    if any(isinstance(value, Undefined) for values in recalls.values() for value in values):
        return []
    means = {name: estimate(values).mean or 0.0 for name, values in recalls.items()}
    title, found = PREDICTORS[chosen].title, []

    def least_lead(ahead: str, behind: str) -> float:
        pairs = zip(recalls[ahead], recalls[behind], strict=True)
        return estimate([a - b for a, b in pairs]).low or 0.0  # type: ignore[operator]

    best = max(means, key=means.__getitem__)
    is_ahead = means[best] > _CLEARLY_MORE * means[chosen] and least_lead(best, chosen) > 0
    if is_ahead and len(recalls[best]) > 1:  # one split has no interval
        text = (
            f"{PREDICTORS[best].title} finds clearly more of this graph's links: {means[best]:.0%} "
            f"against {means[chosen]:.0%} for {title}, both without a fix."
        )
        found.append(Caution(f"predictor:{best}", "recall_at_k", text))
    if "popularity" in means.keys() - {chosen} and least_lead(chosen, "popularity") <= 0:
        text = (
            f"{title} is not shown to do better than suggesting what is most popular to all: "
            f"{means[chosen]:.0%} of the links against {means['popularity']:.0%}, without a fix."
        )
        if means[chosen] > _CLEARLY_MORE * means["popularity"]:
            text += " That lead is within the noise of the splits; more splits may confirm it."
        found.append(Caution("popularity", "recall_at_k", text))
    return found
