"""Measurements with figures made up to tempt a sentence into a false claim. The judge is real."""

from dataclasses import replace
from functools import cache

import numpy as np

from fairviz.criteria.tally import Tally, as_value
from fairviz.measure.by_group import GroupScores, summarise_groups
from fairviz.measure.findings import Member
from fairviz.measure.intervals import Estimate, summarise
from fairviz.measure.jackknife import Gap, excludes_one
from fairviz.run.measurement import Measurement
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Scores, Trial
from tests.graphs import block_graph, two_mode

# By whether the lists hold items. The groups are "a" and "b", and of items "high" and "low".
GRAPHS = {False: block_graph((12, 12), 0), True: two_mode(24, 30)}


@cache
def _real(of_items):
    return Pipeline(GRAPHS[of_items]).served(Trial(Settings(fix="none", predictor="popularity")))


def _gap(value, margin):
    estimate = Estimate(value, value - margin, value + margin)
    return Gap(estimate, estimate if excludes_one(estimate) else None)


def cells_at(di):
    within, across = 2 / (1 + di), 2 * di / (1 + di)
    return within, across, across, within


def lists(cells=(1, 1, 1, 1), *, due=1000, overlap=None, of_b=None, margin=0.02, lots=0, **fields):
    """Served lists. `cells` and `due` go row by row, and an `overlap` makes them lists of items.

    `of_b` is the criterion's ratio for the lists of the second group alone.
    """
    of_items = overlap is not None
    due = np.broadcast_to(due, 4).reshape(2, 2).astype(float)
    tables = [100 * due, np.reshape(cells, (2, 2)) * due, due]
    tally = Tally(*(np.pad(table, ((0, 2), (2, 0))) if of_items else table for table in tables))
    findings = replace(
        _real(of_items).findings,
        tally=tally,
        parity=_gap(overlap if of_items else as_value(tally.di), margin),
        members={} if of_b is None else {1: Member("b", 12, _gap(of_b, margin))},
        exposures={},
        worst=None,
        share_by_lot=lots,
    )
    groups = summarise_groups(GRAPHS[of_items], [GroupScores(tally, ())])
    return replace(_real(of_items), findings=findings, groups=groups, **fields)


def measured(served, recall, settings=None, *, recall_of_b=None):
    """`recall` is one for each split, or one for all of three."""
    recalls = recall if isinstance(recall, tuple) else (recall,) * 3
    others = dict.fromkeys(["recall_ratio"] if served.criterion.compares_items else [], 1.0)
    values = [{"recall_at_k": one, **others} for one in recalls]
    by_split = [GroupScores(served.findings.tally, (one, recall_of_b or one)) for one in recalls]
    return Measurement(
        settings or Settings(),
        served,
        tuple(map(Scores, values)),
        summarise(values),
        summarise_groups(GRAPHS[served.criterion.compares_items], by_split),
        approximate=False,
        sampled=False,
    )
