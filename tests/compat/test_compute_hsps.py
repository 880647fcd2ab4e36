import shutil
import subprocess
import sysconfig

import pytest

from sprint_stream import indexing
from sprint_stream.api import drop_in
from tests.compat.files import (
    as_the_original,
    expected_lines,
    listing,
    method,
    proteins,
    read_hsp_file,
    write_fasta,
)

PROTEINS = proteins(3)
DOMAIN = "MKWVCFYHPLDEACWRGHKNMW"


@pytest.fixture(autouse=True)
def inputs(folder):
    entries = list(PROTEINS.items())
    write_fasta("all.fa", PROTEINS)
    write_fasta("old.fa", dict(entries[:5]))
    write_fasta("new.fa", dict(entries[5:]))


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", method()),
        ("-M 2", method("BLOSUM80")),
        ("-M 3 -Tsim 28", method("BLOSUM62", t_sim=28)),
        ("-M 1 -Thit 30 -Tsim 45", method(t_hit=30, t_sim=45)),
    ],
)
def test_the_file_holds_the_hsps_of_the_method(compute, flags, settings):
    compute(f"-p all.fa -h out.hsp {flags}")
    assert read_hsp_file("out.hsp") == expected_lines(as_the_original(PROTEINS), settings)


def test_the_layout_is_the_originals_and_an_old_file_is_replaced(compute, folder):
    write_fasta("p.fa", {"sp|Z|Z_X some text": DOMAIN * 2, "tiny": "MKW", "a": DOMAIN})
    (folder / "out.hsp").write_text("stale\n")
    assert "shorter than 20 residues, so without HSPs (tiny)" in compute("-p p.fa -h out.hsp")
    assert (folder / "out.hsp").read_bytes() == (
        b"> sp|Z|Z_X and sp|Z|Z_X\n0 0 44\n0 22 22\n22 0 22\n"
        b"> sp|Z|Z_X and a\n0 0 22\n22 0 22\n"
        b"> a and a\n0 0 22\n"
    )


def test_adding_appends_what_the_whole_set_would_give(compute, folder):
    compute("-p all.fa -h all.hsp")
    compute("-p old.fa -h grown.hsp")
    before = (folder / "grown.hsp").read_bytes()
    compute("-p old.fa -h ignored.hsp -add new.fa grown.hsp")
    assert (folder / "grown.hsp").read_bytes().startswith(before)
    assert read_hsp_file("grown.hsp") == read_hsp_file("all.hsp")
    assert listing() == ["all.fa", "all.hsp", "grown.hsp", "new.fa", "old.fa"]

    assert "does not exist yet" in compute("-p old.fa -add new.fa only_new.hsp")
    assert before + (folder / "only_new.hsp").read_bytes() == (folder / "grown.hsp").read_bytes()


def test_adding_the_same_proteins_twice_is_refused(compute, folder):
    compute("-p all.fa -h all.hsp")
    before = (folder / "all.hsp").read_bytes()
    assert "already holds HSPs" in compute("-p old.fa -add new.fa all.hsp", fails=True)
    assert "new.fa, line 1" in compute("-p all.fa -add new.fa all.hsp", fails=True)
    assert (folder / "all.hsp").read_bytes() == before


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failure_while_adding_leaves_everything_as_it_was(compute, folder, monkeypatch, failure):
    def failing(index, names, file, *_):
        file.write(b"> half")
        raise failure

    compute("-p old.fa -h old.hsp")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    monkeypatch.setattr(drop_in, "print_index", failing)
    compute("-p old.fa -add new.fa old.hsp", fails=True)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "-p"),
        ("-p all.fa", "-h"),
        ("-p all.fa -h", "expected one argument"),
        ("-p all.fa -h out -M 4", "invalid choice"),
        ("-p all.fa -h out -Thit high", "invalid int"),
        ("-p missing.fa -h out", "missing.fa does not exist"),
        ("-p all.fa -h missing/out", "does not exist"),
        ("-p all.fa -h all.fa", "is an input"),
        ("-p all.fa -h out --memory 20MB", "least that would do"),
    ],
)
def test_mistakes_get_a_message_and_leave_nothing(compute, line, message):
    assert message in compute(line, fails=True)
    assert listing() == ["all.fa", "new.fa", "old.fa"]


def test_an_unknown_flag_is_passed_over_with_a_warning(compute):
    assert "ignoring -Thc 6" in compute("-p old.fa -h out -Thc 6")


@pytest.mark.parametrize(
    ("variable", "flags", "threads"), [("3,1", "", 3), ("3", "--threads 2", 2)]
)
def test_omp_num_threads_is_honoured(compute, monkeypatch, variable, flags, threads):
    search, seen = indexing.search_hsps, []

    def spy(corpus, first_slot, resources, *rest):
        seen.append(resources.threads)
        return search(corpus, first_slot, resources, *rest)

    monkeypatch.setattr(indexing, "search_hsps", spy)
    monkeypatch.setenv("OMP_NUM_THREADS", variable)
    compute(f"-p old.fa -h out {flags}")
    assert seen == [threads]


@pytest.mark.parametrize("name", ["compute_HSPs", "predict_interactions"])
def test_the_commands_are_installed_under_the_originals_names(name):
    command = shutil.which(name, path=sysconfig.get_path("scripts"))
    result = subprocess.run([command, "--help"], capture_output=True, text=True, check=True)
    assert f"example:\n  {name} -p" in result.stdout


def test_every_hsp_of_the_originals_toy_file_is_found(compute, shared_data):
    compute("-h toy.hsp -p", shared_data / "toy" / "proteins.fasta")
    ours, theirs = read_hsp_file("toy.hsp"), read_hsp_file(shared_data / "toy" / "original.hsp")
    assert theirs <= ours
    assert sum((a, i) < (b, j) for a, b, i, j, _ in ours) == 1750
