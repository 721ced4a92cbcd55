"""Rules on who may be suggested to whom, such as `target.level > source.level`."""

from fairviz.models.eligibility.rules import Eligibility, eligibility_of

__all__ = ["Eligibility", "eligibility_of"]
