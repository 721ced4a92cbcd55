"""The settings of a repair."""

from dataclasses import dataclass
from functools import cached_property

from fairviz.errors import FairvizError
from fairviz.setting import about_owners, setting
from fairviz.transport.options import TransportOptions

MAX_LAMBDA = 1_000.0
AUTO = "auto"


@dataclass(frozen=True, kw_only=True)
class RepairSettings(TransportOptions):
    lam: float = setting(
        0.0,
        "λ: group (0) or individual fairness",
        about_owners(
            "At 0 the repair only makes the groups alike. A larger λ also keeps similar {owners} "
            "alike, and gives up some group fairness for it."
        ),
        within=(0, MAX_LAMBDA),
    )
    strength: float | str = setting(
        1.0,
        "Repair strength",
        "0 leaves the graph as it is and 1 repairs it fully. Automatic is the least strength at "
        "which λ = 0 makes the model's suggestions even, or 1 if none does; it is held as λ moves.",
        within=(0, 1),
        words=(AUTO,),
    )
    keep_even: bool = setting(
        False,
        "Keep the groups even as λ moves",
        "Finds the automatic strength afresh at each λ, which shows what λ buys at equal group "
        "fairness. The calibrated repair always does so.",
    )
    floor: float = setting(
        0.25,
        "Floor for added links",
        "A borrowed link is added only if it is at least this strong, as a share of the median "
        "link weight. At 0 all are kept: the groups then mix fully at every λ, and the graph gets "
        "far denser.",
        within=(0, 100),
    )
    published_cut: bool = setting(
        False,
        "The paper's cut, not the floor",
        "Keeps an unweighted link wherever the repaired value is at least 0.5. With unequal groups "
        "this deletes original links of the smaller one.",
    )
    two_sided: bool = setting(
        False,
        "Repair both ends of each link",
        "Two-sided repair hides the groups better, and adds many more links.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.keep_even:
            object.__setattr__(self, "strength", AUTO)
        if self.published_cut and self.two_sided:
            raise FairvizError(
                "The published cut is defined for the one-sided repair only. "
                "Turn off either the published cut or two-sided repair."
            )

    @cached_property
    def transport(self) -> TransportOptions:
        return self.only(TransportOptions)
