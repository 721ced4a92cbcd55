import os
import signal
import time

import pytest

from fairviz.errors import FairvizError
from fairviz.execution import scheduler
from fairviz.execution.cache import MISSING
from fairviz.execution.job import Job
from fairviz.execution.scheduler import JobScheduler
from fairviz.execution.worker import Failure
from tests.execution import gated_work
from tests.graphs import block_graph

GRAPH = block_graph((4, 4), seed=0)


@pytest.fixture(scope="module")
def running_board():
    made = JobScheduler(workers=1)
    yield made
    made.close()


@pytest.fixture
def board(running_board, monkeypatch):
    monkeypatch.setattr(scheduler, "LEASE_SECONDS", 300)
    yield running_board
    for visitor in ("one", "two", "three"):
        running_board.leave(visitor)
    eventually(lambda: not any(slot.job for slot in running_board._slots))


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def gated(folder, name, work=gated_work.until_released):
    return Job(work, GRAPH, (folder, name))


def started(folder, name):
    path = folder / f"{name}.started"
    return int(eventually(lambda: path.exists() and path.read_text()))


def test_two_visitors_share_one_job_which_outlives_the_first(board, tmp_path):
    before, job = board.jobs_started, gated(tmp_path, "shared")
    assert board.ask("one", [job]) == board.ask("two", [gated(tmp_path, "shared")]) == [MISSING]
    started(tmp_path, "shared")
    board.leave("one")
    (tmp_path / "shared.release").touch()
    assert board.wait("two", job) == "shared"
    assert board.ask("three", [job]) == ["shared"]
    assert board.jobs_started == before + 1


def test_a_long_list_does_not_starve_a_newcomer(board, tmp_path):
    board.ask("one", [gated(tmp_path, f"long{n}") for n in range(5)])
    started(tmp_path, "long0")
    assert board.wait("two", Job(gated_work.count_nodes, GRAPH)) == 8
    assert [path.name for path in tmp_path.iterdir()] == ["long0.started"]


def test_large_jobs_leave_a_worker_free(board, tmp_path):
    large = block_graph((600, 600), seed=0, inside=0.001, across=0)
    for visitor in ("one", "two"):
        board.ask(visitor, [Job(gated_work.until_released, large, (tmp_path, visitor))])
    started(tmp_path, "one")
    assert board.wait("three", Job(gated_work.count_nodes, block_graph((3, 3), seed=0))) == 6
    assert not (tmp_path / "two.started").exists()


def test_work_that_nobody_wants_is_cancelled_and_the_rest_never_starts(board, tmp_path):
    board.ask("one", [gated(tmp_path, "first"), gated(tmp_path, "second")])
    started(tmp_path, "first")
    board.ask("one", [])
    eventually((tmp_path / "first.ended").exists)
    assert board.results.peek(gated(tmp_path, "first").key) is MISSING
    assert not (tmp_path / "second.started").exists()


def test_a_silent_visitor_s_work_lapses_even_if_it_cannot_be_interrupted(
    board, tmp_path, monkeypatch
):
    job = gated(tmp_path, "deaf", gated_work.stubborn)
    board.ask("one", [job])
    pid = started(tmp_path, "deaf")
    monkeypatch.setattr(scheduler, "LEASE_SECONDS", 0)
    monkeypatch.setattr(scheduler, "GRACE_SECONDS", 0)
    eventually(lambda: pid not in board.worker_pids())
    assert board.results.peek(job.key) is MISSING


def test_a_dead_worker_gives_a_message_and_a_retry(board, tmp_path):
    job = gated(tmp_path, "doomed")
    board.ask("one", [job])
    os.kill(started(tmp_path, "doomed"), signal.SIGKILL)
    eventually(lambda: board.ask("one", [job]) != [MISSING])
    (failure,) = board.ask("one", [job])
    assert failure.retryable
    assert "stopped unexpectedly" in failure.message

    (tmp_path / "doomed.release").touch()
    assert board.wait("one", job) == "doomed"


def test_bad_input_keeps_its_message(board):
    job = Job(gated_work.refuse, GRAPH)
    with pytest.raises(FairvizError, match="bad input"):
        board.wait("one", job)
    assert board.ask("one", [job]) == [Failure("bad input", retryable=False)]
