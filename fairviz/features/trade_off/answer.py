"""What a fix does to groups, like people and accuracy, in one sentence without the user's text."""

from dataclasses import replace

from fairviz.criteria.tally import is_even, unevenness
from fairviz.fixes.registry import FIXES
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.measure.agreement import NOTICEABLE_GAIN
from fairviz.measure.served_wording import against_tolerance
from fairviz.run.cautions import NOTICEABLE
from fairviz.run.measurement import Effect
from fairviz.run.settings import Settings

_HARMS = {
    "exposure": " a group loses exposure,",
    "served": " one group pays most for it,",
    "band": " at least one activity band is left outside the tolerance,",
}


def papers_repair(settings: Settings) -> Settings:
    return settings.under("repair")


def curve_settings(settings: Settings) -> Settings:
    """The chosen fix if it has a λ, and otherwise the paper's repair, to set it against."""
    if settings.fixer.uses_transport:
        return settings
    return replace(papers_repair(settings), lam=0.0, strength=AUTO)


def other_fixes(graph: Graph, settings: Settings) -> list[Settings]:
    """Those to set beside the curve: the chosen fix as it is, and the rest fitted at its λ."""
    along = curve_settings(settings)
    return [
        settings if fix is settings.fixer else replace(along, fix=name, strength=AUTO)
        for name, fix in FIXES.items()
        if fix is not along.fixer and not (fix.changes_nothing or fix.refusal(graph))
        if fix is settings.fixer or not fix.is_rival
    ]


def subject(settings: Settings) -> str:
    """The fix, as it is named within a sentence."""
    fix = settings.fixer
    name = "the repair" if fix.is_transport_alone else f"“{fix.title}”"
    chosen = [f"λ = {settings.lam:g}"] if settings.lam else []
    if settings.strength != AUTO:
        chosen.append(f"strength {settings.strength:g}")
    return f"{name} at {' and '.join(chosen)}" if fix.uses_transport and chosen else name


def _cost(effect: Effect) -> str:
    was, now = (side.estimates["recall_at_k"].mean for side in effect.sides)
    change = effect.after.lead_over(effect.before)
    if was is None or now is None or change.low is None or change.high is None:
        return "the cost in recall cannot be measured"
    figures = f"from {was:.2f} to {now:.2f}"
    is_noise = change.low <= 0 <= change.high
    if not was or abs(now / was - 1) < 0.005 or (is_noise and round(was, 2) == round(now, 2)):
        return f"recall stays at about {now:.2f}"
    if is_noise:
        return f"recall goes {figures}, which is within the noise of the test"
    more = "more" if now > was else "fewer"
    return f"the lists find {abs(now / was - 1):.0%} {more} of the real links (recall {figures})"


def _like_people(effect: Effect) -> str:
    was, now = (side.leading["agreement"].mean for side in effect.sides)
    if was is None or now is None:
        return "like people's lists cannot be compared"
    change = "grow apart" if now < was else "grow more alike"
    if abs(now - was) < NOTICEABLE_GAIN:
        change = "stay about as alike"
    return f"like people's lists {change} (agreement from {was:.2f} to {now:.2f})"


def _gain(effect: Effect, was: float, now: float) -> str:
    settings, served = effect.after.settings, effect.after.served
    fix, was_reached = subject(settings), effect.before.served.verdict.reached
    if served.verdict.reached:
        if was_reached:
            return f"suggestions reach the goal without a fix, and still do with {fix}"
        return f"{fix} reaches the goal of even suggestions"
    if was_reached:
        return f"suggestions reach the goal without a fix, and miss it with {fix}"
    if any(caution.kind == "overshoot" for caution in effect.cautions):
        return f"{fix} overshoots the goal of even suggestions"
    if is_even(now):
        return f"suggestions are even overall with {fix}, but miss the goal for some group"
    is_utmost = settings.fixer.is_transport_alone and settings.lam == 0 and served.strength == 1
    if is_utmost and not served.is_strength_found and now < 1:
        return "even suggestions are out of the repair's reach, at any strength"
    if unevenness(now) > NOTICEABLE * unevenness(was):
        return f"{fix} makes suggestions less even"
    if unevenness(was) > NOTICEABLE * unevenness(now):
        return f"{fix} goes part of the way to even suggestions"
    return f"{fix} leaves suggestions about as uneven as they were"


def answer(effect: Effect) -> str:
    before, after = (side.served for side in effect.sides)
    was, now, name = before.parity.mean, after.parity.mean, after.criterion.name
    if was is None or now is None:
        reason = (before if was is None else after).parity.reason
        return f"On this graph the fairness of suggestions cannot be measured: {reason}."
    tolerance = against_tolerance(after.verdict)
    is_idle = effect.after.settings.fixer.is_transport_alone and after.strength == 0
    if is_idle and (is_even(was) or was > 1):
        state = "go to other groups more than is due"
        if is_even(was):
            state = "reach the goal" if before.verdict.reached else "are even overall"
        misses = is_even(was) and not before.verdict.reached
        but = ", though they miss the goal for some group" if misses else ""
        means = {"agreement": effect.before.leading["agreement"].mean}
        means["recall"] = effect.before.leading["recall_at_k"].mean
        kept = ", ".join(f"{term} {mean:.2f}" for term, mean in means.items() if mean is not None)
        return (
            f"On this graph suggestions {state} without a fix ({name} {was:.2f}, {tolerance})"
            f"{but}, and at strength 0 the repair changes nothing for like people or for accuracy"
            f"{f' ({kept})' if kept else ''}."
        )
    harms = "".join(_HARMS.get(caution.kind, "") for caution in effect.cautions)
    groups = f"{_gain(effect, was, now)} ({name} from {was:.2f} to {now:.2f}, {tolerance})"
    return f"On this graph {groups},{harms} {_like_people(effect)}, and {_cost(effect)}."
