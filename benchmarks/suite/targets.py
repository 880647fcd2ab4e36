"""What the measurements should come to. A target whose runs are missing raises KeyError."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Any

Results = dict[str, Any]

MB = 1e6
# The marks that stand in when the scan or the original is not run beside us, or is faster.
SCAN_CELLS_PER_SECOND = 110e9
ORIGINAL_TOY_SECONDS = 95
ORIGINAL_YEAST_SECONDS = 126
QUESTION_SECONDS = 10


@dataclass(frozen=True)
class Target:
    what: str
    value: Callable[[Results], float]
    least: float | None = None
    most: float | None = None

    def is_met(self, value: float) -> bool:
        return (self.least is None or value >= self.least) and (
            self.most is None or value <= self.most
        )


def seconds(*steps: str) -> Callable[[Results], float]:
    return lambda results: sum(results[step]["seconds"] for step in steps)


def ratio(
    above: Callable[[Results], float], below: Callable[[Results], float]
) -> Callable[[Results], float]:
    return lambda results: above(results) / below(results)


def search_seconds(species: str, how: str) -> Callable[[Results], float]:
    """The search alone. The plain run stands for whichever search `auto` picked in it."""

    def value(results: Results) -> float:
        plain = results["yeast run" if species == "yeast" else "human index"]
        run = plain if plain["searched"] == how else results[f"{species} index, {how}"]
        return run["phases"]["search"]

    return value


def scan_mark(results: Results) -> float:
    """Tuning the scan past the mark does not make the others' targets harder."""
    cells = results["human: contents"]["residues"] ** 2 / 2
    return max(results["human index, scan"]["seconds"], cells / SCAN_CELLS_PER_SECOND)


def _estimated_scan(results: Results) -> float:
    """The scan's work is in proportion to the cells, and so to the square of the residues."""
    whole, part = (results[f"{name}: contents"] for name in ("human", "human-1-in-4-scan"))
    measured = results["human-1-in-4 index, scan"]["phases"]["search"]
    return measured * (whole["residues"] / part["residues"]) ** 2


def _slowing_of_additions(results: Results) -> float:
    times = [run["seconds"] for run in results["yeast additions"]]
    return median(times[-10:]) / median(times[:10])


def _largest_share_of_budget(results: Results) -> float:
    runs = [*results.values(), *results.get("yeast additions", [])]
    shares = [r["peak_rss"] / r["budget"] for r in runs if isinstance(r, dict) and "budget" in r]
    if not shares:
        raise KeyError("budget")
    return max(shares)


def _questions() -> list[Target]:
    steps = ("score", "partners", "partners, not kept", "partners --fasta", "explain")
    return [Target(f"human {s}, s", seconds(f"human {s}"), most=QUESTION_SECONDS) for s in steps]


HUMAN_INDEX, HUMAN_PREDICT = seconds("human index"), seconds("human predict")
YEAST_BUCKETS = search_seconds("yeast", "buckets")

TARGETS = [
    Target("largest peak RSS / its `--memory`", _largest_share_of_budget, most=1),
    Target("toy index, s", seconds("toy index"), most=ORIGINAL_TOY_SECONDS / 50),
    Target(
        "toy index: the original / ours",
        ratio(seconds("toy compute_HSPs, original"), seconds("toy index")),
        least=50,
    ),
    Target("yeast run, s", seconds("yeast run"), most=60),
    Target("yeast run, peak RSS, MB", lambda r: r["yeast run"]["peak_rss"] / MB, most=600),
    Target("yeast predict, s", seconds("yeast predict"), most=ORIGINAL_YEAST_SECONDS / 20),
    Target(
        "yeast predict: the original's `-e` / ours",
        ratio(seconds("yeast predict_interactions -e, original"), seconds("yeast predict")),
        least=20,
    ),
    Target("yeast search: scan / buckets", ratio(search_seconds("yeast", "scan"), YEAST_BUCKETS)),
    Target(
        "yeast search: one thread / all",
        ratio(search_seconds("yeast", "one-thread"), YEAST_BUCKETS),
        least=1.8,
    ),
    Target(
        "yeast predict: one thread / all",
        ratio(seconds("yeast predict, one-thread"), seconds("yeast predict")),
    ),
    Target(
        "yeast search: AVX2 / auto", ratio(search_seconds("yeast", "avx2"), YEAST_BUCKETS), most=1.5
    ),
    Target(
        "yeast search: portable / auto", ratio(search_seconds("yeast", "portable"), YEAST_BUCKETS)
    ),
    Target("yeast additions: the last ten / the first ten", _slowing_of_additions, most=1.5),
    Target(
        "yeast predict: after 50 additions / before",
        ratio(seconds("yeast predict, after additions"), seconds("yeast predict")),
        most=1.5,
    ),
    Target("human index, s", HUMAN_INDEX, most=300),
    Target("human index: scan / auto", ratio(seconds("human index, scan"), HUMAN_INDEX)),
    Target(
        "human index: scan at up to 110 billion cells a second / auto",
        ratio(scan_mark, HUMAN_INDEX),
        least=2,
    ),
    Target("human index: scan, estimated from 1/4 / auto", ratio(_estimated_scan, HUMAN_INDEX)),
    Target("human: scan, estimated from 1/4 / predict", ratio(_estimated_scan, HUMAN_PREDICT)),
    Target("human index: AVX2 / auto", ratio(seconds("human index, avx2"), HUMAN_INDEX), most=1.5),
    Target("human predict, s", HUMAN_PREDICT, most=100),
    Target("human: that scan / predict", ratio(scan_mark, HUMAN_PREDICT), least=6),
    Target(
        "human index and predict: 512 MB / 1 GB",
        ratio(
            seconds("human-512mb index", "human-512mb predict"),
            seconds("human index", "human predict"),
        ),
        most=1.5,
    ),
    Target("human shards, MB", lambda r: r["human: contents"]["shard_bytes"] / MB, most=1000),
    *_questions(),
    Target("human SQL for a protein, ms", lambda r: 1000 * r["human: lookups"]["protein"], most=50),
    Target("human SQL for its best 20, ms", lambda r: 1000 * r["human: lookups"]["best"], most=50),
    Target("human SQL for a pair, ms", lambda r: 1000 * r["human: lookups"]["pair"], most=50),
    Target(
        "human: index / the search of 200 added proteins",
        ratio(HUMAN_INDEX, lambda r: r["human add"]["phases"]["search"]),
        least=15,
    ),
    Target(
        "human: time that the learned ranker adds / index",
        ratio(lambda r: r["human predict, learned"]["seconds"] - HUMAN_PREDICT(r), HUMAN_INDEX),
        most=1,
    ),
    Target("STRING file, s", seconds("STRING check"), most=60),
]
