"""Ways to look at a database, and what the reference method says it should hold."""

import subprocess
import sys
import textwrap
from pathlib import Path

import sprint_stream
from sprint_stream.core.method import Method
from sprint_stream.formats.matrix import read_matrix
from tests import reference
from tests.families import family

METHOD = Method(read_matrix("PAM120"))
VIEWS = ("predictions", "partners", "proteins", "unmatched", "accounts")


def rows(db, query, *parameters):
    return list(sprint_stream.sql(db, query, parameters))


def ranking(db):
    return rows(db, "select rank, protein_a, protein_b, score, known from predictions order by 1")


def views(db):
    return {view: sorted(rows(db, f"select * from {view}"), key=repr) for view in VIEWS}


def folder_of(db):
    return Path(f"{db}-hsps")


def shard_files(db):
    """Each shard's name, with what tells that file from one written again."""
    shards = (path for path in folder_of(db).iterdir() if path.suffix == ".shard")
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in shards}


def files_beside(db):
    return sorted(path.name for path in db.parent.iterdir())


def inputs_of(db):
    return db.with_name("proteins.fasta"), db.with_name("known.txt")


def named_family(seed, size=8):
    """Names whose order is not that of arrival."""
    return {f"P{(5 * i + 3) % 17}": x for i, x in enumerate(family(seed, size))}


def reference_ranking(proteins, known, t_hc=40, method=METHOD, among=None):
    """The rows of `ranking` for all pairs above zero; with `among`, for those that it accepts."""
    names = sorted(proteins)
    pairs = {tuple(sorted(map(names.index, pair))) for pair in known if set(pair) <= set(names)}
    scores = reference.find_scores(method, [proteins[name] for name in names], pairs, t_hc)
    best = sorted(
        (-score, names[p], names[q], int((p, q) in pairs))
        for (p, q), score in scores.items()
        if score > 0 and (among is None or among(names[p], names[q]))
    )
    return [(rank, a, b, -score, known) for rank, (score, a, b, known) in enumerate(best, 1)]


def start_python(code, folder, **popen):
    """Another process, in which `ss` is the package."""
    # sqlite-utils would load pandas, which takes longer than these jobs.
    prelude = "import os, signal, sys; sys.modules['pandas'] = None; import sprint_stream as ss\n"
    command = [sys.executable, "-c", prelude + textwrap.dedent(code)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=pipe, text=True, **popen)


def run_python(code, folder):
    """The exit status, and all that was printed."""
    process = start_python(code, folder)
    output = "".join(process.communicate(timeout=120))
    return process.returncode, output
