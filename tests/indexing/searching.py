"""Runs a search on sequences in memory, and gives its HSPs in the reference's terms."""

import numpy as np

from sprint_stream.core.method import Method
from sprint_stream.core.resources import MB, Resources
from sprint_stream.formats.matrix import read_matrix
from sprint_stream.indexing import HSP, Corpus, HspIndex, search_hsps
from sprint_stream.indexing.backends import available_backends

DEFAULT = Method(read_matrix("PAM120"))
ENGINES = [(search, backend) for search in ("buckets", "scan") for backend in available_backends()]


def resources_in(folder, backend="auto", threads=2, memory=300 * MB):
    return Resources(memory, threads, folder, backend)


def listed(corpus, shards, slots=None):
    """Sorted, with any repeats, so that an HSP that was emitted twice shows."""
    index = HspIndex(corpus, shards, np.arange(len(corpus)) if slots is None else slots)
    hsps = np.concatenate([np.empty(0, HSP), *index.hsps()])
    p, q = index.owners(hsps["a"]), index.owners(hsps["b"])
    lengths = hsps["windows"] + corpus.method.k - 1
    rows = np.column_stack(
        [p, q, hsps["a"] - index.starts[p], hsps["b"] - index.starts[q], lengths]
    )
    return sorted(map(tuple, rows.tolist()))


def found(parent, method, sequences, search, backend="auto", **limits):
    folder = parent / str(len(list(parent.iterdir())))
    corpus = Corpus(folder, method, sequences)
    resources = resources_in(folder, backend, **limits)
    return listed(corpus, search_hsps(corpus, 0, resources, search=search))
