"""The frame that every step fills: an idea, a question, a reveal, a thing to try and a figure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from fairviz.graph import Graph
from fairviz.measure.catalogue import METRICS
from fairviz.run.execution.job import Job
from fairviz.run.settings import Settings
from fairviz.samples import load_sample
from fairviz.teaching.lesson.figures.merging import PROJECTION
from fairviz.teaching.lesson.repair_effect import RepairEffect, repair_effect
from fairviz.ui import background, shell, state
from fairviz.ui.charts import show_chart
from fairviz.ui.learn.place import Place
from fairviz.ui.streamlit_internals import Container
from fairviz.ui.text import plain

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

sample = cache(load_sample)
AT_PARITY = state.LANDING_SETTINGS


def effect_job(graph: Graph, settings: Settings) -> Job:
    return Job(repair_effect, graph, (settings,), affinity=("lesson", settings.lam))


def shown(effect: RepairEffect, name: str) -> tuple[str, str]:
    """A metric before and after, as Explore writes it."""
    before, after = effect.means(name)
    return METRICS[name].show(before), METRICS[name].show(after)


def nearest(options: dict[str, float], value: float) -> str:
    """The right answer is never written down: it is the option nearest to what was measured."""
    return min(options, key=lambda option: abs(options[option] - value))


@dataclass
class Stage:
    """`words` is the narrow column, `scene` the wide one and `door` the place for Explore."""

    place: Place
    words: Container
    scene: Container
    door: Container

    @property
    def answered(self) -> bool:
        return self.place.step in self.place.answers

    @property
    def part(self) -> int:
        return self.place.part

    def tell(self, idea: str) -> None:
        # A projector has room for the idea or for the reveal.
        if not (self.place.presenting and self.answered):
            self.words.markdown(idea)

    def wait(self, jobs: Sequence[Job], *, topic: str = "page") -> list[Any] | None:
        """The jobs' results, once all are there."""
        with self.scene:
            results = background.results(jobs, "Computing the figure", topic=topic)
        return results if all(map(background.is_ready, results)) else None

    def ask(self, question: str, options: Sequence[str], right: str, reveal: str) -> None:
        step, answers = self.place.step, self.place.answers
        box = self.words.container(border=True, key="lesson-question")
        box.markdown(f"**Guess first.** {question}")
        row = box.container(horizontal=True, gap="xsmall", key="lesson-options")
        for number, option in enumerate(options):
            marked = self.answered and (option == right or number == answers[step])
            row.button(
                option,
                key=f"lesson-option-{step}-{number}",
                icon=f":material/{'check' if option == right else 'close'}:" if marked else None,
                type="primary" if marked and option == right else "secondary",
                disabled=self.answered,
                on_click=answers.update,
                args=({step: answers.get(step, number)},),
            )
        if self.answered:
            guess, verdict = answers[step], f"{right}."
            if guess is not None:
                verdict = "Right." if options[guess] == right else "Not quite."
            box.container(key="lesson-reveal").markdown(f"**{verdict}** {reveal}")

    def invite(self, task: str) -> Container:
        """Says what to try, and returns the row for its controls."""
        box = self.scene.container(key="lesson-try", gap="xsmall")
        box.markdown(
            f"**Try it.** {task}" if self.answered else "**Try it** once you have made your guess."
        )
        return box.container(horizontal=True, vertical_alignment="center", key="lesson-controls")

    def draw(
        self, figure: "go.Figure", data: "pd.DataFrame", about: str, *, is_open: bool = False
    ) -> None:
        """The `data` could give the answer away, so it waits for a guess unless it `is_open`."""
        extras = (self.answered or is_open) and not self.place.presenting
        with self.scene:
            show_chart(
                figure,
                key=f"lesson-{self.place.step}" + (f"-{self.part}" if self.part else ""),
                data=data if extras else None,
                about=about if extras else None,
            )

    def offer_explore(self, graph: Graph, settings: Settings) -> None:
        if self.place.presenting:
            return
        here = state.visit()
        about = "Opens this step's graph and settings, with all the controls."
        if here.recipe is None:
            about += f" It takes the place of {plain(here.graph.name)}."
        if self.door.button("Open in Explore", icon=":material/open_in_new:", help=about):
            here.settings, here.projection = settings, PROJECTION
            if graph.digest == sample(graph.name).digest:
                state.set_graph(graph, recipe=graph.name)
            else:
                # Under the sample's name, an address or a command would give another graph.
                state.set_graph(replace(graph, name=f"{graph.name}-edited"))
            shell.go_to("explore")
