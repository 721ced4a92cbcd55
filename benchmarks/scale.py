"""Repair in blocks: growth, memory, and the distance from the exact repair.

python -m benchmarks.scale [growth] [large] [fidelity] [two_sided]
"""

import json
import sys
from functools import partial

import fairviz
from benchmarks.measuring import in_fresh_process, peak_megabytes, timed, verdict
from fairviz.features.explore import views
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.run.warm_up import warm_up

LAM = 0.1


def recipe(nodes: int, groups: int = 2) -> str:
    """A synthetic graph of mean degree 10, with a fifth of the links across groups."""
    size = nodes // groups
    sizes = ",".join([str(size)] * groups)
    return f"blocks:sizes={sizes}:p={8 / size:.6f},{2 / (nodes - size):.6f}"


def repair_alone(name: str) -> tuple[float, float, float, bool]:
    warm_up()
    before = peak_megabytes()
    seconds, result = timed(partial(fairviz.repair, fairviz.load(name), lam=LAM))
    return seconds, peak_megabytes() - before, peak_megabytes(), result.converged


def growth() -> None:
    small, large = (in_fresh_process(repair_alone, recipe(nodes)) for nodes in (10_000, 100_000))
    time, memory = large[0] / small[0], large[1] / small[1]
    met = max(time, memory) <= 15 and small[3] and large[3]
    print(
        f"10,000 to 100,000 nodes: {small[0]:.1f} to {large[0]:.1f} s ({time:.1f} ×); memory "
        f"beyond the libraries {small[1]:.0f} to {large[1]:.0f} MB ({memory:.1f} ×), peak "
        f"{large[2]:.0f} MB; target 15: {verdict(met)}"
    )


def end_to_end(name: str) -> str:
    warm_up()
    graph, settings = fairviz.load(name), Settings(lam=LAM)
    repairing, result = timed(lambda: fairviz.repair(graph, lam=LAM))
    evaluating, scores = timed(lambda: fairviz.evaluate(graph, lam=LAM, splits=2))
    pipeline = Pipeline(graph)
    scene = views.scene(pipeline, settings)
    stop = [views.frame(pipeline, settings), views.picture(pipeline, Trial(settings), "pca")]
    moves = ", ".join(
        f"{metric} {scores.before[metric].mean:.2f} to {scores.after[metric].mean:.2f}"
        for metric in ("assortativity", "di", "auc")
    )
    return (
        f"{graph.node_count:,} nodes in {len(graph.groups)} groups: repair {repairing:.1f} s, "
        f"evaluation on 2 splits {evaluating:.1f} s ({moves}); the page gets "
        f"{len(json.dumps(scene)) / 1000:.0f} kB once and {len(json.dumps(stop)) / 1000:.0f} kB a "
        f"stop; peak {peak_megabytes():.0f} MB: "
        + verdict(result.converged and peak_megabytes() <= 4 * 2**10)
    )


def large() -> None:
    for name in ("deezer", recipe(8_010, groups=18)):
        print(in_fresh_process(end_to_end, name), flush=True)


def fidelity() -> None:
    for name in ("polblogs", "facebook"):
        graph = fairviz.load(name)
        exact, blocks = (
            fairviz.sweep(graph, lams=[0, LAM, 1], splits=3, solver=solver)
            for solver in ("exact", "blocks")
        )
        for one, other in zip(exact, blocks, strict=True):
            auc, di = ((other.after[m].mean or 0) - (one.after[m].mean or 0) for m in ("auc", "di"))
            met = verdict(abs(auc) <= 0.01 and abs(di) <= 0.05)
            print(f"{name}, λ {one.lam:g}, blocks less exact: AUC {auc:+.4f}, DI {di:+.3f}: {met}")


def in_factors() -> float:
    graph = fairviz.load("dblp")
    fairviz.evaluate(graph, lam=LAM, floor=0, two_sided=True, embedder="node2vec", splits=1)
    return peak_megabytes()


def two_sided() -> None:
    peak = in_fresh_process(in_factors)
    print(f"DBLP, two-sided at floor 0, with Node2Vec: peak {peak:.0f} MB: {verdict(peak <= 2048)}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (growth, large, fidelity, two_sided)}
    for name in sys.argv[1:] or parts:
        parts[name]()
