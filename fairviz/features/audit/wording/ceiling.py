"""The glass ceiling of a directed graph, in words and as rows."""

from fairviz.features.audit.glass_ceiling import Top
from fairviz.features.audit.models import Examined
from fairviz.features.audit.wording.numbers import names

_TENTH, _MOST_GROUPS = 0.1, 6
ABOUT = (
    "Each group's share of the nodes with the most followers, and of those that are suggested most "
    "often. With no ceiling, every share is near that in the group's last row. These shares have "
    "no intervals, and those of a few nodes move easily by chance."
)


def _tenth(model: Examined) -> Top | None:
    return next((top for top in model.ceiling[:-1] if top.share >= _TENTH and top.suggested), None)


def sentence(model: Examined, was: Examined | None = None) -> str | None:
    """About the group that most lacks places at the top; after a change, about the same one."""
    first = was or model
    if (top := _tenth(first)) is None:
        return None
    from scipy.stats import hypergeom  # slow to load, and only directed graphs need it

    everyone = first.ceiling[-1]

    def by_chance(name: str) -> float:
        size, got = everyone.suggested[name] * everyone.nodes, top.suggested[name] * top.nodes
        return float(hypergeom.cdf(round(got), everyone.nodes, round(size), top.nodes))

    name = min(top.suggested, key=by_chance)
    where = f"the most-suggested {top.share:.0%}"
    if was is not None:
        now = next((t.suggested.get(name) for t in model.ceiling if t.share == top.share), None)
        if now is None:
            return None
        return f"The group {names([name])} is then {now:.0%} of {where}."
    doubt = " That could be chance." if by_chance(name) > 0.01 / len(top.suggested) else ""
    return (
        f"The group {names([name])} is {everyone.suggested[name]:.0%} of those who could be "
        f"suggested, {top.followed[name]:.0%} of the most-followed {top.share:.0%}, and "
        f"{top.suggested[name]:.0%} of {where}.{doubt}"
    )


def rows(sides: list[tuple[str, Examined]]) -> list[list[str]]:
    """For the largest groups. Empty if none may be shown."""
    tops = sides[0][1].ceiling
    sizes = tops[-1].followed if tops else {}
    largest = sorted(sizes, key=lambda name: -sizes[name])[:_MOST_GROUPS]

    def suggested(model: Examined, share: float, name: str) -> str:
        value = next((t.suggested.get(name) for t in model.ceiling if t.share == share), None)
        return "not shown" if value is None else f"{value:.0%}"

    body = [
        [
            name,
            "all" if top.share == 1 else f"top {top.share:.0%}",
            f"{top.nodes:,}",
            f"{top.followed[name]:.0%}",
            *(suggested(one, top.share, name) for _, one in sides),
        ]
        for name in sizes
        if name in largest
        for top in tops
    ]
    titles = ["Suggested", "After the change"][: len(sides)]
    return [["Group", "Among", "Nodes", "Followed", *titles], *body] if body else []
