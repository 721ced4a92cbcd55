"""What λ buys for like people while the groups are kept even. It holds no text of the user's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fairviz.criteria.tally import is_even
from fairviz.criteria.values import Undefined
from fairviz.fixes.settings import AUTO
from fairviz.measure.agreement import NOTICEABLE_GAIN
from fairviz.measure.served import Served
from fairviz.run.cautions import no_choice
from fairviz.run.measurement import Effect
from fairviz.run.settings import Settings


@dataclass(frozen=True)
class Gain:
    """`text` says it all. `best` is the λ that buys most, if any buys something.

    `lost_at` is the least λ from which the groups are not even at any stop.
    """

    text: str
    best: float | None = None
    lost_at: float | None = None


def is_refitted(settings: Settings) -> bool:
    """Whether the fix is fitted afresh at each λ, so that λ can be judged at equal fairness."""
    fix = settings.fixer
    is_fitted = settings.keep_even or (fix.aims_at_goal and settings.strength == AUTO)
    return fix.uses_transport and is_fitted


def gain_along(curve: Sequence[Effect]) -> Gain | None:
    """None for a single λ, or for a fix that is not refitted."""
    stops = {stop.lam: stop.after.served for stop in curve}
    if len(stops) < 2 or not is_refitted(curve[0].after.settings):
        return None
    return what_lambda_buys(curve[0].before.served, stops)


def what_lambda_buys(unfixed: Served, stops: Mapping[float, Served]) -> Gain:
    """`stops` are the served lists at each λ, of a fix that was fitted afresh at each."""
    if no_choice(unfixed):
        return Gain("What λ buys cannot be judged on lists that leave so little choice.")
    if isinstance(own := unfixed.agreement, Undefined):
        return Gain(f"What λ buys cannot be measured on this graph, since {own.reason}.")
    name, lams = unfixed.criterion.name, sorted(stops)
    held = {
        lam: value
        for lam in lams
        if is_even(stops[lam].parity.mean)
        and not isinstance(value := stops[lam].agreement, Undefined)
    }
    if not held:
        return Gain(f"The {name} is not even at any λ, so λ cannot be judged at equal {name}.")
    if all(stops[lam].strength == 0 for lam in held):
        return Gain(f"λ buys nothing on this graph: the {name} is even without any repair.")
    first, best = min(held), max(held, key=held.__getitem__)
    # The least λ that gets nearly all of the gain.
    best = min(lam for lam in held if held[lam] >= held[best] - NOTICEABLE_GAIN / 4)
    lost_at = next((lam for lam in lams if lam > max(held)), None)
    limit = f"Parity holds up to λ = {lams[-1]:g}, the last stop."
    if lost_at is not None:
        limit = f"From λ = {lost_at:g} on, parity can no longer be held."
    if gaps := [f"{lam:g}" for lam in lams if lam < max(held) and lam not in held]:
        limit += f" It is missed at λ = {', '.join(gaps)}{'' if lost_at is None else ' too'}."
    if held[best] - held[first] < NOTICEABLE_GAIN:
        text = (
            f"λ buys nothing on this graph: with the {name} even, agreement is {held[first]:.2f} "
            f"at λ = {first:g} and at most {max(held.values()):.2f} at any λ"
        )
        return Gain(f"{text} ({own:.2f} without a fix). {limit}", None, lost_at)
    text = (
        f"With the {name} even, λ takes agreement from {held[first]:.2f} at λ = {first:g} to "
        f"{held[best]:.2f} at λ = {best:g}"
    )
    return Gain(f"{text} ({own:.2f} without a fix). {limit}", best, lost_at)
