"""Findings as Markdown to read, and as one long table to compute with."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from fairviz.features.compare.methods import METHODS
from fairviz.measure.catalogue import METRICS
from fairviz.teaching.reproduce.findings import Finding

_HEADINGS = {
    "assortativity": "Assortativity of the whole graph (the paper's Table 2)",
    "methods": "Link prediction (the paper's Table 3)",
    "generated": "Generated graphs (the paper's appendix)",
    "curves": "Curves over λ",
}
_KEY = (
    "Each cell is our mean ± half its 95% interval, then the published figure in brackets. Runs "
    "are splits of a network, or draws of a generated graph. λ has another scale in the paper. "
    "Link prediction uses the published cut for two groups, and floor 0.25 for more."
)
_UNSETTLED = "†"


def markdown(findings: Sequence[Finding]) -> str:
    parts = ["# The paper's experiments", _KEY]
    for experiment, of_experiment in groupby(findings, lambda finding: finding.experiment):
        parts.append(f"## {_HEADINGS[experiment]}")
        for _, alike in groupby(of_experiment, lambda finding: tuple(finding.ours)):
            parts.append(_table(list(alike)))
    if not all(finding.converged for finding in findings):
        parts.append(f"{_UNSETTLED} The solver did not converge on every run.")
    return "\n\n".join(parts) + "\n"


def long_table(findings: Sequence[Finding]) -> pd.DataFrame:
    """A row for each metric of each finding."""
    return pd.DataFrame(
        {
            "experiment": finding.experiment,
            "network": finding.network,
            "variant": finding.variant,
            "lam": finding.lam,
            "metric": name,
            "mean": value.mean,
            "low": value.low,
            "high": value.high,
            "published": finding.published.get(name),
            "runs": finding.runs,
            "converged": finding.converged,
            "note": value.reason or "",
        }
        for finding in findings
        for name, value in finding.ours.items()
    )


def _table(findings: Sequence[Finding]) -> str:
    names = list(findings[0].ours)
    head = ["network", "treatment", "λ", "runs", *(METRICS[name].term for name in names)]
    body = [
        [
            finding.network,
            METHODS[finding.variant].title if finding.experiment == "methods" else finding.variant,
            ""
            if finding.lam is None
            else f"{finding.lam:g}{'' if finding.converged else _UNSETTLED}",
            str(finding.runs),
            *(_cell(finding, name) for name in names),
        ]
        for finding in findings
    ]
    widths = [max(3, *map(len, column)) for column in zip(head, *body, strict=True)]
    lines = [head, ["-" * width for width in widths], *body]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def _cell(finding: Finding, name: str) -> str:
    value, show = finding.ours[name], METRICS[name].show
    if value.mean is None or value.low is None or value.high is None:
        text = f"undefined: {value.reason}"
    elif finding.runs == 1:
        text = show(value.mean)
    else:
        # The wider half, since the other may have been cut off at the metric's bound.
        text = f"{show(value.mean)} ± {max(value.high - value.mean, value.mean - value.low):.2f}"
    return f"{text} [{show(finding.published[name])}]" if name in finding.published else text
