"""Errors, Ctrl-C and closed pipes: one message at most, and never a traceback."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

import sprint_stream
from tests.cli.helpers import invoke

ENDLESS = "with recursive n(i) as (select 1 union all select i + 1 from n) select i from n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


def start(*words, stdout=PIPE, stderr=PIPE):
    command = [sys.executable, "-m", "sprint_stream", *map(str, words)]
    return subprocess.Popen(command, stdout=stdout, stderr=stderr, text=True)


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["run", "missing.fasta", "known.txt", "-o", "x.db"], "missing.fasta"),
        (["run", "known.txt", "proteins.fasta", "-o", "x.db"], "known.txt"),
        (["run", "proteins.fasta", "known.txt", "-o", "known.txt"], "known.txt"),
        (["predict", "small.db", "--memory", "lots"], "lots"),
        (["info", "proteins.fasta"], "proteins.fasta"),
        (["report", "missing.db"], "missing.db"),
        (["export", "small.db", "-o", "x.xlsx"], ".csv"),
        (["partners", "small.db", "\x1b[2J"], "\\x1b[2J"),
        (["sql", "small.db", "delete from _proteins"], "read-only"),
    ],
)
def test_bad_input_gets_one_message(here, words, named):
    result = invoke(*words, status=1)
    assert result.stdout == ""
    assert result.stderr.count("Error: ") == 1
    assert named in result.stderr


def test_ctrl_c_says_how_to_carry_on(here, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("sprint_stream.api.build.predict", interrupted)
    assert "same command again" in invoke("predict", "small.db", "-q", status=130).stderr


def test_piping_into_head_is_quiet(small_folder):
    with start("sql", small_folder / "small.db", ENDLESS) as process:
        assert process.stdout.readline() == "i\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_a_run_finishes_although_nobody_reads_its_log(here):
    with start("predict", "small.db", "--top", 7) as process:
        process.stderr.close()
        assert process.wait() == 0
    assert sprint_stream.info("small.db").ranking["top"] == "7"


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_signal_stops_even_a_query_that_gives_no_more_rows(small_folder, name, status):
    with start("sql", small_folder / "small.db", f"{ENDLESS} where i < 5000") as process:
        try:
            process.stdout.readline()
            process.send_signal(getattr(signal, name))
            _, errors = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == status
    assert "Traceback" not in errors


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_to_a_full_disk_gets_one_message(small_folder):
    with Path("/dev/full").open("w") as full:
        process = start("info", small_folder / "small.db", stdout=full)
        assert process.communicate()[1] == "Error: No space left on device.\n"
    assert process.returncode == 1


@posix_only
def test_a_terminal_gets_bars_and_a_table_but_none_of_the_users_control_characters(here):
    def screen_of(*words):
        screen, terminal = os.openpty()
        with start(*words, stdout=terminal, stderr=terminal), open(screen, "rb", 0) as file:  # noqa: PTH123
            os.close(terminal)
            shown = b""
            try:
                while chunk := file.read(4096):
                    shown += chunk
            except OSError:  # Linux's way to say that the other end has closed.
                pass
        return shown.decode()

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TERM", "xterm")
        assert "━" in screen_of("predict", "small.db", "--t-hc", 9)
    statement = "select char(27) || '[2J' as x"
    assert screen_of("sql", "small.db", statement).split() == ["x", "───────", "\\x1b[2J"]
    assert screen_of("sql", "small.db", statement, "--format", "tsv").split() == ["x", "\\x1b[2J"]
