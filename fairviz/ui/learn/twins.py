"""Step 4: λ keeps similar people together, at a price that the floor sets."""

from dataclasses import replace

import pandas as pd

from fairviz.run.execution.job import Job
from fairviz.teaching.lesson.figures.twins import twins_figure
from fairviz.teaching.lesson.twins import most_alike, twins
from fairviz.ui.learn.stage import AT_PARITY, Stage, effect_job, nearest, sample, shown

LAMS = (0.0, 0.01, 0.1, 1.0, 10.0)
_FLOOR = AT_PARITY.floor


def jobs() -> list[Job]:
    graph = sample("workplace")
    stops = [replace(AT_PARITY, lam=lam, floor=floor) for floor in (_FLOOR, 0) for lam in LAMS]
    pairs = [Job(twins, graph, (at,), affinity=("lesson", at.lam)) for at in stops[: len(LAMS)]]
    return [*pairs, *(effect_job(graph, at) for at in stops)]


def show(stage: Stage) -> None:
    graph = sample("workplace")
    pair = most_alike(graph)
    first, second = (set(graph.adjacency[[node]].indices) for node in pair)
    stage.tell(
        f"No two colleagues are more alike than {graph.ids[pair[0]]} and {graph.ids[pair[1]]}, "
        f"who share {len(first & second)} of their {len(first | second)} contacts. Yet they "
        "mostly borrow from different people.\n\n"
        "The dial **λ** (lambda) makes similar people borrow alike: **individual fairness**."
    )
    results = stage.wait(jobs())
    if not results:
        stage.offer_explore(graph, AT_PARITY)
        return
    by_lam = dict(zip(LAMS, results, strict=False))
    effects = {
        (effect.settings.floor, effect.settings.lam): effect for effect in results[len(LAMS) :]
    }
    top, top_without_floor = effects[_FLOOR, LAMS[-1]], effects[0, LAMS[-1]]
    unrepaired, repaired = effects[_FLOOR, 0].means("di_at_k")
    options = {
        "It stays": repaired,
        "It dips a little": repaired - 0.1,
        "The gain is lost": unrepaired,
    }
    fallen, kept, gentle = (
        shown(effect, "di_at_k")[1] for effect in (top, top_without_floor, effects[_FLOOR, LAMS[1]])
    )
    stage.ask(
        f"At λ = 0, the DI of suggestions is {repaired:.2f}. What happens at λ = {LAMS[-1]:g}?",
        list(options),
        nearest(options, top.means("di_at_k")[1]),
        f"DI falls to {fallen}. A large λ spreads borrowing thin, and the **floor** drops links "
        f"that are too faint. Without it DI is {kept}, but {top_without_floor.links_added:,} links "
        f"are added, not {top.links_added:,}.\n\nA little λ costs less: at {LAMS[1]:g} these two "
        f"have {by_lam[LAMS[1]].in_common:.0%} of their borrowing in common, and DI is {gentle}.",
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
    now = effects[floor, lam]
    row.markdown(f"**{now.links_added:,}** links added", width="content")
    stage.offer_explore(graph, now.settings)
    table = [
        (at, least, by_lam[at].in_common, effect.links_added, effect.means("di_at_k")[1])
        for (least, at), effect in effects.items()
    ]
    stage.draw(
        twins_figure(
            graph, by_lam, [effects[floor, at] for at in LAMS], lam, solved=stage.answered
        ),
        pd.DataFrame(table, columns=["lam", "floor", "in common", "links added", "di_at_k"]),
        "Borrowing in common is the share that both take from the same people. Not every similar "
        "pair borrows so differently at λ = 0; Explore's roughness measures this over all of them. "
        "The strength is the automatic one, found at λ = 0 and then held.",
    )
