"""The solver against POT's, on the real networks.

    python -m benchmarks.solver [polblogs] [larger] [barycenter]

Our times are of the whole `fairviz.repair`, from graph to graph, with the kernels compiled.
POT's are of its one call, with the cost matrix given.
"""

import statistics
import sys
import time
import warnings
from functools import partial
from unittest.mock import patch

import numpy as np
import ot
from scipy import sparse

import fairviz
from benchmarks.measuring import in_fresh_process, peak_megabytes, timed, verdict
from fairviz.graph.views import linked_nodes
from fairviz.run.warm_up import warm_up
from fairviz.transport.barycenter import ROUNDS
from fairviz.transport.descent import Descent
from fairviz.transport.exact import solve_exact
from fairviz.transport.marginals import round_to_marginals
from fairviz.transport.matching import prepare
from fairviz.transport.options import TransportOptions
from fairviz.transport.problem import CouplingProblem


def objective(problem: CouplingProblem, plan: sparse.csr_array, lam: float) -> float:
    return float(plan.multiply(problem.cost_matrix()).sum()) + lam * problem.roughness(plan)


def by_pot(problem: CouplingProblem, used: np.ndarray, lam: float) -> tuple[float, float]:
    sides = (problem.source, problem.target)
    total = len(problem.source) + len(problem.target)
    solve = partial(
        ot.da.emd_laplace,
        *(side.mass for side in sides),
        *(side.rows[:, used].toarray() for side in sides),
        problem.cost_matrix(),
        eta=lam * total,
        alpha=len(problem.source) / total,
    )
    # POT would break ties between nearest neighbours its own way, and so pose another problem.
    laplacians = [sparse.csr_array(side.laplacian).toarray() for side in sides]
    with patch("ot.da.laplacian", side_effect=laplacians), warnings.catch_warnings(action="ignore"):
        seconds, plan = timed(solve)
    return seconds, objective(problem, sparse.csr_array(plan), lam)


def seconds_to_reach(problem: CouplingProblem, lam: float, goal: float) -> float:
    """The solver's time until its rounded plan is as good as `goal`; looking is off the clock."""
    seconds, descent = timed(
        lambda: Descent(problem, problem.cost_matrix(), solve_exact(problem), lam)
    )
    for _ in range(500):
        seconds += timed(descent.step)[0]
        started = time.perf_counter()
        plan = round_to_marginals(descent.plan(), problem.source.mass, problem.target.mass)
        rounding = time.perf_counter() - started
        if objective(problem, plan, lam) <= goal:
            return seconds + rounding
    return float("inf")


def polblogs() -> None:
    graph = fairviz.load("polblogs")
    block = prepare(graph.adjacency, graph.membership, TransportOptions()).blocks[0]
    problem, span = block.problems[0], block.exact[0].span
    costs = problem.cost_matrix()
    floor, _ = timed(lambda: ot.emd([], [], costs, numItermax=10**9), repeats=5)
    print(f"PolBlogs: one exact ot.emd takes {floor:.3f} s")
    ratios = []
    for lam in (0.005, 0.1, 1):
        ours, result = timed(partial(fairviz.repair, graph, lam=lam), repeats=5)
        theirs, reached = by_pot(problem, linked_nodes(graph.adjacency), lam)
        excess = (result.objective - reached) / span
        ratios.append(theirs / ours)
        print(
            f"  λ {lam}: ours {ours:.2f} s ({ours / floor:.0f} × emd), gap {result.gap:.4f}; "
            f"POT {theirs:.1f} s; {ratios[-1]:.0f} × sooner; objective less POT's {excess:+.2%} of "
            f"the span; at POT's objective after {seconds_to_reach(problem, lam, reached):.2f} s; "
            + verdict(result.converged and ratios[-1] >= 20 and excess <= 0.01),
            flush=True,
        )
    mean = statistics.geometric_mean(ratios)
    print(f"  geometric mean {mean:.0f} × (target 100): {verdict(mean >= 100)}")


def one_repair(name: str) -> tuple[float, bool, float]:
    warm_up()
    seconds, result = timed(partial(fairviz.repair, fairviz.load(name), lam=0.1), repeats=3)
    return seconds, result.converged, peak_megabytes()


def larger() -> None:
    base, _, _ = in_fresh_process(one_repair, "polblogs")
    print(f"λ = 0.1: PolBlogs {base:.2f} s")
    for name in ("facebook", "dblp"):
        seconds, converged, peak = in_fresh_process(one_repair, name)
        met = verdict(converged and seconds <= 20 * base and peak <= 3 * 2**10)
        print(
            f"  {name}: {seconds:.1f} s, {seconds / base:.1f} × (target 20), {peak:.0f} MB: {met}"
        )


def barycenter() -> None:
    graph = fairviz.load("dblp")
    ours, result = timed(partial(fairviz.repair, graph), repeats=3)
    nodes = linked_nodes(graph.adjacency)
    rows = graph.adjacency[nodes][:, nodes].toarray()
    groups = [rows[graph.membership[nodes] == group] for group in range(len(graph.groups))]
    masses = [ot.unif(len(group)) for group in groups]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        theirs, points = timed(
            lambda: ot.lp.free_support_barycenter(groups, masses, rows, numItermax=ROUNDS)
        )
    cut_short = sum("numItermax" in str(warning.message) for warning in caught)
    reached = np.mean([ot.emd2([], [], ot.dist(g, points), numItermax=10**9) for g in groups])
    print(
        f"DBLP, λ = 0, {ROUNDS} rounds: ours {ours:.2f} s, objective {result.cost:.4f}; POT "
        f"{theirs:.1f} s, objective {reached:.4f}, {cut_short} of its {ROUNDS * len(groups)} plans "
        f"cut short by its iteration cap; {theirs / ours:.0f} × (target 5): "
        + verdict(theirs >= 5 * ours and (result.cost <= reached or cut_short > 0))
    )


if __name__ == "__main__":
    warm_up()
    parts = {part.__name__: part for part in (polblogs, larger, barycenter)}
    for name in sys.argv[1:] or parts:
        parts[name]()
