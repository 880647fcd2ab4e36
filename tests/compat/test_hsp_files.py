import gzip
import io

import pytest

import sprint_stream
from sprint_stream.api.hsp_files import write_hsps
from sprint_stream.core.errors import InputError
from sprint_stream.indexing import hsp_lines
from tests.compat.files import expected_lines, method, proteins, read_hsp_file, write_fasta

PROTEINS = proteins(5)
KNOWN = [("p3", "p10"), ("p6", "p6"), ("p2", "p9"), ("p1", "p8")]
PLAIN = {"a": "W" * 300, "b": "W" * 250}
SELVES = "> a and a\n0 0 300\n> b and b\n0 0 250\n"


def exported(database):
    file = io.BytesIO()
    count = write_hsps(database, file)
    assert count == sprint_stream.info(database).hsps
    return file.getvalue()


def predictions(database):
    with sprint_stream.sql(database, "select * from predictions order by rank") as found:
        return list(found)


def test_an_export_holds_the_hsps_of_the_proteins_that_are_left(folder):
    entries = list(PROTEINS.items())
    sprint_stream.index(entries[:5], "db")
    sprint_stream.add("db", entries[5:])
    sprint_stream.remove("db", ["p6"])
    (folder / "out").write_bytes(exported("db"))
    left = {name: sequence for name, sequence in entries if name != "p6"}
    assert read_hsp_file("out") == expected_lines(left, method())


def test_an_import_and_an_add_give_what_a_search_gives(folder):
    entries = list(PROTEINS.items())
    sprint_stream.run(entries, KNOWN, "searched")
    sprint_stream.index(entries[:5], "part")
    (folder / "part.hsp.gz").write_bytes(gzip.compress(exported("part")))
    assert sprint_stream.index(entries[:5], "imported", hsps="part.hsp.gz").searched == "imported"
    sprint_stream.add("imported", entries[5:])
    sprint_stream.predict("imported", KNOWN)
    assert exported("imported") == exported("searched")
    assert predictions("imported") == predictions("searched") != []


def test_files_larger_than_the_memory_come_out_the_same(folder, monkeypatch):
    sprint_stream.index({"a": "W" * 300, "c": "WC" * 90, "b": "W" * 250}, "db")
    whole = exported("db")
    (folder / "twice.hsp").write_bytes(whole * 2)
    monkeypatch.setattr("sprint_stream.core.external_sort._MOST_ROWS", 500)
    monkeypatch.setattr(hsp_lines, "_STEP", 7)
    monkeypatch.setattr("sprint_stream.formats.text.BLOCK_BYTES", 100)
    sprint_stream.index({"a": "W" * 300, "c": "WC" * 90, "b": "W" * 250}, "new", hsps="twice.hsp")
    assert exported("new") == whole
    assert whole.count(b"\n") > 1000


def test_orientations_and_repeats_of_an_hsp_are_folded(folder):
    (folder / "in").write_text(
        f"{SELVES}> a and a\n1 9 20\n9 1 20\n7 3 21\n> a and b\n1 2 30\n\n> b and a\n2 1 31\n"
    )
    assert sprint_stream.index(PLAIN, "db", hsps="in").info.hsps == 3
    assert exported("db") == (
        b"> a and a\n0 0 300\n1 9 20\n3 7 21\n7 3 21\n9 1 20\n"
        b"> a and b\n1 2 31\n> b and b\n0 0 250\n"
    )


def test_a_file_may_name_proteins_by_uniprots_whole_first_word(folder, compute):
    write_fasta("p.fa", {"sp|P12345|ONE_YEAST": "W" * 21, "sp|Q12345|TWO_YEAST": "W" * 20})
    compute("-p p.fa -h p.hsp")
    sprint_stream.index("p.fa", "db", hsps="p.hsp")
    assert b"> P12345 and Q12345\n0 0 20\n1 0 20\n" in exported("db")


def test_proteins_that_the_file_lacks_are_reported(folder):
    (folder / "in").write_text("> a and a\n0 0 300\n")
    notes = sprint_stream.index(PLAIN, "db", hsps="in").notes
    assert any("no self HSP for 1 protein (the first is b)" in note for note in notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("\n0 0 300\n", "line 2: .* is not how an HSP file begins"),
        (">a\nWWW\n", "line 1: .* is not how an HSP file begins"),
        (SELVES + "> a and c\n0 0 20\n", "line 5: .* names c,"),
        (SELVES + "> a and b\n0 230 20\n0 231 20\n", "line 7: .* past the end of b, which has 250"),
        (SELVES + "> a and b\n99999999999 0 20\n", "line 6: .* past the end of a"),
        (SELVES + "> a and b\n-1 0 20\n", "line 6: .* three whole numbers"),
        ("> a and a\n0 0 299\n", "line 2: .* self HSP, but not that of a"),
        (SELVES + "> a an", "line 5: .* cut off"),
        (SELVES + "> a and b\n", "line 5: .* no HSP under it"),
        (SELVES + "> a and b\n1 2", "line 6: .* cut off"),
        (SELVES + "> a and b\n1 2 3", "line 6: .* cut off"),
        (SELVES + "> a and b\n1 2 21", "line 6: .* may lack a digit"),
        (SELVES + "> a and b\n" + "1 2 20\n" * 99_999 + "1 2\n", "line 100005: "),
    ],
    ids=lambda value: value[-20:],
)
def test_a_file_that_does_not_fit_is_refused_with_its_line(folder, content, message):
    (folder / "in").write_text(content)
    with pytest.raises(InputError, match=message):
        sprint_stream.index(PLAIN, "db", hsps="in")
    assert not (folder / "db").exists()


def test_the_originals_toy_file_is_imported(shared_data):
    toy = shared_data / "toy"
    summary = sprint_stream.index(toy / "proteins.fasta", "db", hsps=toy / "original.hsp")
    assert summary.info.hsps == 1749
