"""Which methods are best on fairness and accuracy, and what the intervals let one say."""

from collections.abc import Mapping
from typing import NamedTuple, cast

from fairviz.comparison.methods import METHODS
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import Estimate

# Each method's metrics by its name. DI and AUC are defined in all of them.
Ranked = Mapping[str, Mapping[str, Estimate]]


class Shortfall(NamedTuple):
    """A metric's distance from its ideal: at the mean, and the least and most in the interval."""

    mean: float
    least: float
    most: float


def shortfalls(ranked: Ranked, metric: str) -> dict[str, Shortfall]:
    ideal, found = cast(float, METRICS[metric].ideal), {}
    for name, metrics in ranked.items():
        one = metrics[metric]
        mean, low, high = (cast(float, value) - ideal for value in (one.mean, one.low, one.high))
        found[name] = Shortfall(abs(mean), max(low, -high, 0), max(-low, high))
    return found


def non_dominated(ranked: Ranked) -> list[str]:
    """Those that no other matches on both means and beats on one."""
    unfair, wrong = shortfalls(ranked, "di"), shortfalls(ranked, "auc")
    points = {name: (unfair[name].mean, wrong[name].mean) for name in ranked}
    return [
        name
        for name, (x, y) in points.items()
        if not any(a <= x and b <= y and (a, b) != (x, y) for a, b in points.values())
    ]


def leaders(ranked: Ranked, metric: str) -> list[str]:
    """The method with the best mean, and then each whose interval does not lie wholly behind."""
    found = shortfalls(ranked, metric)
    order = sorted(found, key=lambda name: found[name].mean)
    return [name for name in order if found[name].least <= found[order[0]].most]


def verdict(ranked: Ranked, *, splits: int, chosen: int) -> tuple[str | None, str]:
    """The winner, if one is clearly ahead on both counts of all `chosen`, and the finding."""
    if len(ranked) < 2:
        return None, "A comparison needs at least two different methods with a DI and an AUC."
    if splits < 2:
        return None, "One split gives no intervals, so no winner can be named. Use more splits."
    fairest, sharpest = leaders(ranked, "di"), leaders(ranked, "auc")
    complete = len(ranked) == chosen
    scope = "" if complete else f"Of the {len(ranked)} methods with results, out of {chosen}: "
    if len(fairest) == 1 and fairest == sharpest:
        best = fairest[0]
        sentence = (
            f"{METHODS[best].title} {'wins' if complete else 'leads'}: it is both the fairest "
            f"({_figure(ranked, best, 'di')}) and the most accurate "
            f"({_figure(ranked, best, 'auc')}), and no other method's intervals reach its own."
        )
        return best if complete else None, scope + sentence
    sentences = [
        f"{scope}{'no' if scope else 'No'} method is clearly both fairest and most accurate.",
        _lead(ranked, fairest, "di", "fairest"),
        _lead(ranked, sharpest, "auc", "most accurate"),
    ]
    # A coin is perfectly fair, which is no reason to choose it.
    if len(fairest) == 1 and cast(float, ranked[fairest[0]]["auc"].low) <= 0.5:
        sentences.append("The fairest is not shown to predict links better than a coin.")
    return None, " ".join(sentences)


def _figure(ranked: Ranked, name: str, metric: str) -> str:
    return f"{METRICS[metric].term} {METRICS[metric].show(cast(float, ranked[name][metric].mean))}"


def _lead(ranked: Ranked, names: list[str], metric: str, best: str) -> str:
    *others, last = (METHODS[name].title for name in names)
    if not others:
        return f"{last} is the {best} ({_figure(ranked, names[0], metric)})."
    if len(names) == len(ranked) > 2:
        rivals = "any method"
    elif len(names) > 3:
        rivals = f"any of {len(names)} methods"
    else:
        rivals = f"{', '.join(others)} or {last}"
    return f"The {best} could be {rivals}: the intervals overlap."
