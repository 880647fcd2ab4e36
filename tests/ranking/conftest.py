"""One synthetic proteome, indexed once, and one model that was trained on it."""

from dataclasses import dataclass

import numpy as np
import pytest

from sprint_stream.api import learned
from sprint_stream.api.synthetic import synthetic_proteome
from sprint_stream.core.defaults import MATRIX, T_HC
from sprint_stream.core.method import Method
from sprint_stream.core.progress import silent
from sprint_stream.core.resources import MB, Resources
from sprint_stream.formats.matrix import read_matrix
from sprint_stream.indexing import Corpus, HspIndex, search_hsps
from sprint_stream.ranking.ranker import Ranker
from sprint_stream.scoring import Similarity, open_similarity


@dataclass(frozen=True)
class World:
    index: HspIndex
    similarity: Similarity
    resources: Resources
    known: np.ndarray
    # True interactions that are not among the known ones.
    hidden: np.ndarray

    @property
    def proteins(self):
        return self.similarity.proteins

    def train(self, known):
        return learned.train(self.index, self.similarity, known, self.resources, silent)

    def ranker(self, model):
        return Ranker(model, self.resources.scratch)


def build_index(folder, sequences):
    resources = Resources(300 * MB, 1, folder / "scratch")
    resources.scratch.mkdir()
    (folder / "hsps").mkdir()
    corpus = Corpus(folder / "hsps", Method(read_matrix(MATRIX)), sequences)
    shards = search_hsps(corpus, 0, resources, silent)
    return HspIndex(corpus, shards, np.arange(len(sequences))), resources


@pytest.fixture(scope="package")
def world(tmp_path_factory):
    proteome = synthetic_proteome(size=240)
    names = sorted(proteome.sequences)
    sequences = [proteome.sequences[name] for name in names]
    index, resources = build_index(tmp_path_factory.mktemp("world"), sequences)
    known, hidden = (np.searchsorted(names, list(x)) for x in (proteome.known, proteome.hidden))
    return World(index, open_similarity(index, T_HC, resources), resources, known, hidden)


@pytest.fixture(scope="package")
def model(world):
    return world.train(world.known)


@pytest.fixture(scope="package")
def ranker(world, model):
    return world.ranker(model)


@pytest.fixture(scope="package")
def matrix(world, ranker):
    """The confidence of every pair."""
    return ranker.rows(np.arange(world.proteins))
