import random

import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.formats import limits
from sprint_stream.formats.aliases import OTHER_KIND, TAKEN_SYNONYM, read_aliases
from sprint_stream.formats.names import AMBIGUOUS, UNMATCHED
from tests.formats.samples import counts, index_of_headers

HEADERS = [
    "sp|P00001|ABC_BUG OX=1111 GN=ABC1",
    "sp|P00001-3|ABC_BUG OX=1111 GN=ABC1",
    "sp|P00002|TWA_BUG OX=1111 GN=TWIN",
    "sp|P00003|TWB_BUG OX=1111 GN=TWIN",
    "sp|P00004|DEF_BUG GN=DEF1",
    "ENSP00000000001.3 gene:ENSG00000000002.9 gene_symbol:GHI1",
    "YZZ067W JKL1 SGDID:S000000001,",
    "1111.YZZ001C",
    "F00C9.7",
    "NKX2",
    "ucp1",
    "UCP1",
    "DEF1",
    "a|b",
]
CASES = [
    (("P00001",), "P00001"),
    (("p00001",), "P00001"),
    (("ABC_BUG",), "P00001"),
    (("abc1",), "P00001"),
    (("sp|P00001|OLD_BUG",), "P00001"),
    (("uniprotkb:P00001-2",), "P00001"),
    (("P00001-2",), "P00001"),
    (("P00001-3",), "P00001-3"),
    (("P00001-PRO_0000000007",), "P00001"),
    (("ENSP00000000001",), "ENSP00000000001.3"),
    (("ENSP00000000001.2",), "ENSP00000000001.3"),
    (("9606.ENSP00000000001",), "ENSP00000000001.3"),
    (("ENSG00000000002",), "ENSP00000000001.3"),
    (("JKL1",), "YZZ067W"),
    (("YZZ001C",), "1111.YZZ001C"),
    (("ucp1",), "ucp1"),
    (("DEF1",), "DEF1"),
    (("a|b",), "a|b"),
    (("Ucp1",), AMBIGUOUS),
    (("TWIN",), AMBIGUOUS),
    (("YZZ067W-A",), UNMATCHED),
    (("NKX2-1",), UNMATCHED),
    (("F00C9.8",), UNMATCHED),
    # What the databases give for one side of a row.
    (("P00002", "TWIN", "taxid:1111"), "P00002"),
    (("TWIN", "TWB_BUG"), "P00003"),
    (("P00002|P00003", "TWIN", "taxid:1111"), AMBIGUOUS),
    (("P00009|P00003", "taxid:1111"), "P00003"),
    (("P00001", "taxid:2222"), "P00001"),
    (("P00009", "ABC1", "taxid:1111"), "P00001"),
    (("P00009", "ABC1", "taxid:2222"), UNMATCHED),
    (("P00009", "DEF_BUG", "taxid:2222"), UNMATCHED),
    (("P00009", "GHI1", "taxid:1111"), "ENSP00000000001.3"),
    (("P00009", "Ghi1", "taxid:2222"), UNMATCHED),
]


def resolved(index, *mention):
    number = index.resolve(mention)
    return index.names[number] if number >= 0 else number


@pytest.mark.parametrize(("mention", "expected"), CASES, ids=[" ".join(c[0]) for c in CASES])
def test_a_mention_finds_its_protein_whatever_the_order_of_the_proteins(mention, expected):
    for seed in range(4):
        headers = random.Random(seed).sample(HEADERS, len(HEADERS))
        assert resolved(index_of_headers(*headers), *mention) == expected


def test_a_typed_name_gets_suggestions_or_its_candidates():
    index = index_of_headers(*HEADERS)
    assert index.find(" abc1 ") == 0
    for name, message in [
        ("ABD1", "Did you mean ABC1"),
        ("TWIN", "fits 2 proteins: P00002, P00003"),
        ("%%%%%", "names such as 1111.YZZ001C"),
    ]:
        with pytest.raises(InputError, match=message):
            index.find(name)


def test_aliases_work_in_either_column_and_through_other_names():
    links = [("mine", "P00001"), ("P00002", "yours"), ("ENSG00000000777.4", "JKL1")]
    index = index_of_headers(*HEADERS, aliases=links)
    found = [resolved(index, name) for name in ("mine", "YOURS", "ENSG00000000777")]
    assert found == ["P00001", "P00002", "YZZ067W"]


def test_an_alias_settles_a_doubt_but_never_outranks_a_proteins_own_name():
    links = [("TWIN", "P00003"), ("P00002", "P00001"), ("x", "P00001"), ("x", "P00002")]
    index = index_of_headers(*HEADERS, aliases=links)
    assert [resolved(index, name) for name in ("TWIN", "P00002", "x")] == [
        "P00003",
        "P00002",
        AMBIGUOUS,
    ]


@pytest.mark.parametrize(
    "content",
    [
        "G1 P00001\nG2 P00002\n",
        "From\tTo\nG1\tP00001\nG2\tP00002\n",
        "Gene stable ID,UniProtKB/Swiss-Prot ID\nG1,P00001\nG3,\nG2,P00002\nG2,P00002\n",
        "From\tEntry\tLength\nG1\tP00001\t10\nG2\tP00002\t20\n",
    ],
)
def test_a_table_of_aliases_is_read_as_mapping_services_write_it(write, content):
    links, account = read_aliases(write(content))
    assert links == [("G1", "P00001"), ("G2", "P00002")]
    assert account.read == account.kept + sum(counts(account.left_out).values())


def test_idmapping_ties_names_together_through_the_accession(write):
    links, account = read_aliases(
        write(
            "P00001\tRefSeq\tNP_000001.1\nP00001\tEnsembl\tENSG00000000001.7\n"
            "P00001\tGene_Synonym\tOLD1\nP00001\tGene_Synonym\tBBB2\nP00001\tNCBI_TaxID\t1111\n"
            "P00002\tGene_Name\tBBB2\n"
        )
    )
    assert counts(account.left_out) == {OTHER_KIND: 1, TAKEN_SYNONYM: 1}
    for order in (links, links[::-1]):
        names = ("P00001", "ENSG00000000001", "OLD1", "BBB2", "1111")
        index = index_of_headers("NP_000001.2", aliases=order)
        assert [index.resolve((name,)) for name in names] == [0, 0, 0, UNMATCHED, UNMATCHED]


def test_aliases_may_come_from_memory():
    assert read_aliases({"mine": "P1"})[0] == read_aliases([("mine", "P1")])[0] == [("mine", "P1")]
    with pytest.raises(InputError, match="item 1"):
        read_aliases({"mine": None})


@pytest.mark.parametrize(
    ("content", "message"),
    [("A\nB\n", "holds no aliases"), (">A\nMK\n", "FASTA"), ("A B\nC D\nE F\n", "limit of 2")],
)
def test_a_file_that_is_no_table_of_aliases_is_told_apart(write, monkeypatch, content, message):
    monkeypatch.setattr(limits, "ALIASES", 2)
    with pytest.raises(InputError, match=message):
        read_aliases(write(content))
