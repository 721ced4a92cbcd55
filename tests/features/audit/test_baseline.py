"""An audit against the JSON of an earlier one."""

import json
from collections import Counter

import numpy as np
import pytest
from click.testing import CliRunner

import fairviz
from benchmarks.false_alarms import CHANGES, changes
from fairviz.cli.main import main
from fairviz.errors import FairvizError
from fairviz.features.audit.baseline import Figure, read_baseline
from fairviz.features.audit.baseline_change import outcome_of, shifts_between
from fairviz.measure.intervals import Estimate
from fairviz.measure.judge import TOLERANCE
from tests.features.audit.helpers import first_page, population
from tests.features.audit.test_logs import GRAPH, LOG, PAIRS, di, drawn, truth

EVEN, BIASED = (drawn(np.where(PAIRS.own == PAIRS.shown, 1, pull)) for pull in (0.9, 0.6))
TIMES = np.where(EVEN.own == EVEN.shown, 10, 1)
OVERALL, WOMEN = Figure("di"), Figure("di", "woman")


def audited(log, graph=GRAPH, **options):
    return fairviz.audit(graph, scores=log, recommend=False, intersect=[], **options)


@pytest.fixture(scope="module")
def even():
    return audited(EVEN[LOG]).to_dict()


def around(mean, factor=1.05):
    return Estimate(mean, mean / factor, mean * factor)


@pytest.mark.parametrize(
    ("before", "now", "outcome", "is_overshoot"),
    [
        (1.03, 0.65, "worse", False),
        (1.0, 1.4, "worse", False),
        (0.6, 0.95, "better", False),
        (1.6, 1.2, "better", False),
        (0.6, 1.02, "better", False),
        (0.5, 1.2, "better", True),
        (0.8, 1.6, "worse", True),
        (0.7, 1 / 0.7, "unclear", True),
        (0.7, 0.68, "unclear", False),
    ],
)
def test_nearer_to_even_is_better_from_either_side(before, now, outcome, is_overshoot):
    (shift,) = shifts_between({OVERALL: around(before)}, {OVERALL: around(now)})
    assert (shift.outcome, shift.is_overshoot) == (outcome, is_overshoot)


def test_the_interval_of_a_change_is_that_of_a_simulated_difference():
    (shift,) = shifts_between({OVERALL: around(0.9, 1.1)}, {OVERALL: around(0.7, 1.2)})
    errors = np.random.default_rng(0).normal(size=(2, 400_000)) / 1.96
    differences = 0.7 * 1.2 ** errors[0] - 0.9 * 1.1 ** errors[1]
    expected = np.quantile(differences, [0.0125, 0.9875])  # the groups get the other 2.5%
    assert [shift.change.low, shift.change.high] == pytest.approx(expected, abs=0.004)


def test_a_model_that_was_fitted_on_another_graph_must_move_further():
    both = {OVERALL: around(0.8)}, {OVERALL: around(0.72)}
    outcomes = [shifts_between(*both, is_refitted=one)[0].outcome for one in (False, True)]
    assert outcomes == ["worse", "unclear"]


@pytest.mark.parametrize("extreme", [Estimate(0.0, 0.0, 0.02), Estimate(None, 40.0, None)])
def test_lists_that_hold_one_side_alone_are_the_worst(extreme):
    for both, outcome in (((around(0.9), extreme), "worse"), ((extreme, around(0.9)), "better")):
        assert shifts_between(*({OVERALL: one} for one in both))[0].outcome == outcome


@pytest.mark.parametrize(("women", "outcome"), [(0.6, "worse"), (0.9, "better")])
def test_a_groups_loss_outweighs_the_gain_of_all_unless_it_is_still_within(women, outcome):
    before = {OVERALL: around(0.5), WOMEN: around(1, 1.01)}
    shifts = shifts_between(before, {OVERALL: around(0.9), WOMEN: around(women, 1.01)})
    assert [one.outcome for one in shifts] == ["better", "worse"]
    assert outcome_of(shifts, TOLERANCE) == outcome


