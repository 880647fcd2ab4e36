import gzip
import json

import pandas as pd
import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.core.protein import Protein
from sprint_stream.formats import limits
from sprint_stream.formats.account import Account
from sprint_stream.formats.proteins import NUCLEOTIDES, REPEATED, read_proteins
from sprint_stream.formats.sequences import FINAL_STOP, GAPS, INNER_STOP
from tests.formats.samples import SEQUENCE, counts

DNA = "ATGGCGTACGTTAGCCGATAGGCTTAACGGATCCATGCAA"


@pytest.mark.parametrize(
    ("header", "name", "gene", "aliases"),
    [
        (
            "sp|P00001|ABC_BUG Some protein OS=A bug OX=1111 GN=Abc1 PE=1",
            "P00001",
            "Abc1",
            {"sp|P00001|ABC_BUG", "ABC_BUG", "Abc1"},
        ),
        ("tr|A0A000AAA1|X_BUG", "A0A000AAA1", None, {"tr|A0A000AAA1|X_BUG", "X_BUG"}),
        ("NP_000001.2 some protein [A bug]", "NP_000001.2", None, {"NP_000001"}),
        ("gi|5|ref|NP_000001.2|", "gi|5|ref|NP_000001.2|", None, {"NP_000001.2", "NP_000001"}),
        (
            "ENSP00000000001.3 pep gene:ENSG00000000002.9 gene_biotype:x gene_symbol:ABC1",
            "ENSP00000000001.3",
            "ABC1",
            {"ENSP00000000001", "ENSG00000000002.9", "ENSG00000000002", "ABC1"},
        ),
        ("YZZ001W ABC1 SGDID:S000000001, Chr I", "YZZ001W", "ABC1", {"ABC1", "S000000001"}),
        ("1111.YZZ001W", "1111.YZZ001W", None, {"YZZ001W"}),
        ("contig_1_7 # 3 # 98 # 1 # ID=1_7", "contig_1_7", None, set()),
        (" P1 with a space", "P1", None, set()),
        *(
            (name, name, None, set())
            for name in ["007", "NA", "1e5", "1.5", "a|b", "[red]x", "O'Neil", "=1+1"]
        ),
    ],
)
def test_a_header_gives_the_name_and_its_aliases(write, header, name, gene, aliases):
    (protein,), _ = read_proteins(write(f">{header}\n{SEQUENCE}\n"))
    assert (protein.name, protein.gene, set(protein.aliases)) == (name, gene, aliases)


@pytest.mark.parametrize(
    ("typed", "sequence", "said"),
    [
        ("mkv\nLAA\n\nuoj", "MKVLAAUOJ", []),
        ("  1 MKVLA AGIVG 10\n 11 LL\xa0A", "MKVLAAGIVGLLA", []),
        ("MKV\n; a comment\nLAA", "MKVLAA", []),
        ("MKV*", "MKV", [FINAL_STOP]),
        ("MKV\n*", "MKV", [FINAL_STOP]),
        ("MK*V.L", "MKXVXL", [INNER_STOP]),
        ("--MK-V*--", "MKV", [GAPS, FINAL_STOP]),
    ],
)
def test_sequences_are_cleaned_and_that_is_said(write, typed, sequence, said):
    (protein,), (account,) = read_proteins(write(f">P1\n{typed}\n"), k=2)
    assert protein.sequence == sequence
    assert list(counts(account.notes)) == said


def test_a_header_that_a_spreadsheet_has_quoted_is_read(write):
    (protein,), _ = read_proteins(write(f'">P1 big, ""odd"""\n{SEQUENCE}\n'))
    assert (protein.name, protein.description) == ("P1", 'big, "odd"')


def test_a_repeat_is_kept_once_and_two_names_may_share_a_sequence(write):
    proteins, (account,) = read_proteins(write(f">A\n{SEQUENCE}\n>B\n{SEQUENCE}\n" * 2))
    assert [protein.name for protein in proteins] == ["A", "B"]
    assert (account.read, account.kept, counts(account.left_out)) == (4, 2, {REPEATED: 2})
    assert Account.from_json(json.loads(json.dumps(account.as_json()))) == account


def test_very_long_and_very_short_proteins_are_kept(write):
    proteins, (account,) = read_proteins(write(f">long\n{'MKVLA' * 7000}\n>short\nMKVLA\n"))
    assert [len(protein.sequence) for protein in proteins] == [35_000, 5]
    assert "1 noted: too short" in str(account)
    assert "line 3: short" in str(account)


def test_each_file_is_a_set_with_an_account_of_its_own(write):
    host = write(gzip.compress(b">H\nMKV\n"), "host.fasta.gz")
    proteins, accounts = read_proteins([host, write(">V\nMKL\n>H\nMKV", "virus.v2.fa")])
    assert [(protein.name, protein.set) for protein in proteins] == [
        ("H", "host"),
        ("V", "virus.v2"),
    ]
    assert [(account.read, account.kept) for account in accounts] == [(1, 1), (2, 1)]


