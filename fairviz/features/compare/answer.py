"""A comparison's answer in one sentence, and what qualifies it. Both are plain text."""

from collections.abc import Iterator, Sequence

from fairviz.criteria.tally import FEWEST_DUE, is_even
from fairviz.features.compare.ranking import Best, best_of, best_without_groups, needs_groups
from fairviz.features.compare.row import Row
from fairviz.measure.agreement import NOTICEABLE_GAIN
from fairviz.measure.served_wording import against_tolerance, bands_outside
from fairviz.wording import listed, quoted

_NOTHING = "adds nothing over reweighting on this graph"


def sentence(ranked: Sequence[Row], chosen: int) -> str:
    """`chosen` counts the distinct methods, with a recall or without."""
    if not ranked:
        return "No choice has a recall, so none can be named."
    text = _finding(ranked)
    if len(ranked) < chosen:
        return f"Of the {len(ranked)} choices with results, out of {chosen}, {text}."
    return f"{text[0].upper()}{text[1:]}."


def _finding(ranked: Sequence[Row]) -> str:
    best, blind = best_of(ranked), best_without_groups(ranked)
    if best is None:
        closest = _closest(ranked)
        return (
            f"no choice reaches the goal; the closest is {_described(closest)}, where "
            f"{closest.served.shortfall}"
        )
    scope = " wherever there is enough data" if _small_cells(best.first) else ""
    start = f"the most accurate choice that reaches the goal{scope} is {_described(best.first)}"
    if not needs_groups(best.first):
        return f"{start}, and it needs no groups at serving time"
    if blind is None:
        return f"{start}; without groups at serving time, none reaches it"
    return f"{start}; without groups at serving time it is {_described(blind.first)}"


def _closest(ranked: Sequence[Row]) -> Row:
    return max(ranked, key=lambda row: (row.evenness or 0, row.recall))


def _bests(ranked: Sequence[Row]) -> list[Best]:
    """The best, and if that needs groups when serving, the best that does not."""
    bests = [best for best in (best_of(ranked), best_without_groups(ranked)) if best]
    return bests if bests and needs_groups(bests[0].first) else bests[:1]


def named(ranked: Sequence[Row]) -> list[Row]:
    """The choices that the sentence names."""
    return ([best.first for best in _bests(ranked)] or [_closest(ranked)]) if ranked else []


def _described(row: Row) -> str:
    share = row.served.findings.share_by_lot
    lots = f", with {share:.0%} of its places filled by lot" if row.rests_on_lots else ""
    fairness = f"its lists are {against_tolerance(row.verdict)}{lots}"
    return f"{row.title} (recall {row.recall:.2f}; {fairness})"


def _titles(rows: Sequence[Row]) -> str:
    titles = [row.title for row in rows]
    if len(titles) > 2:
        titles[1:] = [f"{len(titles) - 1} others"]
    return " and ".join(titles)


def _small_cells(row: Row) -> list[tuple[str, str]]:
    """Those that are due too few places for the goal to weigh them."""
    return [cell for cell, ratio in row.served.groups.cells.items() if ratio.mean is None]


def qualifiers(ranked: Sequence[Row]) -> list[str]:
    """What the sentence would overstate alone, and then what transport adds."""
    if not ranked:
        return []
    bests = _bests(ranked)
    firsts = [best.first for best in bests]
    return [
        *_bands(firsts),
        *_certainty(bests),
        *_like_people(bests),
        *_too_few(firsts[0] if firsts else ranked[0]),
        *_served_unequally(firsts),
        *_lots(firsts, ranked),
        *_popularity(firsts, ranked),
        *_transport(ranked),
    ]


def _certainty(bests: Sequence[Best]) -> Iterator[str]:
    if bests and not bests[0].first.has_intervals:
        yield "One split gives no intervals for recall, so this may be chance. Use more splits."
        return
    for first, close in bests:
        if close:
            yield f"The lead of {first.title} over {_titles(close)} may be chance."


def _bands(named: Sequence[Row]) -> Iterator[str]:
    for row in named:
        if finding := bands_outside(row.served):
            yield f"{row.title} is even only in total. {finding}"


def _like_people(bests: Sequence[Best]) -> Iterator[str]:
    """For a rival whose recall cannot be told from the best one's, and whose agreement can."""
    for first, close in bests:
        rivals = [row for row in close if row.agreement is not None and not row.is_reference]
        if first.has_intervals and (own := first.agreement) is not None and rivals:
            rival = max(rivals, key=lambda row: row.agreement or 0)
            if (rival.agreement or 0) - own >= NOTICEABLE_GAIN:
                yield (
                    f"{rival.title} treats like people more alike than {first.title} (agreement "
                    f"{rival.agreement:.2f} against {own:.2f}), and is not clearly less accurate."
                )


