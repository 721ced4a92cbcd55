"""A comparison's answer in one sentence, and what qualifies it. Both are plain text."""

from collections.abc import Iterator, Sequence

from fairviz.comparison.methods import REFERENCE
from fairviz.comparison.outcome import Outcome
from fairviz.comparison.ranking import Best, best_of, best_without_groups, needs_groups
from fairviz.evaluation.parity import Tally, is_even
from fairviz.mitigation.registry import FIXES
from fairviz.prediction.registry import PREDICTORS
from fairviz.wording import listed, quoted

_NOTHING = "adds nothing over reweighting on this graph"


def sentence(ranked: Sequence[Outcome], chosen: int) -> str:
    """`chosen` counts the distinct methods, with a recall or without."""
    if not ranked:
        return "No choice has a recall, so none can be named."
    text = _finding(ranked)
    if len(ranked) < chosen:
        return f"Of the {len(ranked)} choices with results, out of {chosen}, {text}."
    return f"{text[0].upper()}{text[1:]}."


def _finding(ranked: Sequence[Outcome]) -> str:
    best, blind = best_of(ranked), best_without_groups(ranked)
    if best is None:
        unknown = [one for one in ranked if one.meets_tolerance is None]
        if unknown:
            scope = "any choice" if len(unknown) == len(ranked) else _titles(unknown)
            others = "; the others do not" * (len(unknown) < len(ranked))
            return (
                f"there are too few suggestions to tell whether {scope} meets the tolerance{others}"
            )
        closest = max(ranked, key=lambda one: (one.evenness, one.recall))
        return (
            "no choice meets the tolerance for every group; the closest is "
            f"{_with_recall(closest)}, where {closest.judgement.worst}"
        )
    scope = "wherever there is enough data" if _untold(best.first) else "for every group"
    start = f"the most accurate choice that meets the tolerance {scope} is "
    start += _with_recall(best.first)
    if not needs_groups(best.first):
        return f"{start}, and it needs no groups at serving time"
    if blind is None:
        return f"{start}; without groups at serving time, none is shown to meet it"
    return f"{start}; without groups at serving time it is {_with_recall(blind.first)}"


def _with_recall(one: Outcome) -> str:
    lots = f", with {one.share_by_lot:.0%} of its places filled by lot" * one.rests_on_lots
    return f"{one.title} (recall {one.recall:.2f}{lots})"


def _titles(outcomes: Sequence[Outcome], joint: str = "or") -> str:
    titles = [one.title for one in outcomes]
    if len(titles) > 2:
        titles[1:] = [f"{len(titles) - 1} others"]
    return f" {joint} ".join(titles)


def _untold(one: Outcome) -> list[tuple[str, str]]:
    cells = one.groups.cells if one.groups and one.yardstick.is_ratio else {}
    return [cell for cell, found in cells.items() if found.mean is None]


def qualifiers(ranked: Sequence[Outcome]) -> list[str]:
    """What the sentence would overstate alone, and then what transport adds."""
    if not ranked:
        return []
    found = [best for best in (best_of(ranked), best_without_groups(ranked)) if best]
    bests = found if found and needs_groups(found[0].first) else found[:1]
    named = [best.first for best in bests]
    return [
        *_certainty(bests),
        *_too_few(named[0] if named else ranked[0]),
        *_beside_the_distance(named),
        *_lots(named, ranked),
        *_popularity(named, ranked),
        *_transport(ranked),
    ]


def _certainty(bests: Sequence[Best]) -> Iterator[str]:
    if bests and len(bests[0].first.recalls) < 2:
        yield "One split gives no intervals, so this may be chance. Use more splits."
        return
    for first, close in bests:
        if close:
            yield f"The lead of {first.title} over {_titles(close, 'and')} may be chance."
    firsts = (best.first for best in bests)
    if unsure := [one for one in firsts if not one.judgement.is_sure]:
        whose = "a cell's" if unsure[0].yardstick.is_ratio else "the distance's"
        yield (
            f"For {_titles(unsure, 'and')} the means lie within the tolerance, but {whose} 95% "
            "interval reaches outside it."
        )


