"""The auditor's files and choices. They live in the visit, and never in a widget or an address."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.partitions import dividing_columns, usual_columns
from fairviz.features.audit.request import Goal, Heading, Request
from fairviz.io import Document
from fairviz.io.model_table import ModelFile, ModelOptions
from fairviz.measure.judge import TOLERANCE, Tolerance
from fairviz.models.rule import Rule
from fairviz.run.execution.job import Job, Run
from fairviz.run.execution.worker import Failure
from fairviz.ui import background, state
from fairviz.ui.data import answers

BUILT_IN = "built-in"
# Its place among the files is the same for every kind of model.
BASELINE = ("any", "baseline")


@dataclass
class AuditState:
    """`files` are by kind and then "model" or "retrained"; `options` are by kind.

    `advised` is the re-ranking that was last advised for a model's file. `wanted` is the download
    that was asked for and is not made yet: "html", "json" or "baseline".
    """

    kind: str = BUILT_IN
    files: dict[tuple[str, str], Document] = field(default_factory=dict)
    options: dict[str, ModelOptions] = field(default_factory=dict)
    rule: Rule = field(default_factory=Rule)
    tolerance: Tolerance = TOLERANCE
    goal: Goal = field(default_factory=Goal)
    heading: Heading = field(default_factory=Heading)
    has_all_eligible: bool = False
    recommend: bool = True
    name_people: bool = False
    section: str = "Findings"
    graph_token: str = ""
    columns: list[str] = field(default_factory=list)
    intersect: list[str] = field(default_factory=list)
    usual: list[str] | None = None
    given: str | None = None
    advised: str | None = None
    wanted: str | None = None
    last_shown: Audit | None = None
    _opened: dict[tuple[str, str], ModelFile] = field(default_factory=dict)

    def file(self, role: str) -> ModelFile | None:
        """The same object from run to run, so that a large file is hashed once."""
        key, options = (self.kind, role), self.options.get(self.kind, ModelOptions())
        document, known = self.files.get(key), self._opened.pop(key, None)
        if document is None:
            return None
        if known is None or known.document is not document or known.options != options:
            known = ModelFile(self.kind, document, options)
        return self._opened.setdefault(key, known)

    def forget(self, slot: tuple[str, str]) -> None:
        self.files.pop(slot, None)
        self.last_shown = None
        if slot[1] == "model":
            self.advised = None
            self.options.pop(slot[0], None)  # They were for that file, and some have no control.

    def take(self, answer: Mapping[str, Any]) -> None:
        """Read the model's file with the options that answer a question about it."""
        more = {name.removeprefix("model_"): value for name, value in answer.items()}
        self.options[self.kind] = replace(self.options.get(self.kind, ModelOptions()), **more)

    def want(self, download: str) -> None:
        self.wanted = download

    @property
    def request(self) -> Request:
        model, retrained = self.file("model"), self.file("retrained")
        has_scores = self.kind == "scores"
        rule = replace(
            self.rule,
            # The threshold stays in the state while its field is hidden, and must select no rule.
            threshold=self.rule.threshold if self.rule.name == "threshold" else None,
            directed=self.rule.directed and has_scores,
            candidates="file" if self.has_all_eligible and has_scores else "graph",
        )
        return Request(
            model=model,
            retrained=model and retrained,
            rule=rule,
            tolerance=self.tolerance,
            intersect=None if self.intersect == self.usual else tuple(self.intersect),
            given=(self.given,) if self.given else (),
            heading=self.heading,
            goal=self.goal,
            recommend=self.recommend,
            name_people=self.name_people,
        )


def audit_state() -> AuditState:
    choices: AuditState = st.session_state.setdefault("audit-state", AuditState())
    here = state.visit()
    if choices.graph_token != here.graph_token:
        choices.graph_token, choices.last_shown = here.graph_token, None
        choices.columns = dividing_columns(here.graph, here.graph.attributes)
        choices.usual = list(usual_columns(here.graph))
        choices.intersect, choices.given = [*choices.usual], None
    return choices


def control(widget: Callable[..., Any], path: str, label: str, **options: Any) -> None:
    """A widget for a field of the state, such as "kind", or of one of its parts: "goal.di"."""
    key, (part, _, name) = f"audit-{path.replace('.', '-')}", path.partition(".")
    value = getattr(audit_state(), part)
    st.session_state[key] = getattr(value, name) if name else value

    def changed() -> None:
        new = st.session_state[key]
        if isinstance(new, float):
            new = float(f"{new:.12g}")  # steps of 0.05 add up to 0.8500000000000001
        try:
            setattr(
                audit_state(),
                part,
                replace(getattr(audit_state(), part), **{name: new}) if name else new,
            )
        except FairvizError as error:
            state.visit().notices.append(error._note)

    widget(label, key=key, on_change=changed, **options)


class Waiting(Exception):
    """Jobs are under way, or have failed. Their progress or their message is on the page."""

    def __init__(self, *, has_failed: bool) -> None:
        self.has_failed = has_failed


def in_background(topic: str) -> Run:
    """A `Run` that never blocks. The page is run again when more results are in."""

    def run(jobs: Sequence[Job], label: str) -> list[Any]:
        results = background.ask(jobs, topic)
        if not all(map(background.is_ready, results)):
            results = background.results(jobs, label, topic=topic)
            if all(map(background.is_ready, results)):
                st.rerun()  # they finished just now, and the place for progress is taken
            failures = [each for each in results if isinstance(each, Failure)]
            if failures:
                answers.buttons(failures[0].message, audit_state().take, topic)
            raise Waiting(has_failed=bool(failures))
        return results

    return run