def test_a_clash_between_files_names_both(write):
    with pytest.raises(InputError, match=r"b\.fa, line 3: P .*a\.fa, line 1\."):
        read_proteins([write(">P\nMKV\n", "a.fa"), write(">Q\nMK\n>P\nMKL\n", "b.fa")])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">A\nMKV\n>\nMKV\n", "line 3: the header has no name"),
        (">A\n>B\nMKV\n", "line 1: A has no sequence"),
        (">A\nMKV\n>B\n*\n", "line 3: B has no sequence"),
        (">A\nMKV\n>A\nMKL\n", "line 3: A has a different sequence at .*line 1"),
        (">A\nMKV\n\nMK?V\n", r"line 4: the sequence of A holds '\?'"),
        (">A\nMKß\n", "line 2: the sequence of A holds 'ß'"),
        (">A\nMKV>B\nMKV\n", "line 2.*on a line of its own"),
        (">A\nMKV\nP12345\nMKV\n", "line 3.*put > before it"),
        (">A\x1b[2J\nMKV\n", r"line 1: the name A\\x1b\[2J holds a control character"),
        ("My proteins\n>A\nMKV\n", "line 1: there is text before the first header"),
        ("P1 P2\nP2 P3\n", "arguments may be swapped"),
        ("MKVLA\nMKV\n", "Put a line such as >name"),
        (f"P1,{SEQUENCE * 2}\n", "table of sequences"),
        ("@read\nACGT\n+\n>>>>\n", "FASTQ"),
        (" \n\n", "is empty"),
        (f">A\n{DNA}\n>B\n{DNA.lower().replace('t', 'u')}\n", "nucleotides"),
    ],
    ids=range(16),
)
def test_a_fault_is_named_with_its_line(write, content, message):
    with pytest.raises(InputError, match=message):
        read_proteins(write(content))


def test_a_bad_character_is_found_at_the_end_of_a_large_file(write):
    records = "".join(f">P{number}\n{SEQUENCE * 10}\n" for number in range(2000))
    with pytest.raises(InputError, match="line 4002: the sequence of last holds '!'"):
        read_proteins(write(records + ">last\nMK!\n"))


def test_all_faults_can_be_listed_at_once(write, tmp_path):
    files = [write("junk\n>\nMK\n>A\n>B\nM?\n>C\nMK\n>C\nML\n"), tmp_path / "absent"]
    with pytest.raises(InputError) as error:
        read_proteins(files, all_faults=True)
    faults = str(error.value).splitlines()[1:]
    places = ["line 1:", "line 2:", "line 4:", "line 6:", "line 9:", "absent"]
    assert all(place in fault for place, fault in zip(places, faults, strict=True))


def test_a_list_of_faults_has_an_end(write):
    with pytest.raises(InputError, match=r"There are more\. Mend these first\.$"):
        read_proteins(write(">\nMK\n" * 1000), all_faults=True)


@pytest.mark.parametrize("sequence", ["GATTACA", "A" * 90, "C" * 90, "GAGAGT" * 20, "N" * 50])
def test_peptides_and_repeats_are_not_taken_for_dna(sequence):
    _, (account,) = read_proteins({"P": sequence})
    assert NUCLEOTIDES not in counts(account.notes)


def test_a_stray_gene_among_proteins_is_pointed_out():
    _, (account,) = read_proteins({"A": SEQUENCE, "B": DNA, "C": SEQUENCE})
    assert counts(account.notes) == {NUCLEOTIDES: 1}


def test_input_past_a_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "PROTEINS", 2)
    for content, message in [
        (f">{'n' * (limits.NAME_LENGTH + 1)}\nMK", "name is longer than the limit"),
        (">A\n" + "M" * (limits.SEQUENCE_LENGTH + 1), "longer than the limit of 250,000"),
        (">chromosome\n" + f"{DNA}\n" * 30_000, "line 1: the sequence is DNA"),
        (">A\nMK\n>B\nMK\n>C\nMK\n", "line 5: the input passes the limit of 2 proteins"),
    ]:
        with pytest.raises(InputError, match=message):
            read_proteins(write(content))


@pytest.mark.parametrize(
    "given",
    [
        {"A": "mk v*", "B": "ML"},
        [("A", "mk v*"), ["B", "ML"]],
        zip("AB", ["mk v*", "ML"], strict=True),
        [Protein("A", "mk v*"), Protein("B", "ML")],
        [{"A": "mk v*"}, [("B", "ML")]],
        pd.DataFrame({"name": ["A", "B"], "sequence": ["mk v*", "ML"]}),
    ],
)
def test_proteins_from_memory_are_cleaned_as_those_of_a_file_are(given):
    assert read_proteins(given)[0] == [Protein("A", "MKV"), Protein("B", "ML")]


def test_a_protein_from_memory_keeps_its_fields():
    protein = Protein("A", SEQUENCE, "gene", "words", "host", ("other",))
    assert read_proteins([protein])[0] == [protein]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"A": "MK", "B": "M?"}, r"item 2: the sequence of B holds '\?'"),
        ({"A": ""}, "item 1: A has no sequence"),
        ({"two words": "MK"}, "holds a space"),
        ({"A": None}, "not a name and a sequence"),
        ([("A", "MK"), ("A", "ML")], "item 2: A has a different sequence at .*item 1"),
        ({}, "No proteins"),
        (7, "cannot be read"),
    ],
)
def test_proteins_from_memory_are_checked_as_those_of_a_file_are(given, message):
    with pytest.raises(InputError, match=message):
        read_proteins(given)