def _too_few(row: Row) -> Iterator[str]:
    if small := _small_cells(row):
        shown = listed(dict.fromkeys(target for _, target in small), most=4)
        yield (
            f"Too few to tell: {len(small)} of the {len(row.served.groups.cells)} cells, about "
            f"suggestions of {shown}. A cell counts if it is due {FEWEST_DUE} places."
        )


def _served_unequally(named: Sequence[Row]) -> Iterator[str]:
    """Groups that are shown the same items can still get lists of unequal use."""
    for row in (row for row in named if row.served.criterion.compares_items and row.has_intervals):
        by_group = row.measured.groups.recall.items()
        recalls = sorted(
            (r.mean, r.low, r.high, name) for name, r in by_group if r.mean is not None
        )
        if len(recalls) > 1:
            (least, _, high, behind), (most, low, _, ahead) = recalls[0], recalls[-1]
            if (high or 0) < (low or 0) and not is_even(least / most):
                yield (
                    f"With {row.title} the groups are not served equally well: recall is "
                    f"{least:.2f} for {quoted(behind)} and {most:.2f} for {quoted(ahead)}."
                )


def _lots(named: Sequence[Row], ranked: Sequence[Row]) -> Iterator[str]:
    # A re-ranking is even by construction, however its ties fall.
    for one in named:
        if one.rests_on_lots and not needs_groups(one):
            other = best_without_groups([one for one in ranked if not one.rests_on_lots])
            instead = (
                f"The best that needs neither lots nor groups is {_described(other.first)}."
                if other
                else "No choice that needs neither lots nor groups reaches the goal."
            )
            yield (
                f"Lots ignore the groups, so the parity of {one.title} says little about the "
                f"model. {instead}"
            )


def _popularity(named: Sequence[Row], ranked: Sequence[Row]) -> Iterator[str]:
    for reference in (one for one in ranked if one.is_reference):
        others = (one for one in named if one is not reference)
        behind = [
            one
            for one in others
            if one.recall <= reference.recall
            or (one.has_intervals and not one.is_clearly_ahead_of(reference))
        ]
        if behind:
            yield (
                f"{_titles(behind)} {'are' if behind[1:] else 'is'} not shown to find more "
                "links than suggesting the most popular "
                f"{'items' if reference.served.criterion.compares_items else 'nodes'} to all "
                f"(recall {reference.recall:.2f})."
            )


def _transport(ranked: Sequence[Row]) -> Iterator[str]:
    """A predictor needs weights that are fitted to the goal both with transport and without."""
    cases: dict[str, list[str]] = {}
    fitted = [row for row in ranked if row.method.fixer.aims_at_goal and not needs_groups(row)]
    for plain in (row for row in fitted if not row.method.fixer.uses_transport):
        model = plain.method.model
        own = (row for row in ranked if row.method.model is model)
        rivals = [r for r in own if r.method.fixer.uses_transport and not r.method.fixer.is_rival]
        has_both = any(row.method.fixer.aims_at_goal for row in rivals)
        if has_both and (finding := _against_reweighting(plain, rivals)):
            claim, why = finding
            cases.setdefault(claim, []).append(f"for {model.title} ({why})")
    for claim, predictors in cases.items():
        yield f"Transport {claim} {' or '.join(predictors)}."


def _against_reweighting(plain: Row, rivals: Sequence[Row]) -> tuple[str, str] | None:
    """A claim and its ground; None if transport adds something, or the two have no order."""
    if plain.evenness is None or any(one.evenness is None for one in rivals):
        return None
    best = best_of(rivals)
    if not plain.verdict.reached:
        is_beaten = all(
            (one.evenness or 0) <= plain.evenness and one.recall <= plain.recall for one in rivals
        )
        return (_NOTHING, "it is neither fairer nor more accurate") if is_beaten else None
    if best is None:
        return _NOTHING, "only reweighting reaches the goal"
    if best.first.is_clearly_ahead_of(plain):
        return None
    figures = f"recall {best.first.recall:.3f} with it, {plain.recall:.3f} without"
    if best.first.recall <= plain.recall:
        return _NOTHING, figures
    return "is not shown to add anything over reweighting", figures
