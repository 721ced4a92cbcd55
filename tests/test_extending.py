"""The examples of docs/extending.md, applied as written to a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/extending.md").read_text("utf-8")
RUN = """
import json, shlex, sys
from click.testing import CliRunner
from fairviz.cli.main import main
results = [CliRunner().invoke(main, shlex.split(line)[1:]) for line in sys.argv[1:]]
assert not any(one.exit_code for one in results), [(one.output, one.exception) for one in results]
print(json.dumps([one.stdout for one in results]))
"""


def blocks(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", PAGE)


def test_one_file_and_one_registration_are_enough(tmp_path):
    for folder in ("fairviz", "sample_data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for source in blocks("py"):
        (tmp_path / source.splitlines()[0].removeprefix("# ")).write_text(source, "utf-8")
    for name, hunk in re.findall(r"(?m)^--- (\S+)\n((?:[ +].*\n)+)", "".join(blocks("diff"))):
        lines, text = hunk.splitlines(keepends=True), (tmp_path / name).read_text("utf-8")
        old = "".join(line[1:] for line in lines if line[0] == " ").rstrip()
        assert text.count(old) == 1, old
        new = "".join(line[1:] for line in lines).rstrip()
        (tmp_path / name).write_text(text.replace(old, new), "utf-8")

    commands = "".join(blocks("console")).splitlines()
    commands += [f"fairviz evaluate boosted.fairviz --json {more}" for more in ("", "--boost 1")]
    result = subprocess.run(
        [sys.executable, "-c", RUN, *commands],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    paths, _, _, *printed = json.loads(result.stdout)
    measured, boosted, plain = map(json.loads, printed)
    assert "no node vectors" in paths and re.search(r"AUC +0\.[6-9]", paths)
    assert measured["before"]["precision"]["mean"] > 0.5
    assert (boosted["settings"]["fix"], boosted["settings"]["boost"]) == ("boost", 5)
    assert boosted["after"]["assortativity"]["mean"] < plain["after"]["assortativity"]["mean"]
    assert plain["after"]["auc"] == plain["before"]["auc"]
