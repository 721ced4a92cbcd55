"""The checks of the theory in words and as a table, for the page and the command alike."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from fairviz.teaching.theory.findings import STAGES, Contrast, Finding, Theory
from fairviz.wording import quoted

IMPACTS = {"pair_di": "Pair-level DI", "node_di": "Node-level DI"}
# A smaller side of this share or more is said to be near a half. A1 still fails.
_NEARLY_HALF = 0.45


@dataclass(frozen=True)
class Statement:
    term: str
    says: str


class Cell(NamedTuple):
    """`holds` is None if the statement is undefined, or is merely not contradicted."""

    outcome: str
    evidence: str
    holds: bool | None


A1 = Statement("Assumption A1", "The two sides are the same size.")
STATEMENTS = {
    "a2": Statement(
        "Assumption A2", "Links are predicted no more often across sides than within either."
    ),
    "theorem": Statement("Theorem 1, bound", "The pair-level DI is at most the node-level DI."),
    "corollary": Statement(
        "Corollary 1, bound",
        "A low node-level DI lets the predictions give away which pairs span the sides: it caps "
        "the error rate of that guess.",
    ),
    "least_ber": Statement(
        "Corollary 1, minimum", "As printed, it needs that error rate to be at least a quarter."
    ),
}


def sides(contrast: Contrast) -> tuple[str, str]:
    return quoted(contrast.group), "the rest" if contrast.rest is None else quoted(contrast.rest)


def outcome(name: str, finding: Finding) -> str:
    splits = finding.held + finding.failed + finding.undefined
    # Clearing a quarter is necessary for the stated minimum, and far from proving it.
    holds = "Not contradicted" if name == "least_ber" else "Holds"
    if finding.undefined == splits:
        return "Undefined"
    word, count = ("Fails", finding.failed) if finding.failed else (holds, finding.held)
    return word if count == splits else f"{word} on {count} of {splits} splits"


def evidence(finding: Finding) -> str:
    """Both sides of the claim, as means over the splits."""
    left, right = finding.left.mean, finding.right.mean
    if left is None or right is None:
        return (finding.left if left is None else finding.right).reason or ""
    digits = next((d for d in (2, 3) if f"{left:.{d}f}" != f"{right:.{d}f}"), 4)
    shown = f"{left:.{digits}f} {'≤' if left <= right else '>'} {right:.{digits}f}"
    mixed = " on average" if finding.held and finding.failed else ""
    return shown.replace("-", "−") + mixed


def _cell(name: str, finding: Finding) -> Cell:
    is_shown = finding.failed or (finding.held and name != "least_ber")
    return Cell(outcome(name, finding), evidence(finding), not finding.failed if is_shown else None)


def statement_rows(contrast: Contrast) -> list[tuple[Statement, list[Cell]]]:
    """Each statement, with its outcome and evidence before and after the repair."""
    near = min(contrast.sizes) >= _NEARLY_HALF * sum(contrast.sizes)
    a1 = "Holds" if contrast.a1 else "Fails narrowly" if near else "Fails"
    rows = [(A1, [Cell(a1, "{:,} and {:,} nodes".format(*contrast.sizes), contrast.a1)] * 2)]
    for name, statement in STATEMENTS.items():
        findings = [contrast.findings[stage][name] for stage in STAGES]
        rows.append((statement, [_cell(name, one) for one in findings]))
    return rows


def reading(contrast: Contrast, stage: str) -> str:
    """What became of the theorem's bound, and whether the theorem had promised it."""
    bound, a2 = (contrast.findings[stage][name] for name in ("theorem", "a2"))
    start = f"{stage.capitalize()} the repair the theorem's bound"
    if not bound.held and not bound.failed:
        return f"{start} cannot be checked: {evidence(bound)}."
    start += " " + outcome("theorem", bound).lower()
    unmet = [name for name, met in (("A1", contrast.a1), ("A2", not a2.failed)) if not met]
    if unmet:
        why = f"{' and '.join(unmet)} {'is' if len(unmet) == 1 else 'are'} not met"
        why += " on some splits" if unmet == ["A2"] and a2.held else ""
    elif a2.undefined:
        why = "A2 cannot be checked"
    elif bound.failed:
        return f"{start} although A1 and A2 hold, which a sample of the pairs can cause."
    else:
        return f"{start}, as the theorem promises."
    if bound.failed:
        return f"{start}. That does not contradict the theorem, since {why}."
    return f"{start}, though the theorem does not promise it, since {why}."


def unfavoured_reading(contrast: Contrast) -> str:
    """Which side played S = 0."""
    names, parts = sides(contrast), []
    for stage in STAGES:
        counts = zip(names, contrast.unfavoured[stage], strict=True)
        played = [(name, count) for name, count in counts if count]
        if len(played) == 2:
            who = " and ".join(f"{name} on {count}" for name, count in played) + " of the splits"
        else:
            who = played[0][0] if played else "neither"
        parts.append(who)
    before, after = parts
    then = "and after it" if before == after else f"and {after} after it"
    return f"The side that is offered fewer links is {before} before the repair {then}."


def theory_notes(theory: Theory) -> list[str]:
    notes = []
    if len(theory.contrasts) > 1:
        notes.append(
            f"The theorem is for two groups and this graph has {len(theory.contrasts)}, so it is "
            "checked for one group at a time against all the others taken as one. It says nothing "
            "about the DI over all groups."
        )
    if not theory.converged:
        notes.append("The solver did not converge on every split; the repair may not be the best.")
    if theory.approximate:
        notes.append("This repair is approximate: matches were sought within blocks.")
    return notes


def theory_table(theory: Theory) -> pd.DataFrame:
    """A row for each claim that `left` ≤ `right`. For A1 they are the two sides' sizes."""
    rows: list[tuple[object, ...]] = []
    for contrast in theory.contrasts:
        for stage, label in zip(STAGES, ("original", "repaired"), strict=True):
            findings, start = contrast.findings[stage], (contrast.group, label)
            splits = findings["a2"].held + findings["a2"].failed + findings["a2"].undefined
            held = splits * contrast.a1
            rows.append((*start, "a1", *contrast.sizes, held, splits - held, 0))
            rows += [
                (*start, name, one.left.mean, one.right.mean, one.held, one.failed, one.undefined)
                for name, one in findings.items()
            ]
    columns = ["group", "graph", "statement", "left", "right", "held", "failed", "undefined"]
    return pd.DataFrame(rows, columns=columns)
