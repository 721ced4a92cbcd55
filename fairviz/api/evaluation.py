"""The results of `fairviz.evaluate` and `fairviz.sweep`."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from fairviz.api.result import Rows, as_html, as_text
from fairviz.errors import FairvizError
from fairviz.features.trade_off import summary
from fairviz.features.trade_off.whole_graph import WholeGraph
from fairviz.graph import Kind
from fairviz.measure.by_group import ByGroup
from fairviz.measure.intervals import Estimate
from fairviz.notes import TERMINAL, rendered
from fairviz.run.measurement import Effect
from fairviz.run.tables import split_table

if TYPE_CHECKING:
    import plotly.graph_objects as go

_STAGES = ("before", "after")


@dataclass(frozen=True, repr=False)
class Evaluation:
    """A model without a fix and with it. Get one from `fairviz.evaluate`.

    Fairness is judged on the served lists, whose figures are under `served` in `to_dict`.

    Attributes:
        lam: The λ of the repair.
        before, after: Each metric's estimate on the splits, by the metric's name.
        converged: Whether the solver did so on the whole graph and on every split.
        approximate: Whether nodes were matched within blocks only.
        groups: The figures by group on the splits, before and after; `to_dict` has them too.
        reached: Whether the served lists meet the goal after the fix.
        sampled: Whether the graph is so large that only a sample of a split's lists was measured.
        whole_graph: What `evaluate` adds for some kinds of graph and for limits; `to_dict` has it.
    """

    lam: float
    before: dict[str, Estimate]
    after: dict[str, Estimate]
    converged: bool
    approximate: bool
    groups: tuple[ByGroup, ByGroup]
    reached: bool = True
    sampled: bool = False
    whole_graph: WholeGraph | None = None
    # None only in one that a caller has made from the fields above.
    _effect: Effect | None = field(default=None, compare=False, kw_only=True)
    _kind: Kind = field(default=Kind.UNDIRECTED, compare=False, kw_only=True)

    @property
    def _measured(self) -> Effect:
        if self._effect is None:
            raise FairvizError("This evaluation holds only means. Get one from fairviz.evaluate.")
        return self._effect

    def to_dict(self) -> dict[str, Any]:
        """All the figures as plain data.

        Returns:
            `served` has the figures and the verdict of the served lists, `before` and `after`.
            The attributes follow by name, with each estimate as `{mean, low, high}`. `by_group`
            has each group's exposure and recall on the splits, and each ordered pair of groups'
            cell. `notes` has the warnings that go with the figures. From `evaluate`, a directed
            graph has `glass_ceiling` too, and a two-mode graph has `audiences`.
        """
        effect = self._effect
        return {
            "lam": self.lam,
            "served": effect
            and {"before": effect.before.served.to_dict(), "after": effect.after.served.to_dict()},
            "before": {name: figure.to_dict() for name, figure in self.before.items()},
            "after": {name: figure.to_dict() for name, figure in self.after.items()},
            "converged": self.converged,
            "approximate": self.approximate,
            "reached": self.reached,
            "sampled": self.sampled,
            "by_group": {"before": self.groups[0].to_dict(), "after": self.groups[1].to_dict()},
            **(deepcopy(self.whole_graph.record) if self.whole_graph else {}),
            "notes": rendered(summary.notes([effect]), TERMINAL) if effect else [],
        }

    def to_frame(self, *, per_split: bool = False) -> pd.DataFrame:
        """The figures as a table.

        Args:
            per_split: Whether to give each split's figures in place of their means.

        Returns:
            A row for each metric at each `stage`, "before" or "after", with `lam`, `metric`,
            `mean`, `low`, `high`, and the `reason` why a number is missing. The names of the
            served lists' metrics begin with "served_". With `per_split`, the columns are `lam`,
            `stage`, `split`, `metric`, `value` and `reason`.
        """
        if per_split:
            sides = zip(_STAGES, self._measured.sides, strict=True)
            return split_table(("lam", "stage"), {(self.lam, stage): one for stage, one in sides})
        estimates = [self.before, self.after]
        if self._effect:
            estimates = [side.all_estimates for side in self._effect.sides]
        rows = [
            (self.lam, stage, name, figure.mean, figure.low, figure.high, figure.reason or "")
            for stage, figures in zip(_STAGES, estimates, strict=True)
            for name, figure in figures.items()
        ]
        columns = ["lam", "stage", "metric", "mean", "low", "high", "reason"]
        return pd.DataFrame(rows, columns=columns)

    def plot(self) -> "go.Figure":
        """The served lists against the tolerance, without the fix and with it.

        Returns:
            The Plotly figure with which the Audit page opens.
        """
        from fairviz.features.plots.verdict import verdict_figure

        sides = self._measured.sides
        return verdict_figure({side.settings.fixer.title: side.served.findings for side in sides})

    def _summary(self) -> list[str | Rows]:
        sections = self.whole_graph.sections if self.whole_graph else ()
        added = (block for one in sections for block in (one.about, one.rows))
        papers = summary.papers_figures(self._measured)
        return [*summary.of_evaluation(self._measured, self._kind), *added, *papers]

    def _shown(self) -> list[str | Rows]:
        if self._effect is None:
            return [f"Evaluation(lam={self.lam}, before={self.before}, after={self.after})"]
        return [*self._summary(), *_noted([self._effect])]

    def __repr__(self) -> str:
        return as_text(self._shown())

    def _repr_html_(self) -> str:
        return as_html(self._shown())


def evaluation_of(effect: Effect, kind: Kind, whole_graph: WholeGraph | None = None) -> Evaluation:
    before, after = effect.sides
    return Evaluation(
        lam=effect.lam,
        before=before.estimates,
        after=after.estimates,
        converged=after.converged,
        approximate=after.approximate,
        groups=(before.groups, after.groups),
        reached=after.served.verdict.reached,
        sampled=after.sampled,
        whole_graph=whole_graph,
        _effect=effect,
        _kind=kind,
    )


def _noted(effects: Sequence[Effect]) -> list[str]:
    return ["Note: " + note for note in summary.notes(effects)]


class Sweep(list[Evaluation]):
    """A list of evaluations on the same splits, one for each λ. Get one from `fairviz.sweep`."""

    @property
    def _effects(self) -> list[Effect]:
        if not self:
            raise FairvizError("This sweep is empty. Give fairviz.sweep at least one λ in lams.")
        return [stop._measured for stop in self]

    def to_dict(self) -> dict[str, Any]:
        """All the figures as plain data.

        Returns:
            What `fairviz sweep --json` prints. The figures without a fix are given once, as
            `served_before` and `before`, and each of the `stops` has `served` and `after`.
        """
        first, stops = self._effects[0], [stop.to_dict() for stop in self]
        before = [stop.pop("before") for stop in stops]
        return {
            "served_before": first.before.served.to_dict(),
            "before": before[0],
            "stops": [stop | {"served": stop["served"]["after"]} for stop in stops],
            "settings": first.after.settings.to_dict(without=("lam",)),
        }

    def to_frame(self, *, per_split: bool = False) -> pd.DataFrame:
        """The evaluations' tables, one below the other.

        Args:
            per_split: Whether to give each split's figures in place of their means.

        Returns:
            The columns of `Evaluation.to_frame`.
        """
        tables = [stop.to_frame(per_split=per_split) for stop in self]
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()

    def plot(self, against: str = "recall_at_k") -> "go.Figure":
        """The served lists' group fairness along λ.

        Args:
            against: The metric on the other axis, "recall_at_k" or "agreement".

        Returns:
            A Plotly figure like those of the Trade-off page.
        """
        from fairviz.features.plots.trade_off import AGAINST, fairness_against

        if against not in list(AGAINST):
            raise FairvizError(f"against must be {' or '.join(map(repr, AGAINST))}.")
        effects = sorted(self._effects, key=lambda effect: effect.lam)
        before, after = effects[0].sides
        if (fix := after.settings.fixer).uses_transport:
            return fairness_against(against, before, [effect.after for effect in effects])
        return fairness_against(against, before, [], [] if fix.changes_nothing else [after])

    def _shown(self) -> list[str | Rows]:
        return [*summary.of_sweep(self._effects), *_noted(self._effects)] if self else ["[]"]

    def __repr__(self) -> str:
        return as_text(self._shown())

    def _repr_html_(self) -> str:
        return as_html(self._shown())
