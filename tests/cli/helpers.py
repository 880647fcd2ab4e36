import csv
import io
import sqlite3
from contextlib import closing

from click.testing import CliRunner

from sprint_stream.api.synthetic import synthetic_proteome
from sprint_stream.cli import program

AWKWARD_NAMES = ["007", "NA", "1e5", "a|b", "[red]x", "O'Neil", "=1+1", "</script>", "<b>&amp;"]
PROTEOME = synthetic_proteome(60)


def invoke(*words, status=0, stdin=None):
    """Runs a command in this process, and checks its exit status."""
    result = CliRunner().invoke(program, list(map(str, words)), stdin, catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


def rows_of(*words, **keywords):
    return list(csv.DictReader(io.StringIO(invoke(*words, **keywords).stdout), delimiter="\t"))


def query(database, statement):
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute(statement).fetchall()
