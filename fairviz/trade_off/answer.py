"""What a fix buys and what it costs, in one sentence. It holds no text of the user's."""

from collections.abc import Sequence
from dataclasses import replace

from fairviz.criteria.values import Undefined
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import is_even
from fairviz.evaluation.yardstick import worst_ratio, yardstick_of
from fairviz.mitigation.registry import FIXES
from fairviz.mitigation.settings import AUTO
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores
from fairviz.pipeline.sweep import Evaluation, cautions_of

_HARMS = {"exposure": " a group loses exposure,", "served": " one group pays most for it,"}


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


def _but(found: Evaluation, side: int) -> str:
    """What "even" alone would overstate, before the fix (0) or after it (1)."""
    stage, groups = (found.before, found.after)[side], found.groups[side]
    yardstick = yardstick_of(stage)
    if yardstick.leaves_a_group(stage, groups):
        return f", though not for every {'pair of groups' if yardstick.is_ratio else 'group'}"
    if not yardstick.is_ratio and (worst := worst_ratio(groups)) and not is_even(worst.mean):
        return ", though not for every group of items"
    return ""


def _outcome(found: Evaluation, settings: Settings, was: float, now: float) -> str:
    fix, yardstick = subject(settings), yardstick_of(found.before)
    was_even = yardstick.is_even(found.before)
    if yardstick.is_vague(found.after):
        noisy = "the splits differ too much" if yardstick.is_ratio else "there is too much noise"
        return f"{noisy} to tell whether {fix} makes suggestions even"
    if yardstick.is_even(found.after):
        but = _but(found, 1)
        if was_even:
            return f"suggestions are even without a fix, and stay so with {fix}{but}"
        return f"{fix} makes suggestions even{' overall' * bool(but)}{but}"
    if was_even:
        return f"suggestions are even without a fix, and {fix} makes them uneven"
    # A distance has no direction, so only the groups of items can show that it went too far.
    is_reversed = any(one.kind == "overshoot" for one in cautions_of(found))
    if is_reversed or yardstick.offset(was) * yardstick.offset(now) < 0:
        return f"{fix} overshoots parity"
    is_utmost = settings.fix == "repair" and settings.lam == 0 and found.after["strength"].mean == 1
    if is_utmost and not found.reached and (now < 1 or not yardstick.is_ratio):
        return "parity is out of the repair's reach, even at full strength"
    if yardstick.is_further(now, was, found.after):
        return f"{fix} makes suggestions less even"
    if yardstick.is_further(was, now, found.after):
        return f"{fix} goes part of the way to even suggestions"
    return f"{fix} leaves suggestions about as uneven as they were"


def answer(found: Evaluation, settings: Settings, change: Estimate) -> str:
    """`found` is the evaluation at `settings`, and `change` its `recall_change`."""
    yardstick = yardstick_of(found.before)
    before, after = found.before[yardstick.metric], found.after[yardstick.metric]
    if before.mean is None or after.mean is None:
        reason = (before if before.mean is None else after).reason
        return f"On this graph the fairness of suggestions cannot be measured: {reason}."
    was, now, show = before.mean, after.mean, yardstick.show
    is_idle = settings.fix == "repair" and found.after["strength"].mean == 0
    was_even = yardstick.is_even(found.before)
    figure = f"{yardstick.name} {show(was)}"
    if is_idle and yardstick.is_vague(found.before):
        return (
            "On this graph there is too much noise to tell whether suggestions are even "
            f"({figure}), and at strength 0 the repair changes nothing."
        )
    if is_idle and yardstick.is_ratio and was > 1 and not was_even:
        return (
            f"On this graph suggestions favour other groups without a fix ({figure} over all "
            "lists). The repair only adds links between groups, and at strength 0 it changes "
            "nothing."
        )
    if is_idle and was_even:
        return (
            f"On this graph suggestions are even without a fix ({figure}){_but(found, 0)}, so the "
            "repair changes nothing and costs nothing."
        )
    outcome, cost = _outcome(found, settings, was, now), _cost(found, change)
    harms = "".join(_HARMS.get(one.kind, "") for one in cautions_of(found))
    figures = f"{yardstick.name} from {show(was)} to {show(now)}"
    return f"On this graph {outcome} ({figures}),{harms} and {cost}."
