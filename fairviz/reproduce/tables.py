"""Findings as Markdown to read, and as one long table to compute with."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from fairviz.comparison.methods import METHODS
from fairviz.evaluation.catalogue import METRICS
from fairviz.reproduce.findings import Finding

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
    for experiment, of_experiment in groupby(findings, lambda found: found.experiment):
        parts.append(f"## {_HEADINGS[experiment]}")
        for _, alike in groupby(of_experiment, lambda found: tuple(found.ours)):
            parts.append(_table(list(alike)))
    if not all(found.converged for found in findings):
        parts.append(f"{_UNSETTLED} The solver did not converge on every run.")
    return "\n\n".join(parts) + "\n"


def long_table(findings: Sequence[Finding]) -> pd.DataFrame:
    """A row for each metric of each finding."""
    return pd.DataFrame(
        {
            "experiment": found.experiment,
            "network": found.network,
            "variant": found.variant,
            "lam": found.lam,
            "metric": name,
            "mean": value.mean,
            "low": value.low,
            "high": value.high,
            "published": found.published.get(name),
            "runs": found.runs,
            "converged": found.converged,
            "note": value.reason or "",
        }
        for found in findings
        for name, value in found.ours.items()
    )


def _table(findings: Sequence[Finding]) -> str:
    names = list(findings[0].ours)
    head = ["network", "treatment", "λ", "runs", *(METRICS[name].term for name in names)]
    body = [
        [
            found.network,
            METHODS[found.variant].title if found.experiment == "methods" else found.variant,
            "" if found.lam is None else f"{found.lam:g}{'' if found.converged else _UNSETTLED}",
            str(found.runs),
            *(_cell(found, name) for name in names),
        ]
        for found in findings
    ]
    widths = [max(3, *map(len, column)) for column in zip(head, *body, strict=True)]
    lines = [head, ["-" * width for width in widths], *body]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def _cell(found: Finding, name: str) -> str:
    value, show = found.ours[name], METRICS[name].show
    if value.mean is None or value.low is None or value.high is None:
        text = f"undefined: {value.reason}"
    elif found.runs == 1:
        text = show(value.mean)
    else:
        # The wider half, since the other may have been cut off at the metric's bound.
        text = f"{show(value.mean)} ± {max(value.high - value.mean, value.mean - value.low):.2f}"
    return f"{text} [{show(found.published[name])}]" if name in found.published else text
