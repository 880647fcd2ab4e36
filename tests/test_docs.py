"""The examples in the docs work: each page's sh, python and sql blocks run in order.

A page gets its own folder, which holds what `sprint-stream demo -o .` leaves behind.
"""

import os
import re
import shutil
import sqlite3
import subprocess
import sysconfig
from contextlib import closing
from pathlib import Path

import pytest

import sprint_stream
from tests.cli.helpers import invoke

ROOT = Path(__file__).resolve().parents[1]
ALL_PAGES = sorted((ROOT / "docs").glob("*.md"))
# The examples of contributing.md install the package and run these very tests.
PAGES = [page for page in ALL_PAGES if page.name != "contributing.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Lines that a shell would only split at the spaces.
PLAIN_COMMANDS = re.compile(r"(sprint-stream( [\w./%-]+)+\n)+")


@pytest.fixture(scope="module")
def demo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    sprint_stream.demo(folder)
    return folder


def run_shell(code, where):
    """Plain commands run in this process, since starting Python takes longer than they do."""
    if PLAIN_COMMANDS.fullmatch(code):
        for line in code.splitlines():
            invoke(*line.split()[1:])
        return
    if not (bash := shutil.which("bash")):
        pytest.skip("the examples need bash")
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    result = subprocess.run(
        [bash, "-e", "-o", "pipefail", "-c", code],
        env={**os.environ, "PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, f"{where}\n{code}\n{result.stderr}"


def run_sql(code, connection):
    """Fetches every row, since SQLite meets some errors only on the way."""
    statement = ""
    for line in code.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            connection.execute(statement).fetchall()
            statement = ""
    connection.execute(statement).fetchall()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, demo_folder, tmp_path, monkeypatch):
    shutil.copytree(demo_folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    namespace = {"__name__": "example"}
    with closing(sqlite3.connect("demo.db", isolation_level=None)) as connection:
        for block in BLOCK.finditer(text):
            language, code = block.groups()
            lines_before = text.count("\n", 0, block.start(2))
            if language == "sh":
                run_shell(code, f"{page.name}, line {lines_before}")
            elif language == "python":
                exec(compile("\n" * lines_before + code, str(page), "exec"), namespace)
            elif language == "sql":
                run_sql(code, connection)


@pytest.mark.parametrize("page", [ROOT / "README.md", *ALL_PAGES], ids=lambda page: page.name)
def test_the_links_of_a_page_lead_to_files(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    targets = re.findall(r"\]\((?!\w+:|#)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
