"""The settings of a repair."""

from dataclasses import dataclass, field
from numbers import Real

from fairviz.errors import FairvizError
from fairviz.transport.options import TransportOptions

MAX_LAMBDA = 1_000.0


@dataclass(frozen=True, kw_only=True)
class RepairSettings:
    """See `fairviz.repair` for what each one means."""

    lam: float = 0.0
    strength: float = 1.0
    floor: float = 0.25
    published_cut: bool = False
    two_sided: bool = False
    transport: TransportOptions = field(default_factory=TransportOptions)

    def __post_init__(self) -> None:
        for name, most in (("lam", MAX_LAMBDA), ("strength", 1.0), ("floor", 100.0)):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 <= float(value) <= most:
                raise FairvizError(f"{name} is {value!r}; give a number from 0 to {most:g}.")
            object.__setattr__(self, name, float(value) + 0.0)
        if self.published_cut and self.two_sided:
            raise FairvizError(
                "The published cut is defined for the one-sided repair only. "
                "Turn off either the published cut or two-sided repair."
            )
