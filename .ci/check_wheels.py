"""Check that installing fairviz needs no compiler on any Python and platform that it supports.

pip takes the newest version of a library even if that has no wheel. So this resolves as pip would,
and then asks for wheels of exactly those versions. Run it with uv on PATH.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# docs/install.md lists the same.
SUPPORTED = {
    "x86_64-manylinux_2_28": PYTHONS,
    "aarch64-manylinux_2_28": PYTHONS,
    "x86_64-pc-windows-msvc": PYTHONS,
    "aarch64-apple-darwin": PYTHONS,
    "x86_64-apple-darwin": PYTHONS[:3],
}
PROJECT = str(Path(__file__).parents[1] / "pyproject.toml")


def problem(platform: str, python: str) -> str:
    """What uv says is wrong, or nothing."""
    command = ["uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
    command += ["--python-platform", platform, "--python-version", python]
    done = subprocess.run([*command, PROJECT], capture_output=True, text=True)
    if not done.returncode:
        command += ["--only-binary", ":all:", "-"]
        done = subprocess.run(command, input=done.stdout, capture_output=True, text=True)
    return f"Python {python} on {platform}:\n{done.stderr}" if done.returncode else ""


if __name__ == "__main__":
    cases = [(platform, python) for platform, pythons in SUPPORTED.items() for python in pythons]
    with ThreadPoolExecutor(4) as pool:
        problems = [found for found in pool.map(lambda case: problem(*case), cases) if found]
    print(f"Wheels exist for {len(cases) - len(problems)} of {len(cases)} Pythons and platforms.")
    sys.exit("\n".join(problems) or None)