def test_a_fall_is_told_overall_and_by_group_with_a_chart(even, tmp_path):
    audit = audited(BIASED[LOG], baseline=even)
    change = audit.to_dict()["baseline"]
    assert change["outcome"] == "worse"
    ratios = {one["group"]: one for one in change["changes"] if one["metric"] == "di"}
    assert ratios[None]["now"]["mean"] == di(truth(BIASED, 1, "across"))
    for group in ("man", "woman"):
        was, now = (truth(log, 1, ["own", "across"])[group] for log in (EVEN, BIASED))
        fall = now[True] / now[False] - was[True] / was[False]
        assert ratios[group]["change"]["mean"] == pytest.approx(fall, abs=0.01)
        assert ratios[group]["outcome"] == "worse"
    page = first_page(audit, tmp_path)
    assert "Fairness is clearly worse than in the baseline." in page and "overshoot" not in page
    assert "Each figure in the baseline and now" in (tmp_path / "report.html").read_text("utf-8")
    before, now = audit.plot(baseline=True).data
    assert len(now.x) == 5 and now.x[0] < before.x[0]


def test_a_log_that_is_worse_only_by_impression_is_worse(even):
    change = audited(EVEN[LOG].assign(count=TIMES), baseline=even).to_dict()["baseline"]
    overall = {one["basis"]: one["outcome"] for one in change["changes"] if one["group"] is None}
    assert (change["outcome"], overall) == ("worse", {"": "unclear", "impressions": "worse"})


def test_a_group_that_lost_its_lists_is_worse(even):
    change = audited(EVEN[EVEN.own == "man"][LOG], baseline=even).to_dict()["baseline"]
    assert change["outcome"] == "worse" and "The lists now leave out “woman”." in change["finding"]


def test_only_a_clear_worsening_fails_a_pipeline(even, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ids, sides = GRAPH.ids, np.array(GRAPH.groups)[GRAPH.membership]
    (tmp_path / "e.csv").write_text("a,b\n" + "".join(map("{},{}\n".format, ids, np.roll(ids, 1))))
    (tmp_path / "n.csv").write_text("id,side\n" + "".join(map("{},{}\n".format, ids, sides)))
    (tmp_path / "may.json").write_text(json.dumps(even), "utf-16")  # as PowerShell redirects
    EVEN[LOG].to_csv("even.csv", index=False)
    BIASED[LOG].to_csv("biased.csv", index=False)

    def run(words):
        start = "audit e.csv --nodes n.csv --group side --no-recommendation --fail-on worse"
        return CliRunner().invoke(main, f"{start} {words}")

    assert run("--scores even.csv").exit_code == 2
    fallen = run("--scores even.csv --retrained biased.csv --baseline may.json --json")
    assert fallen.exit_code == 3 and "--baseline may.json" in json.loads(fallen.stdout)["command"]
    (tmp_path / "june.json").write_text(fallen.stdout, "utf-8")
    still = run("--scores biased.csv --baseline june.json")
    assert still.exit_code == 0 and still.stdout.startswith("OUTSIDE.")
    assert "not clearly changed since june.json" in " ".join(still.stdout.split())


def test_a_retrained_models_verdict_comes_first(tmp_path):
    audit = fairviz.audit(GRAPH, scores=EVEN[LOG], retrained=BIASED[LOG], intersect=[], splits=1)
    assert audit.outcome == "within" and str(audit).startswith("OUTSIDE. After retraining")
    page = first_page(audit, tmp_path)
    assert "✕ outside" in page and "✓ within" not in page and "overshoot" not in page
    assert "What to do Do not use the retrained model" in page


def edited(record, **changes):
    record = json.loads(json.dumps(record))
    for path, value in changes.items():
        *parents, key = path.split("__")
        place = record
        for parent in parents:
            place = place[int(parent) if parent.isdigit() else parent]
        place[key] = value
    return record


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"graph__group_by": "team"}, "its groups are by 'team'"),
        ({"graph__group_count": 3}, "it has 3 groups"),
        ({"model__by_group__groups__0__name": "m"}, "none called 'm'"),
        ({"graph__kind": "directed"}, "its graph is directed"),
        ({"model__rule": "top-k"}, "another rule"),
        ({"decision__candidates": "file"}, "another rule"),
        ({"model__di__low": None}, "no DI with an interval"),
        ({"model__di__mean": float("nan")}, "not the JSON of an audit"),
        ({"model__di__low": 7}, "not the JSON of an audit"),
        ({"model__rule": "other"}, "not the JSON of an audit"),
        ({"model": None}, "not the JSON of an audit"),
    ],
)
def test_a_baseline_that_means_something_else_is_refused(even, changes, reason):
    with pytest.raises(FairvizError, match=reason):
        audited(EVEN[LOG], baseline=edited(even, **changes))


