from sprint_stream import Progress
from sprint_stream.cli.progress import PlainLines


def logged(capsys, reports):
    """`reports` are the second, the units done and the total."""
    times = iter(second for second, _, _ in reports)
    lines = PlainLines(lambda: next(times))
    for _, done, total in reports:
        lines(Progress("Work", done, total))
    return capsys.readouterr().err.splitlines()


def test_a_long_stage_logs_a_few_lines_with_the_time_left(capsys):
    lines = logged(capsys, [(done * 3, done, 1000) for done in range(1001)])
    assert lines[:2] == ["Work...", "Work: 5%, about 48 min left"]
    assert lines[-1] == "Work: done in 50 min"
    assert len(lines) == 21


def test_a_quick_stage_logs_one_line_however_often_it_runs(capsys):
    assert logged(capsys, [(0, done, 100) for done in range(101)] * 3 + [(1, 0, 0)]) == ["Work..."]


def test_work_that_was_resumed_does_not_count_towards_the_speed(capsys):
    assert logged(capsys, [(0, 80, 100), (20, 90, 100)])[-1] == "Work: 90%, about 20 s left"