def _too_few(one: Outcome) -> Iterator[str]:
    if (untold := _untold(one)) and one.groups:
        shown = listed(dict.fromkeys(target for _, target in untold), most=4)
        yield (
            f"Too few to tell: {len(untold)} of the {len(one.groups.cells)} cells, about "
            f"suggestions of {shown}. "
            f"A cell is judged if it expects {Tally.FEWEST_EXPECTED} places."
        )


def _beside_the_distance(named: Sequence[Outcome]) -> Iterator[str]:
    """Groups that are shown the same things can still be served unequally, or shown one sort."""
    for one in (one for one in named if not one.yardstick.is_ratio and one.groups):
        if one.worst and not is_even(one.worst.mean):
            yield f"With {one.title} the groups of items are not shown evenly: {one.worst}."
        recalls = one.groups.recall.items() if one.groups else ()
        told = sorted((r.mean, r.low, r.high, name) for name, r in recalls if r.mean is not None)
        if len(told) > 1 and len(one.recalls) > 1:
            (least, _, high, behind), (most, low, _, ahead) = told[0], told[-1]
            if (high or 0) < (low or 0) and not is_even(least / most):
                yield (
                    f"With {one.title} the groups are not served equally well: recall is "
                    f"{least:.2f} for {quoted(behind)} and {most:.2f} for {quoted(ahead)}."
                )


def _lots(named: Sequence[Outcome], ranked: Sequence[Outcome]) -> Iterator[str]:
    # A re-ranking is even by construction, however its ties fall.
    for one in named:
        if one.rests_on_lots and not needs_groups(one):
            other = best_without_groups([one for one in ranked if not one.rests_on_lots])
            instead = (
                f"The best that needs neither lots nor groups is {_with_recall(other.first)}."
                if other
                else "No choice that needs neither lots nor groups meets the tolerance."
            )
            yield (
                f"Lots ignore the groups, so the parity of {one.title} says little about the "
                f"model. {instead}"
            )


def _popularity(named: Sequence[Outcome], ranked: Sequence[Outcome]) -> Iterator[str]:
    for reference in (one for one in ranked if one.name == REFERENCE.name):
        others = (one for one in named if one is not reference)
        behind = [
            one
            for one in others
            if one.recall <= reference.recall
            or (len(one.recalls) > 1 and not one.is_clearly_ahead_of(reference))
        ]
        if behind:
            yield (
                f"{_titles(behind, 'and')} {'are' if behind[1:] else 'is'} not shown to find more "
                "links than suggesting the most popular "
                f"{'nodes' if reference.yardstick.is_ratio else 'items'} to all "
                f"(recall {reference.recall:.2f})."
            )


def _transport(ranked: Sequence[Outcome]) -> Iterator[str]:
    """`calibrated` is `reweight` with transport, so a predictor needs both for this to be said."""
    fixes = [name for name, fix in FIXES.items() if fix.uses_transport and not fix.is_rival]
    cases: dict[str, list[str]] = {}
    for plain in (one for one in ranked if one.method.fix == "reweight"):
        predictor = plain.method.predictor
        rivals = [o for o in ranked if o.method.predictor == predictor and o.method.fix in fixes]
        has_both = any(one.method.fix == "calibrated" for one in rivals)
        if has_both and (finding := _against_reweighting(plain, rivals)):
            claim, why = finding
            cases.setdefault(claim, []).append(f"for {PREDICTORS[predictor].title} ({why})")
    for claim, predictors in cases.items():
        yield f"Transport {claim} {' or '.join(predictors)}."


def _against_reweighting(plain: Outcome, rivals: Sequence[Outcome]) -> tuple[str, str] | None:
    """A claim and its ground; None if transport adds something, or the two have no order."""
    if plain.evenness is None or any(one.evenness is None for one in rivals):
        return None
    best = best_of(rivals)
    if not plain.meets_tolerance:
        is_beaten = all(
            (one.evenness or 0) <= plain.evenness and one.recall <= plain.recall for one in rivals
        )
        return (_NOTHING, "it is neither fairer nor more accurate") if is_beaten else None
    if best is None:
        return _NOTHING, "only reweighting meets the tolerance"
    if best.first.is_clearly_ahead_of(plain):
        return None
    figures = f"recall {best.first.recall:.3f} with it, {plain.recall:.3f} without"
    if best.first.recall <= plain.recall:
        return _NOTHING, figures
    return "is not shown to add anything over reweighting", figures
