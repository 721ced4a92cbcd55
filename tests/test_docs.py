"""Every `sh` and `python` block in docs/ runs, and every link between the pages leads somewhere.

A `text` block quotes the output of the `sh` block before it.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from tests.features.audit.helpers import scores_text

pytestmark = pytest.mark.usefixtures("shared_steps")

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))
FIGURE = r"\d+(?:,\d{3})*(?:\.\d+)?"
TOKEN = rf"{FIGURE}|\w+|\S"


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """The files that the examples speak of."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "sample_data", "sample_data")
    shutil.copy("sample_data/example_edges.csv", "edges.csv")
    shutil.copy("sample_data/example_nodes.csv", "people.csv")
    graph = fairviz.load("edges.csv", nodes="people.csv", group="gender")
    Path("scores.csv").write_text(scores_text(graph, count=600))


def run(commands):
    """What these lines print."""
    printed = ""
    for line in commands.replace("\\\n", " ").splitlines():
        command, target = re.fullmatch(r"(.*?)(?: > ([\w./-]+))?", line).groups()
        program, *words = shlex.split(command, comments=True)
        result = CliRunner().invoke(main, words, catch_exceptions=False)
        allowed = (0, 3) if "--fail-on" in words else (0,)
        assert (program, result.exit_code in allowed) == ("fairviz", True), (line, result.stderr)
        if target:
            Path(target).write_text(result.stdout, "utf-8")
        printed += result.stdout
    return printed


def is_same(quoted, printed):
    """Other machines round otherwise, so a figure's last digit may be off by one."""
    if not (re.fullmatch(FIGURE, quoted) and re.fullmatch(FIGURE, printed)):
        return quoted == printed
    ours, theirs = (Decimal(figure.replace(",", "")) for figure in (quoted, printed))
    return abs(ours - theirs) <= Decimal(10) ** ours.as_tuple().exponent


def misquoted(quotation, output):
    """The quoted lines that the output lacks, in that order. `…` stands for anything."""
    printed, start, missing = re.findall(TOKEN, output), 0, []
    for line in re.split("[\n…]", quotation):
        quoted = re.findall(TOKEN, line)
        for at in range(start, len(printed) - len(quoted) + 1):
            if all(map(is_same, quoted, printed[at:])):
                start = at + len(quoted)
                break
        else:
            missing.append(line)
    return missing


@pytest.mark.parametrize(
    ("quotation", "is_true"),
    [
        ("DI is 0.57 for\n2,401 links.", True),
        ("DI is … links.", True),
        ("DI is 0.58", False),
        ("DI was 0.56", False),
        ("for 2,401 link", False),
        ("links.\nDI is", False),
    ],
)
def test_a_quotation_may_differ_only_in_rounding_and_spacing(quotation, is_true):
    assert (misquoted(quotation, "DI is\n0.56  for 2,401 links.") == []) == is_true


@pages_with("sh")
def test_commands(page, readers_folder):
    output = ""
    for language, block in blocks(page, "(sh|text)"):
        if language == "sh":
            output = run(block)
        else:
            assert misquoted(block, output) == [], output


@pages_with("python")
def test_python(page, readers_folder):
    # In a process of their own, as some add to fairviz's registries.
    script = "\n".join(blocks(page, "python"))
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    "module",
    [
        "api.auditing",
        "api.checking",
        "api.comparing",
        "api.evaluating",
        "api.repairing",
        "api.suggesting",
        "loading",
        "graph.model",
    ],
)
def test_docstrings(module):
    outcome = doctest.testmod(import_module(f"fairviz.{module}"))
    assert outcome.attempted > outcome.failed == 0


def anchors(page):
    """The headings, as GitHub names them."""
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", ROOT / "benchmarks/README.md", *PAGES],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_links(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append((name, anchor))
    assert broken == []


def test_the_source_names_only_pages_that_exist():
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "fairviz").rglob("*.py"))
    named = set(re.findall(r"(?:docs|benchmarks)/[\w-]+\.md", sources))
    assert named and [name for name in named if not (ROOT / name).exists()] == []


def test_the_readme_lists_every_page_and_ci_runs_its_test_command():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES if f"(docs/{page.name})" not in readme] == []
    (command,) = (line.strip() for line in readme.splitlines() if line.endswith("bin/pytest -n 2"))
    assert command in (ROOT / ".ci/run").read_text().splitlines()


def test_the_reference_names_all_that_is_exported():
    reference = (ROOT / "docs/reference.md").read_text("utf-8")
    assert [name for name in fairviz.__all__ if f"`{name}" not in reference] == []
