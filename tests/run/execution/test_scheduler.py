import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from fairviz.errors import FairvizError
from fairviz.run.execution.cache import MISSING, Cache
from fairviz.run.execution.job import Job
from fairviz.run.execution.scheduler import JobScheduler
from fairviz.run.execution.worker import Failure
from tests.graphs import block_graph
from tests.run.execution import gated_work

GRAPH = block_graph((4, 4), seed=0)
PATIENCE = 120


@pytest.fixture(scope="module")
def running():
    made = JobScheduler(workers=1)
    yield made
    made.close()


@pytest.fixture
def scheduler(running, monkeypatch):
    monkeypatch.setattr("fairviz.run.execution.scheduler.LEASE_SECONDS", 300)
    monkeypatch.setattr(running, "results", Cache(10**6))
    yield running
    for visitor in ("one", "two", "three"):
        running.leave(visitor)
    eventually(lambda: not any(slot.job for slot in running._slots))


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def gated(folder, name, work=gated_work.until_released):
    return Job(work, GRAPH, (folder, name))


def started(folder, name):
    path = folder / f"{name}.started"
    return int(eventually(lambda: path.exists() and path.read_text()))


def test_two_visitors_share_one_job_which_outlives_the_first(scheduler, tmp_path):
    job = gated(tmp_path, "shared")
    assert (
        scheduler.ask("one", [job])
        == scheduler.ask("two", [gated(tmp_path, "shared")])
        == [MISSING]
    )
    started(tmp_path, "shared")
    (tmp_path / "shared.started").unlink()
    scheduler.leave("one")
    (tmp_path / "shared.release").touch()
    assert scheduler.wait("two", job) == "shared"
    assert scheduler.ask("three", [job]) == ["shared"]
    assert not (tmp_path / "shared.started").exists()


def test_a_long_list_does_not_starve_a_newcomer(scheduler, tmp_path):
    scheduler.ask("one", [gated(tmp_path, f"long{n}") for n in range(5)])
    started(tmp_path, "long0")
    assert scheduler.wait("two", Job(gated_work.count_nodes, GRAPH)) == 8
    assert [path.name for path in tmp_path.iterdir()] == ["long0.started"]


def test_large_jobs_leave_a_worker_free(scheduler, tmp_path):
    large = block_graph((600, 600), seed=0, inside=0.001, across=0)
    for visitor in ("one", "two"):
        scheduler.ask(visitor, [Job(gated_work.until_released, large, (tmp_path, visitor))])
    started(tmp_path, "one")
    assert scheduler.wait("three", Job(gated_work.count_nodes, block_graph((3, 3), seed=0))) == 6
    assert not (tmp_path / "two.started").exists()


def test_work_that_nobody_wants_is_cancelled_and_the_rest_never_starts(scheduler, tmp_path):
    scheduler.ask("one", [gated(tmp_path, "first"), gated(tmp_path, "second")])
    started(tmp_path, "first")
    scheduler.ask("one", [])
    eventually((tmp_path / "first.ended").exists)
    assert scheduler.results.peek(gated(tmp_path, "first").key) is MISSING
    assert not (tmp_path / "second.started").exists()


def test_a_silent_visitor_s_work_lapses_even_if_it_cannot_be_interrupted(
    scheduler, tmp_path, monkeypatch
):
    job = gated(tmp_path, "deaf", gated_work.stubborn)
    scheduler.ask("one", [job])
    pid = started(tmp_path, "deaf")
    monkeypatch.setattr("fairviz.run.execution.scheduler.LEASE_SECONDS", 0)
    monkeypatch.setattr("fairviz.run.execution.scheduler.GRACE_SECONDS", 0)
    eventually(lambda: pid not in scheduler.worker_pids())
    assert scheduler.results.peek(job.key) is MISSING


def test_cancel_ends_even_a_job_that_cannot_be_interrupted(scheduler, tmp_path, monkeypatch):
    monkeypatch.setattr("fairviz.run.execution.scheduler.GRACE_SECONDS", 1000)
    monkeypatch.setattr("fairviz.run.execution.scheduler.STOP_SECONDS", 0)
    job = gated(tmp_path, "deaf", gated_work.stubborn)
    scheduler.ask("one", [job, gated(tmp_path, "next")])
    pid = started(tmp_path, "deaf")
    scheduler.stop("one")
    eventually(lambda: not any(slot.job for slot in scheduler._slots))
    assert pid not in scheduler.worker_pids()
    assert not (tmp_path / "next.started").exists()

    (tmp_path / "deaf.release").touch()
    assert scheduler.wait("one", job) == "deaf"


