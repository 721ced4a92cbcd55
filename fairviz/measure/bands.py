"""Who bears a fix: the fairness of each quarter of the lists, by their owners' number of links."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fairviz.criteria.bands import band_members
from fairviz.criteria.tally import unevenness
from fairviz.measure.examining import examine
from fairviz.measure.findings import Findings
from fairviz.measure.judge import TOLERANCE, Tolerance, Verdict, brief, judge
from fairviz.models.predictions import Predictions

NAMES = ("least linked", "second", "third", "best linked")
# The fewest that can show a gap at the groups' level. The bands' four tests then add up to 4%.
_SHUFFLES = 99


@dataclass(frozen=True, eq=False)
class Band:
    """An activity band. `links` are the fewest and the most that any of its `owners` has."""

    name: str
    owners: int
    links: tuple[int, int]
    findings: Findings

    @property
    def title(self) -> str:
        """To stand in a sentence."""
        return f"the {self.name} quarter"

    @property
    def parity(self) -> float | None:
        return self.findings.parity.mean

    @cached_property
    def verdict(self) -> Verdict:
        """Against the usual tolerance and goal."""
        return judge(self.findings)

    def is_outside(self, tolerance: Tolerance = TOLERANCE) -> bool:
        return judge(self.findings, tolerance).outcome == "outside"

    @property
    def across(self) -> tuple[float, float] | None:
        """The share of the suggestions that are from other groups, and the share that is due."""
        if self.findings.criterion.compares_items:
            return None
        return self.findings.tally.shares_across

    def to_dict(self) -> dict[str, Any]:
        given, due = self.across or (None, None)
        return {
            "band": self.name,
            "owners": self.owners,
            "links": list(self.links),
            "share_across": given,
            "due_share_across": due,
            **brief(self.findings),
        }


def activity_bands(lists: Predictions, whole: Findings) -> tuple[Band, ...]:
    """From the least linked up."""
    if len(lists.owners) < len(NAMES):
        return ()
    degrees = np.diff(lists.candidates.linked.indptr)
    parts, bands = replace(whole.partition, shown=()), []
    for name, owners in zip(NAMES, band_members(lists.candidates, lists.owners), strict=True):
        findings = examine(whole.criterion, lists.of_owners(owners), parts, shuffle_count=_SHUFFLES)
        # A band may well hold nobody of some group.
        findings = replace(findings, missing=(), sample_parity=whole.sample_parity)
        links = (int(degrees[owners[0]]), int(degrees[owners[-1]]))
        bands.append(Band(name, len(owners), links, findings))
    return tuple(bands)


def worst_band(bands: tuple[Band, ...], tolerance: Tolerance = TOLERANCE) -> Band | None:
    """The furthest from even, of those that are outside the tolerance if any is."""

    def badness(band: Band) -> tuple[bool, float]:
        return band.is_outside(tolerance), unevenness(band.parity or 0.0)

    return max(
        (one for one in bands if one.findings.parity.has_interval), key=badness, default=None
    )
