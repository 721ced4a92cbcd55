import pandas as pd
from scipy import stats

import fairviz
from fairviz.criteria.distance import list_distances
from fairviz.resources import SAMPLE_DATA
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.samples import load_sample
from fairviz.samples.job_board import draw_job_board


def chance_of_so_unequal_people(board):
    people = pd.DataFrame(board.people)
    table = pd.crosstab(people["gender"], [people["field"], people["qualification"]])
    return stats.chi2_contingency(table).pvalue


def test_the_sample_is_what_its_description_says():
    graph, board = load_sample("job-board"), draw_job_board()
    assert (graph.kind, graph.first_item, graph.item_count) == ("two-mode", 600, 300)
    assert graph.all_groups == ("man", "woman", "higher pay", "lower pay")
    assert graph.attributes["name"][600 + 61] == "Senior data analyst 12"
    assert graph.item_categories[61] == ("Data", "Senior")
    assert chance_of_so_unequal_people(board) > 0.05
    person, job = board.applications.T
    pay = pd.Series(board.jobs["pay"][job]).groupby(person).mean()
    for level in set(board.people["qualification"]):
        men, women = (
            pay[(board.people["qualification"] == level) & (board.people["gender"] == gender)]
            for gender in graph.groups
        )
        assert stats.ttest_ind(men, women, alternative="greater").pvalue < 0.001


def test_field_and_qualification_do_not_depend_on_gender():
    chances = [chance_of_so_unequal_people(draw_job_board(seed)) for seed in range(40)]
    assert stats.kstest(chances, "uniform").pvalue > 0.01


def test_the_bias_changes_nothing_but_the_applications():
    fair, biased = draw_job_board(bias=1).graph(), draw_job_board().graph()
    assert fair.attributes == biased.attributes
    assert fair.adjacency.sum(axis=1).tolist() == biased.adjacency.sum(axis=1).tolist()
    assert fair.digest != biased.digest


def distance(seed, **options):
    graph = draw_job_board(seed, size=150, **options).graph()
    lists = Pipeline(graph).predictions(Trial(Settings(fix="none"), None))
    return list_distances(lists.pairs, graph.membership, seed).overall


def test_the_lists_differ_by_chance_alone_unless_there_is_bias():
    fair = [distance(seed, bias=1) for seed in range(12)]
    assert abs(sum(one.above_chance / one.spread for one in fair)) < 3 * len(fair) ** 0.5
    assert not any(distance(seed).is_chance for seed in range(3))


def test_its_files_are_read_as_the_same_graph():
    links, people, jobs = (
        SAMPLE_DATA / f"job_board_{name}.csv" for name in ("applications", "people", "jobs")
    )
    read = fairviz.load(links, nodes=people, items=jobs, group="gender", item_group="pay_band")
    graph = load_sample("job-board")
    assert (read.digest, read.item_categories) == (graph.digest, graph.item_categories)
    assert read.attributes == graph.attributes