def test_cancel_ends_a_download(scheduler, tmp_path):
    assert scheduler.download_seconds("one") is None
    with ThreadPoolExecutor(1) as pool:
        download = pool.submit(scheduler.wait, "one", gated(tmp_path, "file"))
        started(tmp_path, "file")
        assert scheduler.download_seconds("one") > 0
        scheduler.stop("one")
        assert scheduler.download_seconds("one") is None
        with pytest.raises(FairvizError, match="cancelled"):
            download.result(PATIENCE)
    eventually((tmp_path / "file.ended").exists)


@pytest.mark.parametrize("cores", [1, 2])
def test_slow_pictures_keep_to_one_worker_and_other_jobs_pass_them(
    scheduler, tmp_path, monkeypatch, cores
):
    monkeypatch.setattr(scheduler, "_share", cores)
    monkeypatch.setattr("fairviz.run.execution.scheduler.LARGE_NODES", 1)
    pictures = [replace(gated(tmp_path, f"picture{n}"), stand_aside=True) for n in range(6)]
    scheduler.ask("one", [*pictures, gated(tmp_path, "card")])
    assert started(tmp_path, "card") != started(tmp_path, "picture0")
    assert not (tmp_path / "picture1.started").exists()
    (tmp_path / "card.release").touch()
    (tmp_path / "picture0.release").touch()
    assert started(tmp_path, "picture1") == started(tmp_path, "picture0")


def test_a_job_does_not_wait_for_a_worker_that_its_visitor_will_not_get(tmp_path, monkeypatch):
    made = JobScheduler(workers=2)
    monkeypatch.setattr(made, "_run", lambda _slot, _job: None)
    first, old, new = (replace(gated(tmp_path, name), affinity=name) for name in "abc")
    made._last_slot.put((GRAPH.digest, old.affinity), 2)
    made.ask("one", [first, old, new])
    assert [slot.job for slot in made._slots] == [first, old, None]
    for slot in made._slots:
        slot.job = None
    made.close()


def test_a_dead_worker_gives_a_message_and_a_retry(scheduler, tmp_path):
    job = gated(tmp_path, "doomed")
    scheduler.ask("one", [job])
    os.kill(started(tmp_path, "doomed"), signal.SIGKILL)
    eventually(lambda: scheduler.ask("one", [job]) != [MISSING])
    (failure,) = scheduler.ask("one", [job])
    assert failure.retryable
    assert "stopped unexpectedly" in failure.message

    (tmp_path / "doomed.release").touch()
    assert scheduler.wait("one", job) == "doomed"


def test_bad_input_keeps_its_message(scheduler):
    job = Job(gated_work.refuse, GRAPH)
    with pytest.raises(FairvizError, match="bad input"):
        scheduler.wait("one", job)
    assert scheduler.ask("one", [job]) == [Failure("bad input", retryable=False)]


def sized(folder, name, count, kilobytes):
    return [Job(gated_work.ballast, GRAPH, (folder, f"{name}{n}", kilobytes)) for n in range(count)]


def runs(folder):
    return (folder / "runs").read_text().split()


def settled(scheduler, **requests):
    """Each visitor's answers, once a poll finds nothing missing for any of them."""

    def poll():
        answers = [scheduler.ask(visitor, jobs) for visitor, jobs in requests.items()]
        assert scheduler.results.bytes <= 10**6
        return all(MISSING not in found for found in answers) and answers

    return eventually(poll)


@pytest.mark.parametrize(("count", "kilobytes"), [(3, 400), (100, 15)])
def test_a_request_beyond_the_cache_fails_and_no_job_runs_twice(
    scheduler, tmp_path, count, kilobytes
):
    jobs = sized(tmp_path, "job", count, kilobytes)
    settled(scheduler, one=jobs)
    # Explore asks for the same jobs in a new order whenever its slider moves.
    found = scheduler.ask("one", jobs[::-1])
    assert MISSING not in found
    (failure,) = {answer for answer in found if isinstance(answer, Failure)}
    assert "too large" in failure.message
    assert not failure.retryable
    assert len(runs(tmp_path)) == len(set(runs(tmp_path)))
    assert settled(scheduler, one=jobs[:2]) == [[bytes(kilobytes * 1000)] * 2]


