"""The setting that the slider moves under each fix, with its stops and its words."""

from dataclasses import dataclass, replace
from typing import Any

from fairviz.graph import Kind
from fairviz.run.settings import SETTINGS, STOPS, Settings


@dataclass(frozen=True)
class Scale:
    """`symbol` is what the page calls the `setting`. With no `stops` the fix has no slider."""

    setting: str
    symbol: str
    stops: tuple[float, ...]

    def value(self, settings: Settings) -> float:
        return float(getattr(settings, self.setting))

    def changes(self, value: float) -> dict[str, Any]:
        return {self.setting: value}

    def at(self, settings: Settings, value: float) -> Settings:
        return replace(settings, **self.changes(value))


LAMBDA = Scale("lam", "λ", STOPS)
EVENNESS = Scale("evenness", "evenness", tuple(step / 10 for step in range(11)))


def scale_of(settings: Settings) -> Scale:
    if settings.fixer.takes_limits:
        return EVENNESS
    return LAMBDA if settings.fixer.uses_transport else replace(LAMBDA, stops=())


def describe(settings: Settings, kind: Kind) -> dict[str, Any]:
    """For the browser. Each of the two `poles` is a name and what follows it if there is room."""
    scale, owners = scale_of(settings), kind.words.owners
    if scale is EVENNESS:
        is_free = settings.cap is None and settings.least is None
        own = "The model's own lists" if is_free else "The model's best within the load limits"
        # The goal for items is the overlap of the lists, which even exposure need not reach.
        even = "Even exposure" if kind.has_items else "Even lists"
        poles = [(own, ""), (even, ": each group gets its due")]
        about = (
            "At 0 the groups play no part, and at 1 each must get about the places that a lottery "
            "would give it. At 0.5 the lists must go half of the way there from the model's own. "
            "Limits on the load hold at every value."
        )
    else:
        poles = [
            ("Group fairness", ": make groups alike"),
            ("Individual fairness", f": keep similar {owners} alike"),
        ]
        about = (
            "At λ = 0 the repair only makes the groups alike. A larger λ also asks that similar "
            f"{owners} borrow similar links. That spreads each match thinly, so fewer borrowed "
            "links are strong enough to be kept, and the groups stay further apart."
        )
    return {
        "setting": scale.setting,
        "symbol": scale.symbol,
        "applies": bool(scale.stops),
        "range": SETTINGS[scale.setting].within,
        "poles": poles,
        "about": about,
    }
