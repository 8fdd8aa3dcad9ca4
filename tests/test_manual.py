"""Runs the manual: `$ ` lines of console blocks, and python blocks, in a scratch copy of examples/.

A command must exit with status 0, unless it ends with a comment such as `# status 1`.
"""

import gc
import logging
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path
from urllib.parse import unquote

import matplotlib.pyplot
import pytest

from grooming.cli import main
from grooming.colouring.search import improve
from grooming.solving.effort import Effort
from grooming.studies import running
from grooming.studies.scenario import plan_scenario

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^ *```(\w*)[^\n]*\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.+)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
SEARCH_SECONDS = 0.1

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Work in a copy of examples/, with every search cut short."""
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setattr(improve, "PARAMS", improve.TimeParams(most_fixed=SEARCH_SECONDS))
    check = Effort.__post_init__

    def capped(effort):
        check(effort)
        effort.time_limit = effort.time_limit and min(effort.time_limit, SEARCH_SECONDS)

    monkeypatch.setattr(Effort, "__post_init__", capped)
    monkeypatch.setattr(running, "on_this_machine", in_this_process)
    matplotlib.use("agg")

    # What the command sets for its whole process.
    log, thresholds = logging.getLogger("grooming"), gc.get_threshold()
    handlers, propagate, level = log.handlers[:], log.propagate, log.level
    yield
    log.handlers, log.propagate = handlers, propagate
    log.setLevel(level)
    gc.set_threshold(*thresholds)
    matplotlib.pyplot.close("all")


def in_this_process(scenarios):
    """Starting a study's workers takes longer than planning its scenarios."""
    yield from ((point, plan_scenario(scenario)) for point, scenario in scenarios.items())


def status_of(command):
    """Run a plain `grooming` command in this process, which is quick, and anything else in a shell."""
    words = shlex.split(command, comments=True)
    assert not {"pip", "pytest", "git", "uv"} & set(words), f"put this in an sh block: {command}"
    if words[0] != "grooming" or re.search(r"[|&;<>*$`]", command):
        return subprocess.run(["bash", "-o", "pipefail", "-c", command], timeout=300).returncode
    if words[1:2] == ["sweep"]:  # no page shows its figures, and tests/studies has its searches
        words += ["--time-limit", "0"]
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ending:
        patch.setattr(sys, "argv", words)
        main()
    return ending.value.code or 0


def run_page(page, capsys):
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        language, code = block[1], textwrap.dedent(block[2])
        if language == "python":
            lines_above = "\n" * text.count("\n", 0, block.start(2))  # so that a traceback shows the page
            exec(compile(lines_above + code, page, "exec"), namespace)
        elif language == "console":
            for command, shown in COMMAND.findall(code.replace("\\\n", " ")):
                capsys.readouterr()
                stated = re.search(r"# .*\bstatus (\d+)", command)
                assert status_of(command) == (int(stated[1]) if stated else 0), command
                assert_printed(shown, capsys.readouterr().out)


def assert_printed(shown, printed):
    """The lines that a page shows must be printed, in that order. It may leave lines out."""
    lines = iter(printed.splitlines())
    for line in shown.splitlines():
        assert line in ("", "…") or line in lines, f"not printed: {line}\n{printed}"


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    for link in re.findall(r'(?:\]\(|\b(?:src|href)="|^\[[^\]]+\]: )([^)"\s]+)', text, re.MULTILINE):
        if not re.match(r"\w+:", link):
            name, _, anchor = unquote(link).partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
                yield link


@each_page
def test_commands_and_code_run(page, scratch, capsys):
    run_page(page, capsys)


@each_page
def test_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    "block",
    [
        "console\n$ grooming plan missing.graphml",
        "console\n$ grooming plan ring.graphml \\\n    --no-such-flag",
        "console\n$ false | cat",
        "console\n$ grooming --version  # status 1",
        "console\n$ grooming --version\ngrooming 0",
        "python\nassert 1 == 2",
    ],
)
def test_a_wrong_page_fails(block, scratch, capsys):
    page = Path("page.md")
    page.write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError):
        run_page(page, capsys)


def test_a_wrong_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## The `g` flag\n[a](#the-g-flag) [b](page.md#gone) ![c](gone.png) `x[0](y)`\n")
    assert list(broken_links(page)) == ["page.md#gone", "gone.png"]
