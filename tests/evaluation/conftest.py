import random
import shutil

import pytest

import sprint_stream
from sprint_stream.api.synthetic import synthetic_proteome


@pytest.fixture(scope="package")
def proteome():
    return synthetic_proteome()


@pytest.fixture(scope="package")
def finished_folder(proteome, tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluation")
    sprint_stream.run(proteome.sequences, proteome.known, folder / "test.db", threads=1)
    return folder


@pytest.fixture
def database(finished_folder, tmp_path):
    return shutil.copytree(finished_folder, tmp_path / "copy") / "test.db"


@pytest.fixture(scope="package")
def labelled(proteome):
    """True pairs that are not known, then as many that are not true."""
    rng = random.Random(0)
    true = {frozenset(pair) for pair in [*proteome.known, *proteome.hidden]}
    positives = [(a, b) for a, b in sorted(proteome.hidden) if a != b][:300]
    drawn = (rng.sample(list(proteome.sequences), 2) for _ in range(2 * len(positives)))
    negatives = [pair for pair in drawn if frozenset(pair) not in true][: len(positives)]
    return [(a, b, 1) for a, b in positives] + [(a, b, 0) for a, b in negatives]
