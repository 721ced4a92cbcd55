"""A real Dask scheduler on loopback that has no worker, cancels the jobs or stops."""

import logging
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import fairviz
from fairviz.run.execution import runner
from fairviz.run.execution.job import Job

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(runner, "POLL_SECONDS", 0.05)
    local = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, processes=False, **local) as started:
        yield started


@pytest.fixture
def warned(caplog):
    def messages():
        return [one.getMessage() for one in caplog.records if one.name == "fairviz"]

    caplog.set_level(logging.WARNING, "fairviz")
    return messages


def run_on(cluster):
    with runner.open_runner(cluster.scheduler_address) as opened:
        return opened.run([Job(lambda _, n: 2 * n, fairviz.load("nine"), (n,)) for n in (1, 2)])


def once_waiting(cluster, warned, act):
    """The jobs' results, if `act` is called while they wait for a worker."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run_on, cluster)
        while not warned() and not running.done():
            time.sleep(0.02)
        act()
        return running.result()


def test_a_cluster_without_workers_is_reported_once_and_then_given_up(cluster, warned, monkeypatch):
    monkeypatch.setattr(runner, "WORKERLESS_SECONDS", 0.3)

    with pytest.raises(fairviz.FairvizError, match="has had no worker"):
        run_on(cluster)

    (warning,) = warned()
    assert f"dask worker {cluster.scheduler_address}" in warning


def test_a_worker_that_comes_late_does_the_jobs(cluster, warned):
    assert once_waiting(cluster, warned, lambda: cluster.scale(1)) == [2, 4]


@pytest.mark.parametrize("fault", ["restart", "stop"])
def test_cancelled_jobs_are_an_error_and_not_a_result(cluster, warned, fault, caplog):
    def restart():
        with distributed.Client(cluster, set_as_default=False) as other:
            other.restart()

    with pytest.raises(fairviz.FairvizError, match="dropped the jobs"):
        once_waiting(cluster, warned, restart if fault == "restart" else cluster.close)

    assert [record for record in caplog.records if record.exc_info] == []
