from tests.api.conftest import db, finished, one_thread, proteome  # noqa: F401
