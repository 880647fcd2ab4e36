import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """Public data that lies beside the repository. CI may not skip the tests that need it."""
    if not SHARED_DATA.is_dir():
        if os.environ.get("SPRINT_STREAM_REQUIRE_DATA"):
            pytest.fail(f"{SHARED_DATA} is missing")
        pytest.skip("the public data is not beside the repository")
    return SHARED_DATA


@pytest.fixture(scope="session")
def yeast_db(shared_data, tmp_path_factory):
    """The path of the real yeast job's database, which is made once. Do not change it."""
    import sprint_stream

    yeast, db = shared_data / "yeast", tmp_path_factory.mktemp("yeast") / "yeast.db"
    sprint_stream.run(yeast / "proteins.fasta.gz", yeast / "known.txt", db)
    return db
