from tests.api.conftest import db, finished, proteome  # noqa: F401
