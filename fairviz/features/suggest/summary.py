"""Lists that are handed out, in sentences and as plain data. Text may hold the names of groups."""

from collections.abc import Iterator
from dataclasses import asdict
from math import ceil
from typing import Any

import numpy as np

from fairviz.features.suggest.lists import Handout
from fairviz.fixes.limits import Limits
from fairviz.fixes.overall import Accounts
from fairviz.graph import Graph
from fairviz.measure import served_wording
from fairviz.measure.agreement import SAMPLED
from fairviz.measure.narrowing import short_of_candidates
from fairviz.notes import Columns, Note, Option, Private
from fairviz.run import cautions
from fairviz.run.settings import OF_SPLITS
from fairviz.setting import declared
from fairviz.wording import counted, listed, quoted

# All that bears on the lists of a model's file.
_OF_RERANKING = ("fix", "top_k", "seed", "eligible", *declared(Limits))


def findings(handout: Handout) -> list[str]:
    """What was made, how fair it is and what it cost."""
    settings, before, after, moves = handout.settings, handout.before, handout.after, handout.moves
    is_fixed = not settings.fixer.changes_nothing
    fix = f"the fix {settings.fixer.name}" if is_fixed else "no fix"
    if after.strength is not None:
        fix += f" at strength {after.strength:g}"
    lines = [
        f"{counted(after.places, 'suggestion')} in {counted(after.lists, 'list')}, "
        f"from {settings.model.title} with {fix}.",
        served_wording.answer(after, before if is_fixed else None),
    ]
    if after.narrowing:
        lines.append(served_wording.eligible_pairs(after.narrowing))
    if moves and is_fixed:
        lines.append(
            f"Re-ranking replaced {moves.places_changed:,} of the suggestions "
            f"({moves.places_changed / after.places:.0%}), in "
            f"{counted(moves.lists_changed, 'list')}. The mean score of a suggestion "
            f"went from {moves.mean_score_before:.4g} to {moves.mean_score_after:.4g}."
        )
    if after.recall is not None:
        without = f", and {before.recall:.1%} without a fix" if is_fixed else ""
        lines.append(
            f"A list holds on average {after.recall:.1%} of its owner's pairs that are "
            f"labelled as real{without} (recall@{settings.top_k})."
        )
    if handout.accounts and handout.accounts.worth != handout.accounts.unlimited:
        lines += cost_sentences(handout.accounts, of_scores=settings.worth == "score")
    return lines


def cost_sentences(accounts: Accounts, *, of_scores: bool) -> list[str]:
    """A sum of scores may be negative, so no share is taken of it."""
    gap, own = accounts.bound - accounts.worth, accounts.unlimited
    if of_scores:
        kept = f"The scores add up to {accounts.worth:,.6g}, against {own:,.6g} without a fix."
        more = f"{gap:,.4g}"
    else:
        kept = f"The lists keep {accounts.worth / own:.1%} of the worth of the model's own."
        more = f"{ceil(1e4 * gap / own) / 1e4:.2%}"
    lines = [
        f"{kept} Within the limits, no lists of their lengths could gain more than {more} on them."
    ]
    costs = [
        Note(
            "{} {}",
            Note("evening out {}", Columns(cost.column)) if cost.column else Option(cost.limit),
            f"costs {cost.worth:,.4g}" if of_scores else f"costs {cost.worth / own:.1%}",
        )
        for cost in accounts.costs
    ]
    if costs[1:]:
        lines.append(Note("Beside the other limits, {}.", Note.joined(costs, ", ")))
    return lines


def answer(handout: Handout) -> list[str | list[tuple[str, ...]]]:
    """A paragraph, the few figures behind it, and then the others."""
    goal, sides = f"The lists {served_wording.goal_answer(handout.after)}.", handout.sides
    made, fairness, *rest = findings(handout)
    lead = Note.joined([made, goal, fairness, *rest])
    return [lead, served_wording.rows(sides), served_wording.detail_rows(sides)]


def notes(graph: Graph, handout: Handout) -> list[str]:
    """Only `Private` values name a node."""
    settings, before, after = handout.settings, handout.before, handout.after
    lines = [caution.text for caution in cautions.of_lists(settings, before, after)]
    lines += filter(None, [served_wording.stages(before, settings.model.title)])
    lines += [
        f"{settings.model.title} has too few candidates of the group {quoted(one.group)} to fill "
        f"{one.places:,} of the {one.due:,} places due to it, in {counted(one.lists, 'list')}."
        for one in handout.shortages
    ]
    if handout.shortages:
        lines[-1] += " None were invented: score more candidates of each group for each list."
    short = int((handout.lists.lengths[handout.lists.owners] < settings.top_k).sum())
    if (accounts := handout.accounts) and accounts.short_lists:
        text = (
            "Under {cap}, {places} in {lists} could not be filled: all their other candidates are "
            "at their caps."
        )
        places, lists = (
            counted(accounts.empty_places, "place"),
            counted(accounts.short_lists, "list"),
        )
        lines.append(Note(text, cap=Option("cap", settings.cap), places=places, lists=lists))
    elif short > (after.narrowing.few_candidates if after.narrowing else 0):
        lines.append(
            f"The candidates ran out before place {settings.top_k} in {counted(short, 'list')}."
        )
    if shortlist := settings.model.shortlist:
        alike = ", and as many by their features" if settings.features_read else ""
        lines.append(
            f"{settings.model.title} scored a shortlist in full: up to "
            f"{shortlist(graph.node_count)} candidates of each list by their links{alike}. A "
            "simpler score orders the rest. Scores are log-odds."
        )
    if after.sampled:
        lines.append(SAMPLED)
    if not after.converged:
        lines.append("The solver did not converge. The repair is valid but may not be the best.")
    supplied = handout.supplied.notes if handout.supplied else ()
    return [*lines, *_left_out(graph, handout), *supplied, *_about_accuracy(handout)]


