"""An audit's numbers as text, the same on the page, in the terminal and in the report."""

from collections.abc import Callable, Iterable, Sequence

from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import TOO_FEW

# Each has a sign of its own, so that no meaning rests on colour.
OUTCOMES = {
    "within": "✓ within",
    "outside": "✕ outside",
    "inconclusive": "? inconclusive",
    "no verdict": "– no verdict",
}


def percent(share: float) -> str:
    """With enough digits to tell small rates apart."""
    return f"{share:.{2 if 0 < share < 0.01 else 1}%}"


def points(gap: float) -> str:
    """A difference between rates, in percentage points."""
    return signed(100 * gap, 2 if abs(gap) < 0.001 else 1)


def signed(change: float, digits: int = 3) -> str:
    rounded = round(change, digits)
    return f"{rounded:+.{digits}f}".replace("-", "−") if rounded else f"{0:.{digits}f}"


def ratio(value: float, limits: Iterable[float] = ()) -> str:
    """Two decimals, or more where rounding would put the value on one of the limits."""
    if value >= 100:
        return f"{value:,.0f}"
    marks = [limit for limit in limits if limit != value]
    digits = next((d for d in (2, 3) if round(value, d) not in marks), 4)
    return f"{value:.{digits}f}"


def span(figure: Estimate, show: Callable[[float], str] = ratio) -> str:
    """The interval alone, or why there is none."""
    if figure.low is None:
        return figure.reason or TOO_FEW
    if figure.high is None:
        return f"at least {show(figure.low)}"
    return f"{show(figure.low)} to {show(figure.high)}"


def with_span(figure: Estimate, show: Callable[[float], str] = ratio) -> str:
    """As "0.82 (0.79 to 0.85)". A figure that has no interval is not shown."""
    if figure.mean is None or figure.low is None:
        return span(figure, show)
    return f"{show(figure.mean)} ({span(figure, show)})"


def whole_percent(share: float) -> str:
    return percent(share) if 0 < share < 0.01 else f"{share:.0%}"


def out_of(share: float, even: float) -> int:
    """10, 100 or 1,000: the least in which two shares read as whole numbers without misleading."""
    for base in (10, 100):
        one, other = round(share * base), round(even * base)
        if not (0 < other < base and (0 < one < base or share in (0, 1))):
            continue
        if base == 10 and one == other and abs(share - even) > 0.015:
            continue
        # The page also gives both in percent, beside which "4 of 10" for 45% reads as a mistake.
        if base == 10 and max(abs(one / 10 - share), abs(other / 10 - even)) > 0.025:
            continue
        # Both the part and the rest must keep their proportions, to within a tenth.
        kept = [
            (one / other, share / even),
            ((base - one) / (base - other), (1 - share) / (1 - even)),
        ]
        if base == 100 or all(abs(shown - true) <= 0.1 * true for shown, true in kept):
            return base
    return 1_000


def names(values: Sequence[str], most: int = 3) -> str:
    """As “a”, “b” and 4 more."""
    parts = [f"“{shortened(value, 40)}”" for value in values[:most]]
    if len(values) > most:
        parts.append(f"{len(values) - most} more")
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def shortened(name: str, most: int) -> str:
    """Cut in the middle, since subgroups differ at their ends."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-((most - 1) // 2) :]}"
