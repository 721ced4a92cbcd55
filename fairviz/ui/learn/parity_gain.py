"""Step 7: the fixes, scored against links that were drawn without the bias."""

from collections.abc import Mapping, Sequence

import pandas as pd

from fairviz.fixes.registry import FIXES
from fairviz.run.execution.job import Job
from fairviz.run.settings import Settings
from fairviz.teaching.lesson.figures.parity_gain import parity_gain_figure
from fairviz.teaching.lesson.parity_gain import Gain, Trade, trade
from fairviz.ui.learn.stage import AT_PARITY, Stage, nearest, sample

LATER = ("a catch",)
_AIMING_AT_PARITY = {"Repair, automatic strength": AT_PARITY} | {
    FIXES[name].title: Settings.from_keywords(fix=name)
    for name in ("calibrated", "reweight", "each-list", "overall")
}
_OVERSHOOTING = "Repair, full strength"
CHOICES = _AIMING_AT_PARITY | {_OVERSHOOTING: Settings()}
_OPTIONS = {"No more": -0.02, "A few more": 0.06, "Far more": 0.4}


def jobs() -> list[Job]:
    return [Job(trade, sample("workplace"), (at,)) for at in CHOICES.values()]


def show(stage: Stage) -> None:
    stage.offer_explore(sample("workplace"), AT_PARITY)
    if not stage.part:
        stage.tell(
            "Accuracy is tested on real links, and those carry the old bias. But our colleagues "
            "are made up, so we can link them anew: the same people and teams, and as many links, "
            "but **no preference** for their own gender.\n\nHere is the repair beside other fixes, "
            "which reweight links or reorder lists. All learn from the biased links."
        )
    if not (results := stage.wait(jobs())):
        return
    trades = dict(zip(CHOICES, results, strict=True))
    fair = {title: trades[title] for title in _AIMING_AT_PARITY}
    if stage.part:
        stage.words.markdown(catch(fair, trades[_OVERSHOOTING]))
    else:
        stage.ask(
            "Compared with no fix, how many of the new links does the best fix find?",
            list(_OPTIONS),
            nearest(_OPTIONS, max(one.unbiased.change.mean for one in fair.values())),
            verdict(fair),
        )
    table = [
        {"fix": title, "links": links, "figure": name, **value.to_dict()}
        for title, one in trades.items()
        for links, gain in (
            ("held out", one.held_out),
            ("new", one.unbiased),
            ("evened", one.evened),
        )
        for name, value in (("recall", gain.recall), ("change", gain.change))
    ]
    stage.draw(
        parity_gain_figure(trades, 1 + stage.answered + stage.part),
        pd.DataFrame(table),
        f"Changes are shares of the recall without a fix, as means over {AT_PARITY.splits} tests "
        "with 95% intervals. Each test has its own new links, drawn independently of the biased "
        "ones. Those that the model was trained on are left out, as no list may hold them. Each DI "
        "is of the lists that people get, from a model of all links. This is one synthetic "
        "workplace, in which we know that gender is all that is unfair.",
    )


def verdict(fair: Mapping[str, Trade]) -> str:
    """In words that follow the figures, whichever way they come out."""
    title, best = max(fair.items(), key=lambda entry: entry[1].unbiased.change.mean or 0)
    return (
        f"The best, “{title}”, changes accuracy by **{best.unbiased.percent}**. On held-out links "
        f"its change was {best.held_out.percent}.\n\nOf the {len(fair)} fixes that aim at parity, "
        f"there is {_count([one.unbiased for one in fair.values()])}."
    )


def catch(fair: Mapping[str, Trade], overshooting: Trade) -> str:
    return (
        "People already know many teammates of their own gender, so the new links that are left to "
        "find **lean the other way**. That flatters any shift across: the overshooting repair "
        f"scores {overshooting.unbiased.percent}.\n\nSo we **even them out**, by thinning them "
        "until they are as common across genders as within. That repair then scores "
        f"{overshooting.evened.percent}.\n\nFor the other {len(fair)} fixes there is now "
        f"{_count([one.evened for one in fair.values()])}. Parity changes accuracy by "
        f"**{_span([one.evened for one in fair.values()])}**, where the held-out links said "
        f"{_span([one.held_out for one in fair.values()])}."
    )


def _span(gains: Sequence[Gain]) -> str:
    least, *_, most = sorted(gains, key=lambda one: one.change.mean or 0)
    return f"{least.percent} to {most.percent}"


def _count(gains: Sequence[Gain]) -> str:
    signs = [one.sign for one in gains]
    kinds = {1: "a clear gain", 0: "no clear change", -1: "a clear loss"}
    *others, last = (f"{text} for {signs.count(at)}" for at, text in kinds.items() if at in signs)
    return f"{', '.join(others)} and {last}" if others else last
