"""The result of `fairviz.audit`."""

from collections.abc import Iterator, Mapping
from math import nan
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from fairviz.api.result import Result
from fairviz.criteria.values import Undefined, Value
from fairviz.errors import FairvizError
from fairviz.features.audit import assembly
from fairviz.features.audit.baseline_figure import change_figure
from fairviz.features.audit.record import audit_record
from fairviz.features.audit.report import check_report_name, report_html
from fairviz.features.audit.wording.cautions import all_cautions
from fairviz.features.audit.wording.details import summary_parts
from fairviz.features.audit.wording.tables import findings_by_side
from fairviz.features.plots.verdict import verdict_figure
from fairviz.io.atomic import protecting, write_atomically
from fairviz.notes import Note

if TYPE_CHECKING:
    import plotly.graph_objects as go

_OVERALL = (
    "parity_difference", "tpr_gap", "distance_above_chance", "list_distance", "chance_distance",
    "auc", "recall_at_k", "ndcg_at_k",
)  # fmt: skip
_NUMBERS = ["mean", "low", "high"]
_COLUMNS = ["stage", "metric", "by", "group", "other_group", *_NUMBERS, "outcome", "reason"]


def _overall(model: dict[str, Any], key: str) -> Iterator[dict[str, Any]]:
    yield {"metric": key, **model[key], "outcome": model["outcome"]}
    for name in _OVERALL:
        if (figure := model.get(name)) is not None:
            yield {"metric": name, **(figure if isinstance(figure, dict) else {"mean": figure})}
    for one in model["given"]:
        yield {"metric": f"{key}_given", "by": one["column"], **one[key]}
    for one in model.get("item_groups", ()):
        yield {"metric": "exposure", "other_group": one["name"], **one["exposure"]}


def _by_group(division: dict[str, Any], key: str) -> Iterator[dict[str, Any]]:
    for one in division["groups"]:
        yield {
            "metric": f"group_{key}",
            "group": one["name"],
            **one[key],
            "outcome": one["outcome"],
        }
        if "top_k" in one:
            yield {"metric": "top_k_share", "group": one["name"], **one["top_k"]["ratio"]}
        for name in ("recall", "ndcg") if "recall" in one else ():
            yield {"metric": f"group_{name}", "group": one["name"], **one[name]["own"]}
    for cell in division["matrix"]:
        ends = dict(zip(("group", "other_group"), cell["groups"], strict=True))
        yield {"metric": "link_rate", **ends, **cell["rate"]}
        yield {"metric": "exposure", **ends, **cell["ratio"]}


def _figures(model: dict[str, Any], key: str) -> Iterator[dict[str, Any]]:
    yield from _overall(model, key)
    for division in (model["by_group"], *model["intersections"]):
        yield from ({"by": division["by"], **row} for row in _by_group(division, key))


def _value_and_reason(value: Value) -> tuple[float, str]:
    return (nan, value.reason) if isinstance(value, Undefined) else (value, "")


class Audit(Result):
    """The findings of an audit, and its report. Get one from `fairviz.audit`."""

    def __init__(self, audit: assembly.Audit, inputs: Mapping[str, Path] | None = None) -> None:
        parts = summary_parts(audit)
        sources = (one.source for one in (audit.model, audit.after) if one and one.source)
        read = [note for source in sources for note in source.reading.notes]
        notes = dict.fromkeys([*all_cautions(audit), *audit.graph.notes, *read])
        unsaid = ["Note: " + note for note in notes if not any(note in part for part in parts)]
        super().__init__(audit_record(audit), [*map(Note.joined, parts), *unsaid])
        self._audit, self._inputs = audit, inputs or {}

    @property
    def outcome(self) -> str:
        """The verdict on the model against the tolerance: within, outside or inconclusive.

        It is inconclusive where there is no verdict, and `to_dict()["model"]["cause"]` says why.
        That of a fixed or retrained model is `to_dict()["after"]["outcome"]`, and the change
        since a baseline is `to_dict()["baseline"]["outcome"]`: worse, better or unclear.
        """
        return str(self.to_dict()["outcome"])

    def to_frame(self, *, per_split: bool = False) -> pd.DataFrame:
        """The findings as a table.

        Args:
            per_split: Whether to give the accuracy on each split instead, as `stage`, `split`,
                `metric`, `value` and `reason`. Fairness is not measured on splits, and a file of
                scores has one test, against its labels.

        Returns:
            A row for each figure. `stage` is "model" or "after". `metric` is `di`,
            `parity_difference`, `tpr_gap`, `auc` or `recall_at_k` for the whole; `di_given` among
            pairs that are alike in the column `by`; `group_di` or `top_k_share` (exposure) for a
            `group`; or the `link_rate` and the `exposure` of an `other_group` in its lists. `by`
            names the attributes that divide the groups. Then come `mean`, the 95% interval from
            `low` to `high`, the `outcome` of a DI, and the `reason` why a number is missing. A
            two-mode graph has `overlap` for `di`, the distances, `group_recall` and `group_ndcg`.
        """
        models = {"model": self._audit.model, "after": self._audit.after}
        if per_split:
            by_split = [
                (stage, split, name, *_value_and_reason(value))
                for stage, model in models.items()
                for split, test in enumerate(model.tests.each if model else ())
                for name, value in test.values.items()
            ]
            return pd.DataFrame(by_split, columns=["stage", "split", "metric", "value", "reason"])
        record, key = self.to_dict(), self._audit.model.findings.criterion.key
        stages = [stage for stage in models if record[stage]]
        rows = [{"stage": stage, **row} for stage in stages for row in _figures(record[stage], key)]
        frame = pd.DataFrame([[row.get(c, "") for c in _COLUMNS] for row in rows], columns=_COLUMNS)
        frame[_NUMBERS] = pd.DataFrame(rows, columns=_NUMBERS, dtype=float)
        return frame

    def plot(self, *, baseline: bool = False) -> "go.Figure":
        """The Audit page's picture of the verdict.

        Args:
            baseline: Whether to draw the change since the audit's baseline instead.

        Returns:
            A Plotly figure of the model and of its remedy against the tolerance.
        """
        audit = self._audit
        if baseline:
            if (change := audit.change) is None:
                raise FairvizError("This audit has no baseline. Give one to fairviz.audit.")
            return change_figure(change, audit.request.tolerance)
        return verdict_figure(findings_by_side(audit, audit.remedy), audit.request.tolerance)

    def write_report(self, path: str | PathLike[str]) -> Path:
        """Write the report: one HTML file with no script and nothing to fetch.

        Args:
            path: Where to write, ending in .html. A file that is there is replaced, unless it
                is one of the inputs.

        Returns:
            The file written.
        """
        path = Path(path).expanduser()
        check_report_name(path)
        with protecting(self._inputs):
            write_atomically(path, report_html(self._audit).encode())
        return path
