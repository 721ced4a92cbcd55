"""Step 4: λ keeps similar people together, at a price that the floor sets."""

import pandas as pd

from fairviz.execution.job import Job
from fairviz.lesson.figures.twins import twins_figure
from fairviz.lesson.twins import most_alike, twins
from fairviz.pipeline.settings import Settings
from fairviz.ui.learn.stage import Stage, nearest, outcome_job, sample, shown

LAMS = (0.0, 0.01, 0.1, 1.0, 10.0)
_FLOOR = Settings().floor


def jobs() -> list[Job]:
    graph = sample("workplace")
    stops = [Settings(lam=lam, floor=floor) for floor in (_FLOOR, 0) for lam in LAMS]
    pairs = [Job(twins, graph, (at,), affinity=("lesson", at.lam)) for at in stops[: len(LAMS)]]
    return [*pairs, *(outcome_job(graph, at) for at in stops)]


def show(stage: Stage) -> None:
    graph = sample("workplace")
    pair = most_alike(graph)
    first, second = (set(graph.adjacency[[node]].indices) for node in pair)
    stage.tell(
        f"No two colleagues are more alike than {graph.ids[pair[0]]} and {graph.ids[pair[1]]}, "
        f"who share {len(first & second)} of their {len(first | second)} contacts. Yet they "
        "mostly borrow from different people, and the repair pulls them apart.\n\n"
        "The dial **λ** (lambda) makes similar people borrow alike: **individual fairness**."
    )
    results = stage.wait(jobs())
    if not results:
        stage.offer_explore(graph, Settings())
        return
    by_lam = dict(zip(LAMS, results, strict=False))
    outcomes = {(found.settings.floor, found.settings.lam): found for found in results[len(LAMS) :]}
    top, top_without_floor = outcomes[_FLOOR, LAMS[-1]], outcomes[0, LAMS[-1]]
    unrepaired, repaired = outcomes[_FLOOR, 0].change("di")
    options = {
        "It stays": repaired,
        "It dips a little": repaired - 0.1,
        "The gain is lost": unrepaired,
    }
    stage.ask(
        f"At λ = 0, group fairness (DI) is {repaired:.2f}. What happens to it at λ = {LAMS[-1]:g}?",
        list(options),
        nearest(options, top.change("di")[1]),
        f"DI falls to {shown(top, 'di')[1]}. A large λ spreads borrowing thin, and the **floor** "
        f"drops links that are too faint. Without it DI is {shown(top_without_floor, 'di')[1]}, "
        f"but {top_without_floor.links_added:,} links are added, not {top.links_added:,}.\n\n"
        f"A little λ is cheap: at {LAMS[1]:g} these two borrow alike, and DI is still "
        f"{shown(outcomes[_FLOOR, LAMS[1]], 'di')[1]}.",
    )
    row = stage.invite("Raise λ until the two borrow alike. Then switch the floor off.")
    row.markdown("**λ**", width="content")
    lam = row.segmented_control(
        "λ",
        LAMS,
        default=LAMS[0],
        required=True,
        format_func="{:g}".format,
        disabled=not stage.answered,
        label_visibility="collapsed",
    )
    floor = (
        _FLOOR if row.toggle("Floor: drop faint links", True, disabled=not stage.answered) else 0
    )
    now = outcomes[floor, lam]
    row.markdown(f"**{now.links_added:,}** links added", width="content")
    stage.offer_explore(graph, now.settings)
    consistency = [found.change("consistency")[1] for found in outcomes.values()]
    table = [
        (at, least, by_lam[at].after, found.links_added, found.change("di")[1], steady)
        for ((least, at), found), steady in zip(outcomes.items(), consistency, strict=True)
    ]
    stage.draw(
        twins_figure(
            graph, by_lam, [outcomes[floor, at] for at in LAMS], lam, solved=stage.answered
        ),
        pd.DataFrame(table, columns=["lam", "floor", "unlike", "links added", "di", "consistency"]),
        "How unlike two rows are is their squared distance, the cost of step 2, taken before the "
        "floor. λ acts on the rows, and not every similar pair is pulled apart at λ = 0. Explore's "
        "individual fairness (consistency) looks at the model's predictions instead, and barely "
        f"moves on this graph: it stays between {min(consistency):.2f} and {max(consistency):.2f}.",
    )
