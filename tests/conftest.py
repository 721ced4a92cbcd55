import gc
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

from fairviz.notes import note

# The tests' graphs are so small that threads only wait for each other, and for the other tests.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

TESTS = Path(__file__).parent
# Tests whose path starts with one of these are marked `slow`. Mark any other that takes a second.
SLOW = (
    "api/test_audit.py",
    "api/test_own_",
    "cli/test_answer_first.py",
    "cli/test_audit.py",
    "cli/test_reproduce.py",
    "cli/test_score_files.py",
    "features/audit/",
    "features/compare/test_comparison.py",
    "features/explore/",
    "fixes/test_calibration.py",
    "fixes/test_overall.py",
    "io/export/test_round_trips.py",
    "io/test_misreads.py",
    "io/test_plans.py",
    "io/test_properties.py",
    "io/test_questions.py",
    "models/blend/",
    "models/embedding/",
    "released/",
    "run/execution/test_cluster",
    "run/execution/test_scheduler.py",
    "run/execution/test_worker.py",
    "run/test_automatic_strength.py",
    "run/test_holdout.py",
    "samples/test_real.py",
    "teaching/lesson/test_teaching.py",
    "teaching/reproduce/",
    "test_docs.py",
    "test_extending.py",
    "test_libraries.py",
    "test_one_path.py",
    "test_read_only.py",
    "ui/test_audit_page.py",
    "ui/test_compare_and_theory.py",
    "ui/test_data_",
    "ui/test_trade_off_page.py",
)


def pytest_collection_modifyitems(items):
    for item in items:
        name = item.path.relative_to(TESTS).as_posix()
        if name.startswith("browser/"):
            item.add_marker("browser")
        elif name.startswith(SLOW):
            item.add_marker("slow")


def pytest_collection_finish():
    """Otherwise the garbage collector walks all the imported libraries again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def _one_job_at_a_time(request, monkeypatch):
    if not request.node.get_closest_marker("threads"):
        monkeypatch.setattr("fairviz.run.execution.runner.core_count", lambda: 1)


@pytest.fixture(scope="session", autouse=True)
def _quicker_app_test():
    """AppTest would scan every installed package for each app, and poll each run 1,000 times a
    second, which takes the interpreter from the page. Either is left alone if Streamlit moves it.
    """
    runner = sys.modules.get("streamlit.testing.v1.local_script_runner")
    with pytest.MonkeyPatch.context() as patch:
        if wait := getattr(runner, "require_widgets_deltas", None):

            def join(script, timeout):
                script._script_thread.join(timeout)
                wait(script, 1)

            patch.setattr(runner, "require_widgets_deltas", join)
        with suppress(ImportError, AttributeError):
            from streamlit.components.v2 import manifest_scanner as scanner

            patch.setattr(
                scanner, "scan_component_manifests", cache(scanner.scan_component_manifests)
            )
        yield


@pytest.fixture
def no_workers(monkeypatch):
    """For pages whose results the test never reads. Their jobs would go on beside later tests."""
    monkeypatch.setattr("fairviz.run.execution.scheduler.JobScheduler._fill", lambda *_: None)


@pytest.fixture(scope="module")
def shared_steps():
    """The commands and functions of a file share their cached steps, as a server's visitors do."""
    from fairviz.run.execution import runner

    steps = runner.Cache(runner.STEP_BYTES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "Cache", lambda _size: steps)
        yield


@pytest.fixture(scope="session")
def real_data():
    """The folder of real networks, which are other people's data and not in this repository."""
    folder = os.environ.get("FAIRVIZ_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set FAIRVIZ_DATA to a folder with the real networks to run this test")
    return Path(folder)


@pytest.fixture
def codes(monkeypatch):
    """Gives the code of each note in a list, also of those that this test got as text in JSON."""
    code_of_text, render = {}, note.render

    def remembering(text, *arguments, **options):
        plain = render(text, *arguments, **options)
        if code := getattr(text, "code", ""):
            code_of_text[plain] = code
        return plain

    monkeypatch.setattr(note, "render", remembering)
    return lambda notes: [getattr(one, "code", "") or code_of_text.get(one, "") for one in notes]
