import pytest

from sprint_stream.compat import compute_hsps, predict_interactions


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, on one thread."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    return tmp_path


def runner(main, capsys):
    def run(line, *more, fails=False):
        """Runs a command line, checks its status, and returns its stderr."""
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        printed = capsys.readouterr()
        assert bool(status) == fails, printed.err
        assert printed.out == ""
        return printed.err

    return run


@pytest.fixture
def compute(capsys):
    return runner(compute_hsps.main, capsys)


@pytest.fixture
def predict(capsys):
    return runner(predict_interactions.main, capsys)
