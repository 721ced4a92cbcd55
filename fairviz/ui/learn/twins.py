"""Step 4: λ keeps similar people's lists together, at a price that the floor sets."""

from dataclasses import replace

import pandas as pd

from fairviz.graph import Graph
from fairviz.measure.agreement import NOTICEABLE_GAIN
from fairviz.run.execution.job import Job
from fairviz.teaching.lesson.figures.twins import lists_figure, twins_figure
from fairviz.teaching.lesson.repair_effect import RepairEffect
from fairviz.teaching.lesson.twins import Borrowing, Example, borrowed, clearest_twins
from fairviz.ui.learn.stage import AT_PARITY, Stage, effect_job, nearest, sample, shown

LATER = ("the price",)
LAMS = (0.0, 0.01, 0.1, 1.0, 10.0)
# The groups are kept even, or a larger λ would only look like less repair.
STAGES = (AT_PARITY.unfixed, AT_PARITY, replace(AT_PARITY, lam=1.0, keep_even=True))
_TITLES = ("Before the repair", *(f"Repaired, λ = {at.lam:g}" for at in STAGES[1:]))
_FLOOR = AT_PARITY.floor


def jobs() -> list[Job]:
    graph = sample("workplace")
    stops = [replace(AT_PARITY, lam=lam, floor=floor) for floor in (_FLOOR, 0) for lam in LAMS]
    return [
        Job(clearest_twins, graph, (STAGES,)),
        *(Job(borrowed, graph, (at,), affinity=("lesson", at.lam)) for at in stops[: len(LAMS)]),
        *(effect_job(graph, at) for at in stops),
    ]


def show(stage: Stage) -> None:
    graph = sample("workplace")
    if not (results := stage.wait(jobs())):
        stage.offer_explore(graph, AT_PARITY)
        return
    example, *rest = results
    if not stage.part:
        _lists(stage, graph, example)
        return
    by_lam = {lam: Borrowing.of(example.nodes, at) for lam, at in zip(LAMS, rest, strict=False)}
    _price(stage, graph, by_lam, rest[len(LAMS) :])


def story(graph: Graph, example: Example) -> str:
    """What the three pairs of lists show, and how typical that is."""
    names, lam = " and ".join(graph.ids[node] for node in example.nodes), STAGES[-1].lam
    first, second = (set(graph.adjacency[[node]].indices) for node in example.nodes)
    before, apart, together = example.shared
    text = (
        f"{names} are **twins**: they share {len(first & second)} of their {len(first | second)} "
        f"contacts, and {before} of their suggestions. "
    )
    dial = "The dial **λ** (lambda) treats similar people alike: **individual fairness**."
    if example.shows_effect:
        text += (
            f"The repair pulls their lists apart, and leaves {apart} in common.\n\n{dial} At "
            f"λ = {lam:g} they share {together}.\n\n"
            f"This pair was picked as a clear case: {example.showing} of {example.pairs} "
            "pairs of twins part and meet again. "
        )
    else:
        text += (
            f"After the repair they share {apart}, and at λ = {lam:g} they share {together}."
            f"\n\n{dial} **This graph has no close twins who show that.** "
        )
    own, low, high = (served.estimates["agreement"].mean or 0 for served in example.served)
    text += "**Agreement** measures this over all twins, and "
    if min(own, high) - low < NOTICEABLE_GAIN:
        return f"{text}on this graph λ wins back little of it, if any."
    return f"{text}λ takes it from {low:.2f} to {high:.2f}."


def _lists(stage: Stage, graph: Graph, example: Example) -> None:
    stage.offer_explore(graph, STAGES[-1])
    stage.words.markdown(story(graph, example))
    rows = [
        (title, graph.ids[twin], graph.ids[node])
        for title, lists in zip(_TITLES, example.lists, strict=True)
        for twin, own in zip(example.nodes, lists, strict=True)
        for node in own
    ]
    stage.draw(
        lists_figure(graph, example, _TITLES),
        pd.DataFrame(rows, columns=["stage", "twin", "suggested"]),
        "A person's twins are the three of their gender whose contacts are most like their own. Of "
        "the more alike half of all such pairs, this one's shared suggestions dip most at λ = 0. "
        "Agreement is the share of a person's suggestions that a twin gets too, of those that the "
        "twin could get. The strength is found afresh at each λ, to keep the groups even.",
        is_open=True,
    )


def _price(
    stage: Stage, graph: Graph, by_lam: dict[float, Borrowing], measured: list[RepairEffect]
) -> None:
    stage.tell(
        f"At λ = 0 these two have {by_lam[0].in_common:.0%} of their borrowing in common. λ works "
        "by making similar people **borrow alike**.\n\nNow hold the strength, and turn only λ."
    )
    effects = {(effect.settings.floor, effect.settings.lam): effect for effect in measured}
    top, top_without_floor = effects[_FLOOR, LAMS[-1]], effects[0, LAMS[-1]]
    unrepaired, repaired = effects[_FLOOR, 0].means("di_at_k")
    options = {
        "It stays": repaired,
        "It dips a little": repaired - 0.1,
        "The gain is lost": unrepaired,
    }
    fallen, kept, gentle = (
        shown(effect, "di_at_k")[1] for effect in (top, top_without_floor, effects[_FLOOR, LAMS[2]])
    )
    stage.ask(
        f"At λ = 0, the DI of suggestions is {repaired:.2f}. What happens at λ = {LAMS[-1]:g}?",
        list(options),
        nearest(options, top.means("di_at_k")[1]),
        f"DI falls to {fallen}. A large λ spreads borrowing thin, and the **floor** drops links "
        f"that are too faint. Without it DI is {kept}, but {top_without_floor.links_added:,} links "
        f"are added, not {top.links_added:,}.\n\nA little λ costs less: at {LAMS[2]:g} these two "
        f"have {by_lam[LAMS[2]].in_common:.0%} of their borrowing in common, and DI is {gentle}.",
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
