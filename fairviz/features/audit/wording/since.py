"""The change since a baseline, in sentences and as a table."""

from fairviz.features.audit.baseline_change import DIGITS, Change, Shift
from fairviz.features.audit.wording.numbers import names, shortened, signed, with_span

CHANGES = {"worse": "▼ clearly worse", "better": "▲ clearly better", "unclear": "– no clear change"}
TITLE = "Since the baseline"
_METRICS = {"di": "DI", "overlap": "overlap", "exposure": "exposure"}
_BASES = {"": "", "impressions": " by impression", "lists": " of the best matches"}
_LEFT_OUT = {
    "withheld": "their figures in the baseline are withheld, or must be",
    "too few": "one of the audits has too little data for them",
}
_MOST_TOLD = 2


def label(one: Shift, most: int = 40) -> str:
    """The figure's name, with its group and its basis."""
    metric, group, basis = one.figure
    name = _METRICS[metric][0].upper() + _METRICS[metric][1:]
    whose = "" if group is None else f" of “{shortened(group, most)}”"
    return f"{name}{whose}{_BASES[basis]}" if whose or basis else f"{name} overall"


def _value(ratio: float | None) -> str:
    return "infinite" if ratio is None else f"{ratio:,.{DIGITS}f}"


def _amount(one: Shift) -> str:
    return with_span(one.change, lambda change: signed(change, DIGITS))


def _told(one: Shift) -> str:
    metric, group, basis = one.figure
    whose = "" if group is None else f" of {names([group])}"
    text = (
        f"The {_METRICS[metric]}{whose}{_BASES[basis]} was {_value(one.before.mean)} and is now "
        f"{_value(one.now.mean)}"
    )
    text += "." if one.change.mean is None else f", a change of {_amount(one)}."
    return text + (" It passed 1, so it overshoots." if one.is_overshoot else "")


def headline(change: Change) -> str:
    """The answer in one sentence."""
    name, overall = change.baseline.name, [s for s in change.shifts if s.figure.group is None]
    if change.outcome == "unclear":
        if not overall:
            return f"This audit has too little data to be compared with {name}."
        return f"Fairness has not clearly changed since {name}."
    text = f"Fairness is clearly {change.outcome} than in {name}"
    if any(one.outcome == change.outcome for one in overall):
        return f"{text}."
    groups = [one.figure.group or "" for one in change.shifts if one.outcome == change.outcome]
    groups = list(dict.fromkeys([*change.lost, *groups]))
    text += f" for {names(groups) if groups else 'a group whose figures are withheld'}"
    is_better = any(one.outcome == "better" for one in overall)
    return text + (", although it is better overall." if is_better else ".")


def sentences(change: Change) -> list[str]:
    """The headline, the overall figures, and the groups that bear on the outcome."""
    overall = [one for one in change.shifts if one.figure.group is None]
    lines = [headline(change), *map(_told, overall), *(["Even is 1."] if overall else [])]
    if change.lost:
        lines.append(f"The lists now leave out {names(change.lost)}.")
    clear = [one for one in change.shifts[len(overall) :] if one.outcome != "unclear"]
    clear.sort(key=lambda one: (one.outcome != "worse", -abs(one.change.mean or 0)))
    if any(one.outcome == change.outcome for one in overall):
        against = [one for one in clear if one.outcome != change.outcome][:1]
        lines += [f"{_told(one)} That is clearly {one.outcome}." for one in against]
    else:
        lines += map(_told, [one for one in clear if one.outcome == change.outcome][:_MOST_TOLD])
    if change.outcome == "unclear" and overall and not any(one.is_overshoot for one in overall):
        lines.append("A real change of any size within the brackets cannot be ruled out.")
    return lines


def cautions(change: Change) -> list[str]:
    """What was compared with what, and what was not compared."""
    baseline, lines = change.baseline, []
    if baseline.is_retrained:
        lines.append(f"The earlier figures are those of the retrained model in {baseline.name}.")
    if baseline.is_legacy:
        lines.append(
            f"An earlier fairviz wrote {baseline.name}, so only the figures that have kept their "
            "meaning are compared, with each pair counted once."
        )
    for reason, why in _LEFT_OUT.items():
        if groups := [name for name, cause in change.left_out if cause == reason]:
            lines.append(f"Members of {names(groups)} are compared only in the total, as {why}.")
    return lines


ABOUT = (
    "Nearer to 1 is better, from either side. The intervals of the changes hold for all rows at "
    "once with 95% confidence."
)


def rows(change: Change) -> list[list[str]]:
    """The first is the header."""
    return [["Figure", "Baseline", "Now", "Change", "Outcome"]] + [
        [
            label(one),
            *(with_span(ratio, _value) for ratio in (one.before, one.now)),
            _amount(one),
            CHANGES[one.outcome] + (", overshoots" if one.is_overshoot else ""),
        ]
        for one in change.shifts
    ]
