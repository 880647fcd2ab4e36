"""Scripts depend on the commands and flags, so they may be added to but never taken away."""

import inspect
import shlex
import subprocess
import sys
from typing import get_args, get_type_hints

import click
import pytest

import sprint_stream
from sprint_stream.cli import program
from tests.cli.helpers import invoke
from tests.cli.reference_page import PAGE, reference_page

COMPUTE = "--memory --threads --scratch --dask --backend"
METHOD = "--seed --matrix --k --t-hit --t-sim --search"
RANKER = "--ranker --prevalence"
RANKING = f"--t-hc --top --min-score --all --among --between {RANKER}"
MATCHING = "--aliases --allow-unmatched --strict"
READING = f"--known --known-format --min-confidence --system --min-publications {MATCHING}"
CHANGE = f"--dry-run --no-predict --format {COMPUTE}"
FLAGS = {
    "demo": f"-o --output --format {COMPUTE}",
    "check": f"--format {READING} {METHOD} {RANKING} {COMPUTE}",
    "run": f"-o --output --format --hsps {READING} {METHOD} {RANKING} {COMPUTE}",
    "index": f"-o --output --format --hsps --shard --strict --no-predict {METHOD} {COMPUTE}",
    "predict": f"--format {READING} {RANKING} {COMPUTE}",
    "partners": f"--fasta --top --format --aliases {RANKER} {COMPUTE}",
    "score": f"--format {MATCHING} {RANKER} {COMPUTE}",
    "explain": f"--plot --format --aliases {RANKER} {COMPUTE}",
    "sql": "-p --param --format",
    "info": "--format",
    "evaluate": "--test --positives --negatives --folds --max-folds --sampling --ratio --seed "
    f"--keep-known --plot --format {READING} {RANKER} {COMPUTE}",
    "add": f"--replace --search {READING} {CHANGE}",
    "remove": CHANGE,
    "update": f"--search --strict {CHANGE}",
    "export": "-o --output --format --max-rank --min-score --protein --known --new --top --hsps "
    "--memory --scratch",
    "report": "-o --output --top",
}


def options_of(command):
    return [each for each in command.params if isinstance(each, click.Option)]


def test_the_commands_and_their_flags_are_as_released():
    found = {
        name: {flag for each in options_of(command) for flag in each.opts + each.secondary_opts}
        for name, command in program.commands.items()
    }
    assert found == {name: {"-q", "--quiet", *flags.split()} for name, flags in FLAGS.items()}


@pytest.mark.parametrize("name", FLAGS)
def test_each_flag_is_a_keyword_of_the_verb_with_the_same_name(name):
    verb = getattr(sprint_stream, name)
    keywords = set(inspect.signature(verb).parameters)
    for hint in get_type_hints(verb).values():
        for group in get_args(hint):
            keywords |= getattr(group, "__optional_keys__", set())
    handled_by_the_command = {"quiet", "output_format", "more_known", "named"}
    assert {each.name for each in options_of(program.commands[name])} <= (
        keywords | handled_by_the_command
    )


@pytest.mark.parametrize("name", FLAGS)
def test_each_help_has_an_example_that_parses(name):
    command, text = program.commands[name], invoke(name, "--help").stdout
    assert command.example
    for example in command.example.splitlines():
        assert example in text
        words = shlex.split(example.partition(" > ")[0])
        assert words[:2] == ["sprint-stream", name]
        command.make_context(name, words[2:])


def test_the_version_is_the_packages():
    assert invoke("--version").stdout == f"sprint-stream {sprint_stream.__version__}\n"


def test_the_help_loads_no_heavy_module():
    command = [sys.executable, "-X", "importtime", "-m", "sprint_stream", "run", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "rich", "joblib", "sqlite_utils", "sqlite3"}
    assert result.stdout.startswith("Usage: sprint-stream run")


def test_the_command_reference_is_current():
    assert PAGE.read_text("utf-8") == reference_page(), "run: python -m tests.cli.reference_page"


def test_making_a_database_does_not_wait_for_pandas(here):
    script = (
        "import sys; from sprint_stream.cli import program;"
        "program(['index', 'proteins.fasta', '-o', 'x.db'], standalone_mode=False);"
        "assert 'sqlite_utils' in sys.modules and 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert sprint_stream.info("x.db").proteins == 60
