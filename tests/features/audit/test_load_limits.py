"""An audit says whether the model's own lists keep to a cap, and advises accordingly."""

import pytest

import fairviz
from tests.features.audit.helpers import all_pairs, first_page, population

GRAPH = population(["a", "b"] * 30, room=["60"] * 59 + ["0"])
SCORES = all_pairs(GRAPH, lambda a, b, noise: noise)
EVEN = fairviz.suggest(GRAPH, scores=SCORES).to_frame()[["source", "target", "rank"]]
LOADS = EVEN.target.value_counts()
MOST, FEWEST = int(LOADS.max()), int(LOADS.min())


@pytest.mark.parametrize(
    ("limit", "said", "is_broken"),
    [
        ({"cap": MOST}, f"more than {MOST} lists. The model's own lists keep to", False),
        ({"cap": MOST - 1}, f"break that limit, and put one in {MOST}.", True),
        ({"cap": "room"}, "than the column “room” says. The model's own lists break", True),
        ({"least": FEWEST}, f"fewer than {FEWEST} lists. The model's own lists keep to", False),
    ],
)
def test_even_lists_need_no_fix_only_if_they_keep_to_the_limits(limit, said, is_broken, tmp_path):
    page = first_page(fairviz.audit(GRAPH, scores=EVEN, **limit), tmp_path)
    assert said in page
    assert ("No fix is needed" in page) is not is_broken
    assert ("to keep to the limits" in page) is is_broken


def test_a_candidate_in_no_list_breaks_the_least(tmp_path):
    shunning = all_pairs(GRAPH, lambda a, b, noise: noise * (a > 0))
    page = first_page(fairviz.audit(GRAPH, scores=shunning, rule="top-k", least=1), tmp_path)
    assert "fewer than 1 list. The model's own lists break that limit." in page


def test_the_advised_re_ranking_and_the_chosen_one_have_their_own_columns(tmp_path):
    biased = all_pairs(GRAPH, lambda a, b, noise: noise + 0.2 * (a % 2 == b % 2))
    audit = fairviz.audit(GRAPH, scores=biased, cap=12)
    report = audit.write_report(tmp_path / "report.html").read_text("utf-8")
    assert "DI: Re-rank overall, spread over all" in report
    assert "the cheapest in" not in report  # a limit leaves only one fix to try
