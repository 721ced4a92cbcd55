"""An audit under rules, and by further protected columns."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fairviz
from fairviz.errors import FairvizError
from tests.features.audit.helpers import first_page

GRAPH = fairviz.load("mentoring")
PEOPLE = pd.DataFrame(dict(GRAPH.attributes) | {"id": GRAPH.ids})
_source, _target = np.nonzero(GRAPH.adjacency.toarray() + np.eye(600) == 0)
OWNER, SHOWN = (PEOPLE.iloc[end].reset_index() for end in (_source, _target))
IS_ELIGIBLE = (SHOWN.level > OWNER.level) & (SHOWN.team == OWNER.team)
RULES = ["target.level > source.level", "target.team == source.team"]


def audited(bias=0, graph=GRAPH, **options):
    noise = np.random.default_rng(0).random(len(OWNER))
    scores = pd.DataFrame({"source": OWNER.id, "target": SHOWN.id, "score": 2 + noise + bias})
    options = {"eligible": RULES, "fix": "none", "recommend": False, "top_k": 3} | options
    return fairviz.audit(graph, scores=scores[IS_ELIGIBLE], intersect=[], **options)


def test_noise_among_the_eligible_is_fair_and_the_rules_own_effect_is_told(tmp_path):
    audit = audited(protect="origin")
    model, page = audit.to_dict()["model"], first_page(audit, tmp_path)
    assert model["outcome"] == model["protected"][0]["outcome"] == "within"
    assert model["rules"]["eligible_pairs"] == IS_ELIGIBLE.sum()
    assert "narrow the group 'woman'" in page.replace("&#39;", "'")
    with pytest.raises(FairvizError, match="other rules on who may be suggested"):
        audited(eligible=RULES[:1], baseline=audit)


def test_a_bias_by_a_further_column_decides_the_verdict(tmp_path):
    audit = audited(0.2 * (SHOWN.origin == "local"), protect="origin")
    model = audit.to_dict()["model"]
    assert (model["outcome"], model["cause"]) == ("outside", "protected")
    assert "“abroad” is clearly suggested too seldom" in first_page(audit, tmp_path)


def test_a_further_column_that_sets_a_few_apart_has_no_figure():
    rare = np.where(np.arange(600) < 3, "yes", "no")
    graph = replace(GRAPH, attributes={**GRAPH.attributes, "rare": tuple(rare.tolist())})
    (figures,) = audited(graph=graph, protect="rare").to_dict()["model"]["protected"]
    assert figures["di"]["mean"] is None


def test_a_protected_column_asks_an_audit_for_no_fix_and_an_evaluation_for_its_cost():
    options = {"protect": "origin", "top_k": 3, "splits": 1}
    assert fairviz.audit(GRAPH, recommend=False, **options).to_dict()["after"] is None
    limits = fairviz.evaluate(GRAPH, **options).to_dict()["limits"]
    assert [one["column"] for one in limits["costs"]] == ["gender", "origin"]
    assert limits["worth"] <= limits["bound"] < limits["unlimited"]