@pytest.mark.parametrize("content", [b"", b"<html>", b"[1]", b"{}", b"\xff\x00\xfe", b"[" * 99_999])
def test_a_file_that_is_no_audit_is_refused(content):
    with pytest.raises(FairvizError, match=r"may\.json is not the JSON of an audit"):
        read_baseline(content, "may.json")


def test_only_what_kept_its_meaning_is_taken_from_the_json_of_version_0_2(even):
    def legacy(log):
        """It had no `served`, and one cell for both directions."""
        record = edited(even)
        model, ends = record["model"], np.sort(log[["own", "shown"]], axis=1)
        del model["served"]
        cells = Counter(map(tuple, ends)).items()
        model["by_group"]["matrix"] = [{"groups": cell, "links": count} for cell, count in cells]
        for group in model["by_group"]["groups"]:
            group["top_k"]["recommendations"] = int((log.shown == group["name"]).sum())
        return record

    figures = [figure[:2] for figure, _ in read_baseline(legacy(EVEN)).figures]
    assert figures == [("di", None), ("exposure", "man"), ("exposure", "woman")]
    for record in (
        legacy(EVEN[(EVEN.own == "man") | (EVEN["rank"] <= 5)]),
        edited(legacy(EVEN), model__rule="top-k"),
        edited(legacy(EVEN), model__rule="threshold"),
        edited(legacy(EVEN), model__kind="built-in"),
    ):
        with pytest.raises(FairvizError, match="Audit the earlier data again"):
            read_baseline(record)


def test_figures_that_either_audit_withholds_are_not_shown_and_none_follows_by_subtraction():
    def roster(others):
        return population(["other"] * others + ["man"] * (180 - others) + ["woman"] * 120)

    few, many = (audited(EVEN[LOG], roster(count), name_people=True) for count in (2, 20))
    # The baseline has 2 others, whose figures are those of all less those of the men and women.
    change = audited(BIASED[LOG], roster(20), baseline=few).to_dict()["baseline"]
    assert {one["group"] for one in change["changes"]} == {None, "man"}
    assert "“other” and “woman”" in change["cautions"][0] and "withheld" in change["cautions"][0]
    # Now there are 2, so that this audit shows no group.
    change = audited(BIASED[LOG], roster(2), baseline=many).to_dict()["baseline"]
    (overall,) = change["changes"]
    assert overall["group"] is None and change["outcome"] == "worse"
    assert all(
        value == round(value, 2) for value in (overall["before"] | overall["change"]).values()
    )
    with pytest.raises(FairvizError, match="may differ by under 5 people"):
        audited(EVEN[LOG], roster(21), baseline=many)


def test_the_simulation_finds_a_large_systems_fall_and_no_change_in_an_even_one():
    assert changes(*CHANGES["a fall, 1,000 nodes"], rounds=2)[0] == {"worse": 2}
    assert changes(*CHANGES["even"], rounds=10)[0]["unclear"] >= 9