def test_in_a_full_cache_the_largest_request_fails_and_can_be_tried_again(scheduler, tmp_path):
    large, small = sized(tmp_path, "large", 3, 300), sized(tmp_path, "small", 2, 150)
    refused, served = settled(scheduler, one=large, two=small)
    assert served == [bytes(150_000)] * 2
    assert {answer.retryable for answer in refused if isinstance(answer, Failure)} == {True}
    assert len(runs(tmp_path)) == len(set(runs(tmp_path)))

    scheduler.leave("two")
    scheduler.retry("one", large)
    assert settled(scheduler, one=large) == [[bytes(300_000)] * 3]


def test_other_work_does_not_displace_the_results_of_an_open_request(scheduler, tmp_path):
    jobs = sized(tmp_path, "page", 2, 250)
    settled(scheduler, one=jobs)
    for download in sized(tmp_path, "download", 3, 400):
        assert len(scheduler.wait("two", download)) == 400_000
    assert scheduler.ask("one", jobs) == [bytes(250_000)] * 2


def test_a_download_without_room_fails_with_a_message(scheduler, tmp_path):
    settled(scheduler, one=sized(tmp_path, "page", 1, 300))
    with pytest.raises(FairvizError, match="Try again"):
        scheduler.wait("two", *sized(tmp_path, "crowded", 1, 800))
    with pytest.raises(FairvizError, match="command line"):
        scheduler.wait("two", *sized(tmp_path, "huge", 1, 1100))
    assert runs(tmp_path) == ["page0", "crowded0", "huge0"]


def test_stages_of_a_page_that_displace_each_other_end_in_a_failure(scheduler, tmp_path):
    first, second = sized(tmp_path, "first", 1, 600), sized(tmp_path, "second", 1, 600)
    answers = [settled(scheduler, one=stage)[0][0] for stage in [first, second] * 3]
    assert isinstance(answers[4], Failure)
    assert len(runs(tmp_path)) == 4


def test_a_download_is_its_visitor_s_next_job_and_outlives_the_page(scheduler, tmp_path):
    scheduler.ask("one", [gated(tmp_path, f"long{n}") for n in range(5)])
    started(tmp_path, "long0")
    with ThreadPoolExecutor(1) as pool:
        download = pool.submit(scheduler.wait, "one", gated(tmp_path, "file"))
        try:
            eventually(lambda: sum(len(v.requests) for v in scheduler._visitors.values()) == 2)
            assert [slot.visitor for slot in scheduler._slots if slot.job] == ["one"]
            (tmp_path / "long0.release").touch()
            started(tmp_path, "file")
            assert not (tmp_path / "long1.started").exists()
            scheduler.leave("one")
            assert not any(slot.cancelled_at for slot in scheduler._slots)
        finally:
            scheduler.ask("one", [])
            (tmp_path / "file.release").touch()
        assert download.result() == "file"


def test_forgetting_drops_a_visitors_results_and_steps_but_not_those_of_others(scheduler):
    public, own, shared, later = (Job(gated_work.has_step, GRAPH, ("step", n)) for n in range(4))
    scheduler.wait("one", public)
    scheduler.keep_track("owner")
    scheduler.keep_track("twin")
    assert [scheduler.wait("owner", job) for job in (public, own, shared)] == [False, True, True]
    scheduler.wait("twin", shared)
    scheduler.keep_track("reloaded", like="owner")

    def kept():
        return [scheduler.results.peek(job.key) is not MISSING for job in (public, own, shared)]

    scheduler.forget("owner")
    assert kept() == [True, True, True]
    scheduler.forget("reloaded")
    assert kept() == [True, False, True]
    scheduler.forget("twin")
    assert kept() == [True, False, False]
    eventually(lambda: not any(slot.is_stale or slot.is_emptying for slot in scheduler._slots))
    assert scheduler.wait("one", later) is False


def test_forgetting_ends_a_download_and_discards_what_finishes_later(scheduler, tmp_path):
    job = gated(tmp_path, "late", gated_work.stubborn)
    scheduler.keep_track("leaver")
    with ThreadPoolExecutor() as pool:
        download = pool.submit(scheduler.wait, "leaver", job)
        started(tmp_path, "late")
        scheduler.forget("leaver")
        with pytest.raises(FairvizError, match="forgotten"):
            download.result(PATIENCE)
    (tmp_path / "late.release").touch()
    eventually(lambda: not any(slot.job for slot in scheduler._slots))
    assert scheduler.results.peek(job.key) is MISSING
