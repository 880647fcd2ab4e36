import shutil

import pytest

import sprint_stream
from tests.cli.helpers import AWKWARD_NAMES, PROTEOME


@pytest.fixture(scope="session")
def small_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    sprint_stream.run(*PROTEOME.write(folder), folder / "small.db", threads=1)
    return folder


@pytest.fixture
def here(small_folder, tmp_path, monkeypatch):
    """The working folder, with its own proteins.fasta, known.txt and small.db."""
    shutil.copytree(small_folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def awkward_database(tmp_path_factory):
    """Each awkward name has known and new pairs, and a description that is markup."""
    folder = tmp_path_factory.mktemp("awkward")
    hidden = {name for pair in PROTEOME.hidden for name in pair}
    both = sorted(hidden.intersection(name for pair in PROTEOME.known for name in pair))
    renamed = {name: name for name in PROTEOME.sequences} | dict(
        zip(both, AWKWARD_NAMES, strict=False)
    )
    (folder / "a&amp;b.fasta").write_text(
        "".join(
            f">{renamed[name]} <img src=x onerror=document.title=1>\n{sequence}\n"
            for name, sequence in PROTEOME.sequences.items()
        )
    )
    known = [(renamed[a], renamed[b]) for a, b in PROTEOME.known] + [("<u>lost", "007")]
    database = folder / "awkward.db"
    sprint_stream.run(folder / "a&amp;b.fasta", known, database, all=True, threads=1)
    return database
