"""Small indexes that hold the reference's HSPs, so that scoring is tested apart from the search."""

import random
from dataclasses import dataclass
from functools import cache

import numpy as np

from sprint_stream.core.method import Method
from sprint_stream.core.resources import MB, Resources
from sprint_stream.formats.matrix import read_matrix
from sprint_stream.indexing import HSP, Corpus, HspIndex, write_imported
from sprint_stream.scoring import Network, Similarity, open_similarity
from tests import reference
from tests.families import family

DEFAULT = Method(read_matrix("PAM120"))
METHODS = [
    DEFAULT,
    Method(read_matrix("BLOSUM62"), ("11*1",), k=8, t_hit=10, t_sim=15),
    # Some pieces score less than zero.
    Method(read_matrix("PAM120"), ("111",), k=12, t_hit=16, t_sim=-6),
]


@dataclass
class Case:
    method: Method
    sequences: list[str]
    known: list[tuple[int, int]]
    t_hc: int
    hsps: set
    index: HspIndex
    resources: Resources
    similarity: Similarity
    network: Network

    def expected(self):
        """The reference's scores, as a symmetric matrix."""
        scores = reference.find_scores(
            self.method, self.sequences, self.known, self.t_hc, self.hsps
        )
        return as_matrix(scores, len(self.sequences))


def as_matrix(scores, proteins):
    matrix = np.zeros((proteins, proteins))
    for (a, b), score in scores.items():
        matrix[a, b] = matrix[b, a] = score
    return matrix


def all_pairs(proteins):
    return np.indices((proteins, proteins)).reshape(2, -1).T


def resources_in(folder, memory=200 * MB, threads=1, backend="auto"):
    (folder / "scratch").mkdir(parents=True, exist_ok=True)
    return Resources(memory, threads, folder / "scratch", backend)


@cache
def reference_hsps(method, sequences):
    return reference.find_hsps(method, sequences)


def index_of(folder, method, sequences, hsps, as_written=False):
    """The proteins arrive in another order than that of their numbers, after a removed one."""
    folder.mkdir(parents=True, exist_ok=True)
    slots = np.random.default_rng(0).permutation(len(sequences)) + 1
    corpus = Corpus(folder / "hsps", method, [sequences[0], *np.array(sequences)[slots.argsort()]])
    starts = corpus.starts[slots]
    rows = [(starts[p] + i, starts[q] + j, size - method.k + 1) for p, q, i, j, size in hsps]
    if len(sequences[0]) >= method.k:
        rows.append((corpus.starts[0], starts[0], len(sequences[0]) - method.k + 1))
    shards = write_imported(corpus, [np.array(rows, HSP)], "test")
    return HspIndex(corpus, shards, slots, as_written)


def case_of(folder, sequences, known, t_hc=40, method=DEFAULT, hsps=None):
    hsps = reference_hsps(method, tuple(sequences)) if hsps is None else hsps
    index, resources = index_of(folder, method, sequences, hsps), resources_in(folder)
    similarity = open_similarity(index, t_hc, resources)
    network = Network(known, len(sequences))
    return Case(method, sequences, known, t_hc, hsps, index, resources, similarity, network)


def random_known(rng, proteins, pairs):
    """Self-interactions and repeats are among them."""
    known = [(rng.randrange(proteins), rng.randrange(proteins)) for _ in range(pairs)]
    return [*known, known[0][::-1], (known[1][0],) * 2]


def family_case(folder, seed):
    rng = random.Random(seed)
    known, t_hc = random_known(rng, 7, 4), rng.choice([3, 6, 12, 40, 300])
    return case_of(folder, family(seed, 7), known, t_hc, METHODS[seed % len(METHODS)])


def crowd_case(folder, proteins=150):
    """Many tiles' worth of proteins. Scoring takes HSPs on trust, so these are drawn at random."""
    rng = random.Random(proteins)
    sequences = ["".join(rng.choices("AG", k=rng.randint(22, 30))) for _ in range(proteins)]
    hsps = {
        (*sorted(rng.choices(range(proteins), k=2)), 0, rng.randint(1, 2), 20)
        for _ in range(5 * proteins)
    }
    return case_of(folder, sequences, random_known(rng, proteins, proteins // 3), 12, hsps=hsps)
