"""The original's two programs side by side with the drop-in commands."""

from collections import defaultdict
from itertools import islice, zip_longest
from pathlib import Path

from suite import datasets
from suite.bench import Bench, Run, StepFailed, installed
from suite.datasets import Dataset
from suite.parts import dataset, yeast

# Yeast has 23 million pairs, and Python would take longer over them than the programs do.
YEAST_STRIDE = 101


def original_toy(bench: Bench) -> None:
    files = dataset(bench, "toy")
    found = {}
    for side, program in _programs(bench, "compute_HSPs").items():
        name = f"toy-hsps-{side}"
        found[side] = bench.work / name / "out.txt"
        _run_once(bench, f"toy compute_HSPs, {side}", name, program, "-p", files.proteins, "-h")

    def compare() -> dict[str, int]:
        theirs, ours = _read_hsps(found["original"]), _read_hsps(found["ours"])
        return {
            "both": len(theirs & ours),
            "original": len(theirs - ours),
            "ours": len(ours - theirs),
        }

    bench.ledger.once("toy: HSPs against the original", compare)
    _score_both_ways(bench, "toy", files, found["original"], stride=1)


def original_yeast(bench: Bench) -> None:
    _programs(bench, "predict_interactions")
    yeast(bench)
    whole = dataset(bench, "yeast")
    files = datasets.write(bench.work / "inputs" / "yeast-plain", whole.sequences(), whole.pairs())
    export = (installed("sprint-stream"), "export", bench.database("yeast"), "--hsps", "-o")
    _run_once(bench, "yeast export --hsps", "yeast-hsps", *export)
    _score_both_ways(bench, "yeast", files, bench.work / "yeast-hsps" / "out.txt", YEAST_STRIDE)


def _programs(bench: Bench, name: str) -> dict[str, str]:
    if bench.original is None or not (bench.original / name).is_file():
        raise StepFailed(f"Give --original a folder that holds the original's {name}.")
    return {"original": str(bench.original / name), "ours": installed(name)}


def _run_once(bench: Bench, step: str, name: str, *words: object) -> None:
    """The last word is the flag that names the output."""

    def measure() -> Run:
        return bench.measure(name, *words, bench.emptied(name) / "out.txt")

    bench.ledger.once(step, measure)


def _score_both_ways(bench: Bench, species: str, files: Dataset, hsps: Path, stride: int) -> None:
    flags = ("-p", files.proteins, "-h", hsps, "-tr", files.known, "-e", "-o")
    outputs = []
    for side, program in _programs(bench, "predict_interactions").items():
        name = f"{species}-scores-{side}"
        _run_once(bench, f"{species} predict_interactions -e, {side}", name, program, *flags)
        outputs.append(bench.work / name / "out.txt")
    bench.ledger.once(
        f"{species}: scores against the original", lambda: _compare_scores(*outputs, stride)
    )


def _read_hsps(path: Path) -> set[tuple[object, ...]]:
    """Each HSP once whichever side is written first, self HSPs aside."""
    by_pair = defaultdict(list)
    for words in map(str.split, path.read_text().splitlines()):
        if words[0] == ">":
            lines = by_pair[words[1], words[3]]
        else:
            lines.append(tuple(map(int, words)))
    return {
        (*sorted([(a, start_a), (b, start_b)]), length)
        for (a, b), lines in by_pair.items()
        for start_a, start_b, length in lines
        if (a, start_a) != (b, start_b)
    }


def _compare_scores(theirs: Path, ours: Path, stride: int) -> dict[str, float]:
    """The original gives negative terms for proteins shorter than k, so some pairs may differ."""
    compared = differing = 0
    largest = 0.0
    with theirs.open() as first, ours.open() as second:
        for lines in islice(zip_longest(first, second, fillvalue=""), 0, None, stride):
            their_words, our_words = map(str.split, lines)
            if their_words[:2] != our_words[:2]:
                raise StepFailed(f"{theirs} and {ours} do not list the same pairs: {lines}")
            x, y = float(their_words[2]), float(our_words[2])
            difference = abs(x - y) / max(abs(x), abs(y)) if x != y else 0.0
            compared += 1
            # Six printed digits may differ by one in the last.
            differing += difference > 2e-5
            largest = max(largest, difference)
    return {"compared": compared, "differing": differing, "largest": largest}
