import shutil

import pytest

import sprint_stream
from sprint_stream.api.synthetic import synthetic_proteome


@pytest.fixture(autouse=True)
def one_thread(monkeypatch):
    """On jobs this small, a second thread only spins. joblib counts no more cores than this."""
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def proteome():
    """Large enough for several blocks, and for pairs that are not kept."""
    return synthetic_proteome(size=80, seed=3)


@pytest.fixture(scope="session")
def finished(proteome, tmp_path_factory):
    """The folder of a finished run: proteins.fasta, known.txt and ppi.db. Do not change it."""
    folder = tmp_path_factory.mktemp("finished")
    sprint_stream.run(*proteome.write(folder), folder / "ppi.db", threads=1)
    return folder


@pytest.fixture
def db(finished, tmp_path):
    """A copy of the finished run, with its input beside it."""
    shutil.copytree(finished, tmp_path, dirs_exist_ok=True)
    return tmp_path / "ppi.db"
