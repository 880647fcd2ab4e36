import json
import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).resolve().parents[2] / "benchmarks"

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need wait4")


def test_a_brief_peak_of_memory_is_seen_and_a_failure_is_passed_on(tmp_path):
    program = "len(b'x' * 100_000_000); open('left', 'wb').write(bytes(1234)); raise SystemExit(3)"
    folder = tmp_path / "folder"
    folder.mkdir()
    watch = [
        sys.executable,
        "-P",
        BENCHMARKS / "suite" / "watch.py",
        tmp_path / "used.json",
        folder,
    ]
    assert subprocess.call([*watch, sys.executable, "-c", program], cwd=folder) == 3
    used = json.loads((tmp_path / "used.json").read_text())
    assert 100e6 < used["peak_rss"] < 150e6
    assert used["disk"] == 1234


def test_the_performance_benchmark_runs_and_keeps_its_results(shared_data, tmp_path):
    command = [sys.executable, BENCHMARKS / "performance.py", "toy", "--work", tmp_path]
    printed = subprocess.check_output([*command, "--data", shared_data], text=True)
    assert "| toy | 150 |" in printed
    assert "| 1,750 |" in printed
    assert "| human index, s | not measured |" in printed
    assert subprocess.check_output([*command, "--data", shared_data], text=True) == printed
