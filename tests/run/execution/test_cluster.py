"""A real Dask scheduler and two workers, all on loopback."""

import json
import subprocess
import sys
from contextlib import ExitStack

import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.run.execution.runner import LocalRunner, open_runner
from fairviz.run.measurement import sweep
from fairviz.run.settings import Settings
from tests.browser.driver import free_port, running

pytestmark = pytest.mark.threads

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    port, folder = free_port(), tmp_path_factory.mktemp("dask")
    address = f"tcp://127.0.0.1:{port}"
    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        scheduler = [*dask, "scheduler", "--port", str(port), *local]
        stack.enter_context(running(scheduler, port, stderr=subprocess.DEVNULL))
        command = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]
        workers = []
        for _ in range(2):
            workers.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.enter_context(workers[-1])
            stack.callback(workers[-1].kill)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


def run(*words):
    result = CliRunner().invoke(main, [*words, "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    printed = json.loads(result.stdout, parse_float=lambda text: round(float(text), 8))
    printed.pop("seconds", None)
    return printed


@pytest.mark.parametrize(
    "words",
    [
        ["sweep", "G5", "--lam", "0,1", "--splits", "2"],
        ["repair", "workplace", "--lam", "0.1", "--solver", "blocks"],
    ],
    ids=lambda words: words[0],
)
def test_a_cluster_gives_the_local_result(cluster, words):
    assert run(*words, "--scheduler", cluster[0]) == run(*words)


def test_a_worker_killed_midway_changes_nothing(cluster):
    address, workers = cluster
    graph, settings, lams = fairviz.load("G1"), Settings(splits=4), [0, 0.01, 0.1, 1]

    def kill_one(done, _total):
        if done == 4:
            workers[0].kill()

    with open_runner(address) as runner:
        runner.progress = kill_one
        effects = sweep(graph, settings, lams, runner.scores)

    assert workers[0].wait() != 0
    for there, here in zip(
        effects, sweep(graph, settings, lams, LocalRunner().scores), strict=True
    ):
        for name, estimate in here.after.all_estimates.items():
            assert there.after.all_estimates[name].to_dict() == pytest.approx(estimate.to_dict())


def test_an_address_that_is_none_gets_a_message():
    with (
        pytest.raises(fairviz.FairvizError, match="No Dask scheduler"),
        open_runner("nonsense://127.0.0.1:1"),
    ):
        pass