def _left_out(graph: Graph, handout: Handout) -> Iterator[str]:
    candidates, words = handout.lists.candidates, graph.kind.words
    if unserved := len(candidates.owners) - handout.after.lists:
        who = counted(unserved, words.owner, words.owners)
        is_capped = handout.accounts and handout.accounts.short_lists
        why = "with no scored candidate" + (" who has room" if is_capped else "")
        yield f"There is no list for {who} {why}."
    if len(short := short_of_candidates(candidates, handout.settings.top_k)[0]):
        text = "Those short of candidates are {ids}. The JSON has them all in short_of_candidates."
        yield Note(text, ids=Private(listed((graph.ids[at] for at in short), most=5)))
    candidates = candidates.unruled or candidates
    if candidates.allowed is not None:
        return
    parts = np.split(~candidates.is_owner & ~candidates.eligible, [graph.first_item])
    nouns = (("person", "people") if graph.kind.has_items else ("node",), ("item",))
    both = zip(parts, nouns, strict=True)
    if unknown := [counted(int(part.sum()), *noun) for part, noun in both if part.any()]:
        yield f"Left out {' and '.join(unknown)} without links, of which the model knows nothing."
    is_silent = (candidates.eligible & ~candidates.is_owner)[: graph.first_item]
    if is_silent.any() and not graph.kind.is_symmetric:
        yield (
            f"There is no list for the {counted(int(is_silent.sum()), 'node')} with followers and "
            "no link of their own. They can still be suggested."
        )


def _about_accuracy(handout: Handout) -> Iterator[str]:
    supplied, name = handout.supplied, handout.settings.model.title
    if supplied is None:
        text = (
            "No link was held out, so the accuracy of these lists is not known. Evaluate with "
            "{fix} and the same other settings to estimate it."
        )
        yield Note(text, fix=Option("fix", handout.settings.fixer.name))
        return
    if (rows := supplied.rows) is None:
        text = (
            "Scores are the log-odds of a logistic regression on the products of your vectors. If "
            "your model scores pairs in another way, give its {scores}."
        )
        yield Note(text, scores=Option("scores"))
        yield (
            "The accuracy of these lists cannot be known, since the vectors may have learnt from "
            "every link."
        )
        return
    linked = 0 if rows.labels is None else int((rows.labels[~supplied.is_new] == 1).sum())
    if supplied.real is None:
        cause = "it has no pair that is labelled as real"
        if linked:
            cause = "all its real pairs are links of the graph; give the graph without them"
        text = f"The accuracy of these lists cannot be known from {name}: {cause}."
        yield Note.of(text, code="accuracy unknown")
    elif linked:
        yield f"Recall leaves out the {linked:,} of those that are labelled as real."
    elif rows.is_shown:
        yield "Labels are known only for what was shown, which favours the old lists."
    if rows.form != "scores":
        formula = "1 − distance" if rows.form == "distances" else "1 / place"
        yield f"{name} holds {rows.form}, so each score is {formula}."


def record(graph: Graph, handout: Handout) -> dict[str, Any]:
    settings, after = handout.settings.to_dict(without=OF_SPLITS), handout.after
    reading, k = handout.supplied and handout.supplied.reading, handout.settings.top_k
    return {
        "model": handout.settings.model.name,
        "lists": after.lists,
        "suggestions": after.places,
        "strength": after.strength,
        "reached": after.verdict.reached,
        "before": handout.before.to_dict(),
        "after": after.to_dict(),
        "moved": handout.moves and asdict(handout.moves),
        "limits": handout.accounts and handout.accounts.to_dict(),
        "shortages": [asdict(one) for one in handout.shortages],
        "short_of_candidates": [
            {"source": graph.ids[owner], "candidates": int(count)}
            for owner, count in zip(*short_of_candidates(handout.lists.candidates, k), strict=True)
        ],
        "notes": [*((*reading.doubts, *reading.notes) if reading else ()), *notes(graph, handout)],
        "settings": {name: settings[name] for name in _OF_RERANKING} if reading else settings,
    }
