"""What numba, POT and BLAS do to a process, each tried in a new one."""

import os
import subprocess
import sys

import pytest

from fairviz.run.execution import worker

KERNEL = "import numba\n\n@numba.njit(cache=True)\ndef double(x):\n    return 2 * x\n"
BACKENDS = ("torch", "jax", "cupy", "tensorflow", "geomloss")


def printed(program, folder):
    """What a program prints that can import the modules in this folder."""
    program = f"import sys; sys.path.insert(0, {str(folder)!r})\n{program}"
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_a_damaged_kernel_cache_is_compiled_again_and_replaced(tmp_path):
    (tmp_path / "library.py").write_text(KERNEL)
    program = """
import importlib, pathlib, fairviz.models, library

def call():
    double = importlib.reload(library).double
    return double(21), "read" if double.stats.cache_hits else "compiled"

call()
for suffix in ("nbi", "nbc"):
    for damage in (lambda data: b"", lambda data: data[:-20], lambda data: bytes(len(data))):
        (path,) = pathlib.Path(sys.path[0]).rglob(f"*.{suffix}")
        path.write_bytes(damage(path.read_bytes()))
        print(*call(), *call())
"""
    assert printed(program, tmp_path) == ["42 compiled 42 read"] * 6


def test_a_broken_torch_does_not_stop_the_solver(tmp_path):
    for name in BACKENDS:
        (tmp_path / f"{name}.py").write_text("raise OSError('a shared library is missing')")
    program = """
import os, numpy as np
from fairviz.transport.exact import simplex

half = np.full(2, 0.5)
print(simplex(half, half, np.eye(2))[0].toarray().tolist())
print([name for name in os.environ if name.startswith("POT_")], "geomloss" in sys.modules)
"""
    assert printed(program, tmp_path) == ["[[0.0, 0.5], [0.5, 0.0]]", "[] False"]


def test_pot_keeps_a_backend_that_the_caller_has_imported(tmp_path):
    (tmp_path / "torch.py").touch()
    (tmp_path / "ot.py").write_text("import os; off = [n for n in os.environ if 'POT_BACK' in n]")
    program = "import torch, fairviz.imports; print(*sorted(fairviz.imports.import_pot().off))"

    (off,) = printed(program, tmp_path)

    assert off.replace("POT_BACKEND_DISABLE_", "") == "CUPY JAX TENSORFLOW"


@pytest.mark.parametrize("blas", ["OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"])
def test_a_worker_gives_every_blas_one_thread(blas, monkeypatch):
    started, start = [], subprocess.Popen

    def record(_, **options):
        started.append(options["env"])
        return start([sys.executable, "-c", ""], **options)

    monkeypatch.setenv(f"{blas}_THREADS", "8")
    monkeypatch.setattr(subprocess, "Popen", record)
    worker.Worker().close()

    assert started[0][f"{blas}_THREADS"] == "1"
