"""Step 8: what to take away."""

from fairviz.run.execution.job import Job
from fairviz.ui.learn.stage import Stage

# One for each step, in their order.
_LESSONS = (
    "**A model need not be told the groups** to favour one's own. The links give them away.",
    "**The repair** lets everyone borrow links from similar people of another group.",
    "**Judge what people are shown.** A model that is fair over all pairs can overshoot in its "
    "lists, so repair only as much as they need.",
    "**λ treats similar people alike.** Too much of it undoes the fairness to groups.",
    "**Check every group, and the accuracy.** A better DI can hide a minority that vanishes.",
    "**Suggestions become links,** so today's lists shape what tomorrow's model learns.",
    "**Real links carry the old bias.** Tested on them, fair lists look worse than they would in "
    "a world without it.",
)


def jobs() -> list[Job]:
    return []


def show(stage: Stage) -> None:
    stage.scene.container(key="lesson-recap").markdown(
        "\n".join(f"{number}. {text}" for number, text in enumerate(_LESSONS, start=1))
    )
    stage.words.container(border=True).markdown(
        "**To discuss**\n\nWho should choose the strength and λ?\n\nWhose links change most, and "
        "were they asked?\n\nWhen is a preference for one's own group not a bias to remove?"
    )
