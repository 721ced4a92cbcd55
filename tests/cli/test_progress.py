"""A stage that lasts says how far it is, even within one step."""

import io
import sys
from threading import Event

import fairviz
from fairviz.cli import progress
from fairviz.run.execution.job import Job
from fairviz.run.execution.runner import LocalRunner


def test_a_stage_reports_while_a_step_is_under_way(monkeypatch):
    reported = Event()

    class Log(io.StringIO):
        def write(self, text):
            written = super().write(text)
            if "1 of 2 steps done" in text:
                reported.set()
            return written

    def work(_, is_slow):
        return reported.wait(60) if is_slow else "quick"

    monkeypatch.setattr(sys, "stderr", log := Log())
    monkeypatch.setattr(progress, "SECONDS_IN_A_LOG", 0.01)
    jobs = [Job(work, fairviz.load("karate"), (is_slow,)) for is_slow in (False, True)]
    assert progress.run_stage(LocalRunner(1), jobs, "Counting") == ["quick", True]
    assert log.getvalue().startswith("Counting…\n") and "s so far\n" in log.getvalue()
