"""What a fix buys and what it costs, in one sentence. It holds no text of the user's."""

from collections.abc import Sequence
from dataclasses import replace

from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import distance, is_even
from fairviz.evaluation.values import Undefined
from fairviz.mitigation.registry import FIXES
from fairviz.mitigation.settings import AUTO
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores
from fairviz.pipeline.sweep import Evaluation, cautions_of

# An interval that holds 1 and reaches further from it than this cannot tell even from uneven.
_VAGUE = 1.5
_NOTICEABLE = 1.05


def curve_settings(settings: Settings) -> Settings:
    """The chosen fix if it has a λ, and otherwise the paper's repair, to set it against."""
    if FIXES[settings.fix].uses_transport:
        return settings
    return replace(settings, fix="repair", lam=0.0, strength=AUTO)


def subject(settings: Settings) -> str:
    """The fix, as it is named within a sentence."""
    fix = FIXES[settings.fix]
    name = "the repair" if settings.fix == "repair" else f"“{fix.title}”"
    chosen = [f"λ = {settings.lam:g}"] * (settings.lam != 0)
    if settings.strength != AUTO:
        chosen.append(f"strength {settings.strength:g}")
    return name + f" at {' and '.join(chosen)}" * bool(fix.uses_transport and chosen)


def recall_change(before: Sequence[Scores], after: Sequence[Scores]) -> Estimate:
    """Split by split, since the splits differ far more than the two sides do."""
    pairs = zip(*([one.values["recall_at_k"] for one in s] for s in (before, after)), strict=True)
    return estimate(
        [
            a if isinstance(a, Undefined) else b if isinstance(b, Undefined) else b - a
            for a, b in pairs
        ]
    )


def _cost(found: Evaluation, change: Estimate) -> str:
    was, now = found.before["recall_at_k"].mean, found.after["recall_at_k"].mean
    if was is None or now is None or change.low is None or change.high is None:
        return "the cost in recall cannot be measured"
    figures = f"from {was:.2f} to {now:.2f}"
    is_noise = change.low <= 0 <= change.high
    if not was or abs(now / was - 1) < 0.005 or (is_noise and round(was, 2) == round(now, 2)):
        return f"recall stays at about {now:.2f}"
    if is_noise:
        return f"recall goes {figures}, which is within the noise of the splits"
    more = "more" if now > was else "fewer"
    return f"the lists find {abs(now / was - 1):.0%} {more} of the real links (recall {figures})"


def _is_vague(di: Estimate) -> bool:
    low, high = di.low or 0, di.high or 0
    is_wide = max(distance(low), distance(high)) > _VAGUE
    return low <= 1 <= high and (is_wide or not is_even(di.mean or 0))


def _outcome(found: Evaluation, settings: Settings, was: float, now: float) -> str:
    fix = subject(settings)
    if _is_vague(found.after["di_at_k"]):
        return f"the splits differ too much to tell whether {fix} makes suggestions even"
    if is_even(now):
        but = ", though not for every pair of groups" * (found.groups[1].is_even is False)
        if is_even(was):
            return f"suggestions are even without a fix, and stay so with {fix}{but}"
        return f"{fix} makes suggestions even{' overall' * bool(but)}{but}"
    if is_even(was):
        return f"suggestions are even without a fix, and {fix} makes them uneven"
    is_repair = settings.fix == "repair"
    strength = found.after["strength"].mean
    if (was - 1) * (now - 1) < 0:
        return f"{fix} overshoots parity"
    if is_repair and now < 1 and strength == 1 and settings.lam == 0 and not found.reached:
        return "parity is out of the repair's reach, even at full strength"
    if distance(now) > _NOTICEABLE * distance(was):
        return f"{fix} makes suggestions less even"
    if distance(was) > _NOTICEABLE * distance(now):
        return f"{fix} goes part of the way to even suggestions"
    return f"{fix} leaves suggestions about as uneven as they were"


def answer(found: Evaluation, settings: Settings, change: Estimate) -> str:
    """`found` is the evaluation at `settings`, and `change` its `recall_change`."""
    before, after = found.before["di_at_k"], found.after["di_at_k"]
    if before.mean is None or after.mean is None:
        reason = (before if before.mean is None else after).reason
        return f"On this graph the fairness of suggestions cannot be measured: {reason}."
    was, now = before.mean, after.mean
    is_idle = settings.fix == "repair" and found.after["strength"].mean == 0
    if is_idle and was > 1 and not is_even(was):
        return (
            f"On this graph suggestions favour other groups without a fix (DI {was:.2f}). The "
            "repair only adds links between groups, and at strength 0 it changes nothing."
        )
    if is_idle and is_even(was):
        but = ", though not for every pair of groups" * (found.groups[0].is_even is False)
        return (
            f"On this graph suggestions are even without a fix (DI {was:.2f}){but}, so the repair "
            "changes nothing and costs nothing."
        )
    outcome, cost = _outcome(found, settings, was, now), _cost(found, change)
    harm = " a group loses exposure," * any(one.kind == "exposure" for one in cautions_of(found))
    return f"On this graph {outcome} (DI from {was:.2f} to {now:.2f}),{harm} and {cost}."
