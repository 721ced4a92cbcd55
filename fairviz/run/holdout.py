"""Which links test a model: a random fifth, the latest, or the user's own."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.history import TestLinks, spoken_time
from fairviz.io.edge_times import unused_times
from fairviz.measure.cuts import Cut, cuts
from fairviz.measure.splits import (
    FEWEST_LINKS,
    Split,
    allows_jackknife,
    given_split,
    make_split,
    testable,
)
from fairviz.notes import Note, Option, Remedy
from fairviz.run.settings import BY_TIME, GIVEN, RANDOM, Settings
from fairviz.wording import counted

# The codes of the notes that deserve a look: a graph with times is split at random, or some of the
# user's test links are in the graph or are not of its nodes.
SEES_FUTURE, UNFIT_TEST_LINKS = "sees the future", "unfit test links"
_BY_TIME = Option("split", BY_TIME)
# A page asks at every stop, and cutting a large graph takes a while.
_NOTES: WeakKeyDictionary[Graph, dict[Hashable, Note | None]] = WeakKeyDictionary()


def _cuts(graph: Graph, most: int) -> list[Cut]:
    if not graph.time_by:
        remedy = Remedy("Set {} to the column with each link's time.", Option("time"))
        if column := unused_times(graph):
            remedy = Remedy("Set {}.", Option("time", column))
        raise FairvizError(Note("{} has no times to split by. {}", graph.name, remedy))
    if not (found := list(islice(cuts(graph), most))):
        raise FairvizError(
            f"{graph.name} cannot be cut in time. A cut needs earlier links in two groups, and "
            f"{FEWEST_LINKS} later ones between nodes that already had a link. "
            + Remedy("Use a longer record or finer times, or set {}.", Option("split", RANDOM))
        )
    return found


def _test_links(graph: Graph) -> TestLinks:
    if graph._test is None:
        remedy = Remedy("Give them with {test}, or set {}.", Option("split", RANDOM))
        raise FairvizError("There are no test links of your own. " + remedy)
    if len(testable(graph.adjacency, graph.kind, graph._test.pairs)) < FEWEST_LINKS:
        raise FairvizError(
            f"{graph._test.name} has fewer than {FEWEST_LINKS} new links between nodes that have "
            f"links in {graph.name}, which is too few to test a model. Give more test links."
        )
    return graph._test


def suited(graph: Graph, settings: Settings) -> Settings:
    """The settings with the splits that this graph has. Every entry point passes them through.

    Test links are one test, which repeating would only make look more certain.
    """
    if settings.split == BY_TIME and graph._test:
        text = "{} and {} each choose the test links. Leave out one of them."
        raise FairvizError(Note(text, _BY_TIME, Option("test")))
    if settings.split == BY_TIME:
        return replace(settings, splits=len(_cuts(graph, settings.splits)))
    if settings.split == GIVEN or graph._test:
        _test_links(graph)
        return replace(settings, split=GIVEN, splits=1)
    return settings


def split_of(graph: Graph, seed: int, index: int, by: str = RANDOM) -> Split:
    if by == RANDOM:
        return make_split(graph, seed, index)
    if by == GIVEN:
        return given_split(graph, graph.adjacency, _test_links(graph).pairs, seed)
    cut = _cuts(graph, index + 1)[index]
    return given_split(graph, cut.past, cut.later, seed)


def tested_on(settings: Settings) -> str:
    """To follow "Recall is tested on"."""
    if settings.split == GIVEN:
        return "your own test links"
    if settings.split == BY_TIME:
        several = f"{settings.splits} successive cuts in time"
        return several if settings.splits > 1 else "the latest links"
    return counted(settings.splits, "split")


def time_offer(graph: Graph) -> Note | None:
    """For a random split of a graph that has times, or seems to."""
    why = "A random split lets the model learn from later links, which can overstate its accuracy. "
    remedy = Remedy("To test on the latest links, set {}.", _BY_TIME)
    if graph.time_by:
        return Note.of("This graph has times. ", why, remedy, code=SEES_FUTURE)
    if column := unused_times(graph):
        remedy = Remedy("If they do, set {} and {}.", Option("time", column), _BY_TIME)
        return Note.of("The links may have times. ", why, remedy, code=SEES_FUTURE)
    return None


def _of_test_links(test: TestLinks, used: int) -> list[str]:
    reasons = {
        "already in the graph": test.in_graph,
        "with a node that the graph does not have": test.unknown,
        "marked as no link": test.unlinked,
    }
    return [
        f"Accuracy is tested on {counted(used, 'link')} of {test.name}.",
        *(f"Left out {counted(n, 'pair')} {why}." for why, n in reasons.items() if n),
    ]


def _of_cuts(graph: Graph, count: int, has_more: bool) -> list[str]:
    notes = []
    if count > 1:
        notes.append(
            f"The figures are means over that cut and {counted(count - 1, 'earlier one')}"
            + ("." if has_more else ", which are all that the times allow.")
        )
    if graph._has_late_weights:
        notes.append("The splits ignore the weights, as those also count rows from after a cut.")
    elif np.ptp(graph.adjacency.data):
        text = "A weight counts as known when its link began. If it is a later total, set {}."
        notes.append(Note(text, Option("weight", False)))
    return notes


def split_note(graph: Graph, settings: Settings) -> Note | None:
    """Which links were tested and which left out, or that a split by time would suit better."""
    known = _NOTES.setdefault(graph, {})
    key = (settings.split, settings.splits, settings.features, settings.eligible)
    if key not in known:
        known[key] = _split_note(graph, settings)
    return known[key]


def _split_note(graph: Graph, settings: Settings) -> Note | None:
    if settings.split == RANDOM:
        return time_offer(graph)
    if settings.split == GIVEN:
        later = (test := _test_links(graph)).pairs
        used = testable(graph.adjacency, graph.kind, later)
        notes, closing = _of_test_links(test, len(used)), []
    else:
        last, *earlier = _cuts(graph, settings.splits + 1)
        later, used = last.later, testable(last.past, graph.kind, last.later)
        notes = [
            f"Accuracy is tested on {counted(len(used), 'link')} that began from "
            f"{spoken_time(last.starts)} on, and the model learns from the "
            f"{graph.edge_count - len(later):,} before."
        ]
        closing = _of_cuts(graph, settings.splits, len(earlier) == settings.splits)
    if count := len(later) - len(used):
        where = "count only towards the newcomers' recall" if settings.features else "are left out"
        notes.append(f"Those at a node with no earlier link ({count:,} more) {where}.")
    if settings.eligible:
        notes.append("A test link counts only if the rules allow it.")
    notes += closing
    if settings.splits == 1 and allows_jackknife(used):
        notes.append("The intervals say how far accuracy might move with other nodes.")
    elif settings.splits == 1:
        notes.append("Too few nodes are tested for an interval.")
    is_unfit = graph._test is not None and graph._test.in_graph + graph._test.unknown > 0
    return Note.of(Note.joined(notes), code=UNFIT_TEST_LINKS if is_unfit else "")
