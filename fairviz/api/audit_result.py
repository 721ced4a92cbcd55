"""The result of `fairviz.audit`."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from fairviz.api.result import Result
from fairviz.auditing import assembly
from fairviz.auditing.record import audit_record
from fairviz.auditing.report import check_report_name, report_html
from fairviz.auditing.wording.findings import summary_lines
from fairviz.io.atomic import write_atomically

_NUMBERS = ["mean", "low", "high"]
_COLUMNS = ["stage", "metric", "by", "group", "other_group", *_NUMBERS, "outcome", "reason"]


def _item_figures(model: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield {"metric": "overlap", **model["overlap"], "outcome": model["outcome"]}
    yield {"metric": "distance_above_chance", **model["distance_above_chance"]}
    for name in ("list_distance", "chance_distance", "auc", "recall_at_k", "ndcg_at_k"):
        if model[name] is not None:
            yield {"metric": name, "mean": model[name]}
    for one in model["given"]:
        yield {"metric": "overlap_given", "by": one["column"], **one["overlap"]}
    for one in model["item_groups"]:
        yield {"metric": "exposure", "other_group": one["name"], **one["exposure"]}
    for division in (model["by_group"], *model["intersections"]):
        for one in division["groups"]:
            where = {"by": division["by"], "group": one["name"]}
            yield {"metric": "group_overlap", **where, **one["overlap"]}
            for name in ("recall", "ndcg"):
                yield {"metric": f"group_{name}", **where, **one[name]["own"]}
            for cell in one["item_groups"]:
                yield {
                    "metric": "exposure",
                    **where,
                    "other_group": cell["name"],
                    **cell["exposure"],
                }


def _figures(model: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if "overlap" in model:
        yield from _item_figures(model)
        return
    yield {"metric": "di", **model["di"], "outcome": model["outcome"]}
    for name in ("parity_difference", "tpr_gap"):
        if model[name] is not None:
            yield {"metric": name, **model[name]}
    for name in ("auc", "recall_at_k"):
        if model[name] is not None:
            yield {"metric": name, "mean": model[name]}
    for one in model["given"]:
        yield {"metric": "di_given", "by": one["column"], **one["di"]}
    for division in (model["by_group"], *model["intersections"]):
        for one in division["groups"]:
            where = {"by": division["by"], "group": one["name"]}
            yield {"metric": "group_di", **where, **one["di"], "outcome": one["outcome"]}
            yield {"metric": "top_k_share", **where, **one["top_k"]["ratio"]}
        for cell in division["matrix"]:
            ends = dict(zip(("group", "other_group"), cell["groups"], strict=True))
            yield {"metric": "link_rate", "by": division["by"], **ends, **cell["rate"]}


class Audit(Result):
    """The findings of an audit, and its report. Get one from `fairviz.audit`."""

    def __init__(self, found: assembly.Audit) -> None:
        record, lines = audit_record(found), list(filter(None, summary_lines(found)))
        files = [record[stage]["file"] for stage in ("model", "after") if record[stage]]
        read = [note for part in filter(None, [record["graph"], *files]) for note in part["notes"]]
        unsaid = [n for n in (*record["cautions"], *read) if not any(n in line for line in lines)]
        super().__init__(record, [*lines, *(f"Note: {note}" for note in dict.fromkeys(unsaid))])
        self._found = found

    @property
    def outcome(self) -> str:
        """The verdict on the model against the tolerance: within, outside or inconclusive.

        That of a fixed or retrained model is `to_dict()["after"]["outcome"]`.
        """
        return str(self.to_dict()["outcome"])

    def to_frame(self) -> pd.DataFrame:
        """The findings as a table.

        Returns:
            A row for each figure. `stage` is "model" or "after". `metric` is `di`,
            `parity_difference`, `tpr_gap`, `auc` or `recall_at_k` for the whole; `di_given` among
            pairs that are alike in the column `by`; `group_di` or `top_k_share` (exposure) for a
            `group`; or `link_rate` between it and an `other_group`. `by` names the attributes
            that divide the groups. Then come `mean`, the 95% interval from `low` to `high`, the
            `outcome` of a DI, and the `reason` why a number is missing. For a two-mode graph the
            metrics are `overlap`, `overlap_given` and the distances; `group_overlap`,
            `group_recall` and `group_ndcg`; and the `exposure` of the items in `other_group`.
        """
        record = self.to_dict()
        stages = [stage for stage in ("model", "after") if record[stage]]
        rows = [{"stage": stage, **row} for stage in stages for row in _figures(record[stage])]
        frame = pd.DataFrame([[row.get(c, "") for c in _COLUMNS] for row in rows], columns=_COLUMNS)
        frame[_NUMBERS] = pd.DataFrame(rows, columns=_NUMBERS, dtype=float)
        return frame

    def write_report(self, path: str | PathLike[str]) -> Path:
        """Write the report: one HTML file with no script and nothing to fetch.

        Args:
            path: Where to write, ending in .html. A file that is there is replaced.

        Returns:
            The file written.
        """
        path = Path(path).expanduser()
        check_report_name(path)
        write_atomically(path, report_html(self._found).encode())
        return path
