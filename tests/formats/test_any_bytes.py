"""Whatever a file holds, a reader gives a sound result or one of our own errors."""

import bz2
import gzip
import lzma
import os
import random
import re
from contextlib import suppress

import pytest

from sprint_stream.core.errors import InputError
from sprint_stream.formats.aliases import read_aliases
from sprint_stream.formats.filters import PAIR_FORMATS, Filters
from sprint_stream.formats.matching import match_pairs
from sprint_stream.formats.matrix import read_matrix
from sprint_stream.formats.pairs import read_pairs
from sprint_stream.formats.proteins import read_proteins
from tests.formats.samples import index_of, mitab_row, workbook, zipped
from tests.formats.test_databases import BIOGRID, STRING, U1, U2
from tests.formats.test_matrix import ncbi
from tests.formats.test_pair_lists import SAVED

# More rounds make this a longer search: SPRINT_STREAM_FUZZ_ROUNDS=20000 pytest ...
ROUNDS = int(os.environ.get("SPRINT_STREAM_FUZZ_ROUNDS", "200"))
NAMES = index_of("P1", "P2", "P3", "P00001", "P00002", "A", "B")
SAMPLES = [
    sample if isinstance(sample, bytes) else sample.encode()
    for sample in (
        *SAVED.values(),
        *[">sp|P00001|A_BUG GN=x\nMKV LA*\n>P2\nmk-v\n"] * 4,
        BIOGRID,
        "Experimental System,Official Symbol Interactor A,Official Symbol Interactor B\nPCA,A,B\n",
        STRING,
        mitab_row(U1, U2, c15="intact-miscore:0.6") * 2,
        "A_HUMAN\t1\tB_HUMAN\t2\t0.9\texperiments:x;pmids:1,2\n" * 2,
        "A pp B P1\nP2\n",
        "fold protein_a protein_b label\n0 P1 P2 1\n1 P1 P3 0\n",
        '[\n{"protein_a": "P1", "protein_b": "P2", "score": 1}\n]\n',
        "P00001\tGene_Name\tA\nP00001\tGene_Synonym\tB\n",
        ncbi(),
        workbook(S=[["P1", "P2", 1], ["P1", "P3", 0]]),
    )
]
INSERTS = [
    *(character.encode() for character in "\t\n\r ,;\"'#>|:()-*.01\0\x1b\x0c\x85²é\ufeff\u2028"),
    *(b"\xff", b"\xff\xfe", b"sep=", b'sep="\n', b"1e999", b"9" * 5000, b'""', b"\\ud800"),
]
PACKINGS = [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a": data})]


def damaged(data, generator):
    for _ in range(generator.randrange(5)):
        at = generator.randint(0, len(data))
        insert = generator.choice([b"", generator.randbytes(2), *generator.choices(INSERTS, k=4)])
        data = data[:at] + insert + data[at + generator.choice([0, 0, 1, 3, 20, len(data)]) :]
    return data


def any_bytes(generator):
    kind = generator.random()
    if kind < 0.05:
        return generator.randbytes(generator.randrange(100))
    if kind < 0.15:
        return b"".join(generator.choices([*INSERTS, b"P1", b"P2"], k=generator.randrange(30)))
    data = damaged(generator.choice(SAMPLES), generator)
    return damaged(generator.choice(PACKINGS)(data), generator) if kind < 0.25 else data


def check_account(account):
    assert account.read == account.kept + sum(tally.count for tally in account.left_out)
    assert all(line.isprintable() for line in account.lines())


def check_proteins(path, generator):
    proteins, (account,) = read_proteins(path, all_faults=generator.random() < 0.5)
    check_account(account)
    assert all(re.fullmatch("[A-Z]+", protein.sequence) and protein.name for protein in proteins)


def check_pairs(path, generator):
    table = read_pairs(
        path,
        generator.choice(["known", "known", "score", "labelled"]),
        format=generator.choice([None] * 12 + list(PAIR_FORMATS)),
        filters=generator.choice([Filters(), Filters(0.5), Filters(None, ("pp", "PCA"), 2)]),
        names=generator.choice([None, NAMES]),
        all_faults=generator.random() < 0.5,
    )
    assert all(name and name.encode() for mention in table.mentions for name in mention)
    assert table.labels is None or len(table.labels) == len(table.a)
    check_account(match_pairs(table, NAMES, allow_unmatched=generator.random() < 0.8).account)


def check_aliases(path, _):
    links, account = read_aliases(path)
    check_account(account)
    assert index_of("P1", aliases=links).resolve(("p1",)) == 0


def check_matrix(path, _):
    assert read_matrix(path).array().shape == (23, 23)


@pytest.mark.parametrize("seed", range(3))
def test_any_bytes_give_a_result_or_our_own_error(write, seed):
    generator = random.Random(seed)
    results = 0
    for _ in range(ROUNDS):
        path = write(any_bytes(generator))
        for check in (check_proteins, check_pairs, check_pairs, check_aliases, check_matrix):
            with suppress(InputError):
                check(path, generator)
                results += 1
    assert results > ROUNDS
