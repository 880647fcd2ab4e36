"""The parts of the performance benchmark. One that needs another's database calls that part."""

import random
from collections.abc import Callable
from pathlib import Path

import numpy as np

from sprint_stream.api.options import parse_memory
from sprint_stream.core.defaults import MEMORY
from suite import datasets, generated
from suite.bench import Bench, Run, installed
from suite.datasets import Dataset
from suite.inspection import (
    contents,
    hsp_digest,
    prediction_digest,
    slowest_lookups,
    spread_pairs,
)

SAMPLES = (16, 8, 4)
SCORED_PAIRS = 5000
ADDED_PROTEINS = 200
SMALL_ADDITIONS = 50


def dataset(bench: Bench, name: str, share: float = 1) -> Dataset:
    share *= bench.scale
    folder = bench.work / "inputs" / f"{name}-{share:g}"
    return datasets.sample(datasets.public(bench.data, name), share, folder)


def toy(bench: Bench) -> None:
    bench.build("toy index", "toy", "index", dataset(bench, "toy").proteins)
    bench.note("contents", "toy", contents)


def yeast(bench: Bench) -> None:
    files = dataset(bench, "yeast")
    bench.build("yeast run", "yeast", "run", files.proteins, files.known)
    if "yeast predict" not in bench.ledger:
        # Predictions that are up to date would not be made again.
        bench.change("yeast", "predict", bench.database("yeast"), "--top", 0)
    bench.predict("yeast predict", "yeast")
    _record(bench, "yeast")


def yeast_searches(bench: Bench) -> None:
    yeast(bench)
    other = "scan" if bench.ledger["yeast run"]["searched"] == "buckets" else "buckets"
    _index_again(bench, "yeast", other, "--search", other)


def yeast_one_thread(bench: Bench) -> None:
    _index_again(bench, "yeast", "one-thread", "--search", "buckets", threads=1)
    known = dataset(bench, "yeast").known
    bench.predict("yeast predict, one-thread", "yeast-one-thread", known, threads=1)
    bench.note("predictions", "yeast-one-thread", prediction_digest)


def backend(species: str, name: str, bench: Bench) -> None:
    _index_again(bench, species, name, "--search", "buckets", "--backend", name)


def yeast_additions(bench: Bench) -> None:
    yeast(bench)
    name = "yeast-additions"

    def add_all() -> list[Run]:
        batches = _take_out(bench, "yeast", name, 2 * SMALL_ADDITIONS, SMALL_ADDITIONS)
        return [_add(bench, name, fasta) for fasta in batches]

    bench.ledger.once("yeast additions", add_all)
    bench.predict("yeast predict, after additions", name)
    _record(bench, name)


def human(bench: Bench) -> None:
    _index_and_predict(bench, "human", dataset(bench, "human"))
    _record(bench, "human")


def human_512mb(bench: Bench) -> None:
    _index_and_predict(bench, "human-512mb", dataset(bench, "human"), memory="512MB")
    _record(bench, "human-512mb")


def human_scan(bench: Bench) -> None:
    _index_again(bench, "human", "scan", "--search", "scan")


def human_questions(bench: Bench) -> None:
    human(bench)
    folder = bench.work / "inputs"
    sequences = dataset(bench, "human").sequences()
    a, b = bench.note("pairs to ask about", "human", spread_pairs)[0]
    rng, names = random.Random(0), list(sequences)
    pairs = ((rng.choice(names), rng.choice(names)) for _ in range(SCORED_PAIRS))
    mutant = {"mutant": generated.mutated(np.random.default_rng(0), sequences[a], 0.05)}

    bench.ask("human score", "human", "score", datasets.write_pairs(folder / "pairs.txt", pairs))
    bench.ask("human partners", "human", "partners", a)
    bench.ask("human partners, not kept", "human", "partners", a, "--top", len(names))
    fasta = datasets.write_fasta(folder / "mutant.fasta", mutant)
    bench.ask("human partners --fasta", "human", "partners", "--fasta", fasta)
    bench.ask("human explain", "human", "explain", a, b)
    query = f"select * from partners where protein = '{a}'"
    command = (installed("sprint-stream"), "sql", bench.database("human"), query)
    bench.ledger.once("human sql", lambda: bench.measure("human", *command))
    bench.note("lookups", "human", slowest_lookups)


def human_add(bench: Bench) -> None:
    human(bench)

    def add() -> Run:
        count = max(1, round(ADDED_PROTEINS * bench.scale))
        (fasta,) = _take_out(bench, "human", "human-add", count, 1)
        return _add(bench, "human-add", fasta)

    bench.ledger.once("human add", add)
    bench.note("HSPs", "human-add", hsp_digest)


def human_learned(bench: Bench) -> None:
    human(bench)
    step = "human predict, learned"
    if step not in bench.ledger:
        bench.copy("human", "human-learned")
    bench.predict(step, "human-learned", "--ranker", "learned")


def human_hsp_file(bench: Bench) -> None:
    human(bench)

    def export() -> Run:
        flags = ("--hsps", "-o", bench.emptied("human-exported") / "human.hsp")
        command = (installed("sprint-stream"), "export", bench.database("human"), *flags)
        return bench.measure("human-exported", *command) | {"budget": parse_memory(MEMORY)}

    bench.ledger.once("human export --hsps", export)
    files = (dataset(bench, "human").proteins, "--hsps", bench.work / "human-exported/human.hsp")
    bench.build("human index --hsps", "human-imported", "index", *files)
    bench.note("HSPs", "human-imported", hsp_digest)


def samples(bench: Bench) -> None:
    for divisor in SAMPLES:
        name = f"human-1-in-{divisor}"
        _index_and_predict(bench, name, dataset(bench, "human", 1 / divisor), memory="512MB")
        bench.note("contents", name, contents)


def sample_scan(bench: Bench) -> None:
    name, proteins = "human-1-in-4-scan", dataset(bench, "human", 1 / 4).proteins
    bench.build("human-1-in-4 index, scan", name, "index", proteins, "--search", "scan")
    bench.note("contents", name, contents)


def stress(name: str, generate: Callable[[Path, float], Dataset], bench: Bench) -> None:
    folder = bench.work / "inputs" / name
    files = (
        datasets.files_in(folder) if datasets.is_written(folder) else generate(folder, bench.scale)
    )
    bench.build(f"{name} index", name, "index", files.proteins, flags=bench.stress_flags)
    # 1% of the pairs of 200,000 proteins would be 200 million rows.
    bench.predict(f"{name} predict", name, files.known, "--top", 1_000_000)
    bench.note("contents", name, contents)


def string(bench: Bench) -> None:
    def check() -> Run:
        files = generated.string_links(bench.emptied("string"), bench.scale)
        return bench.compute("string", "check", files.proteins, files.known)

    bench.ledger.once("STRING check", check)


def _index_and_predict(bench: Bench, name: str, files: Dataset, **settings: str) -> None:
    bench.build(f"{name} index", name, "index", files.proteins, **settings)
    bench.predict(f"{name} predict", name, files.known, **settings)


def _index_again(bench: Bench, species: str, how: str, *flags: str, **settings: int) -> None:
    name, proteins = f"{species}-{how}", dataset(bench, species).proteins
    bench.build(f"{species} index, {how}", name, "index", proteins, *flags, **settings)
    bench.note("HSPs", name, hsp_digest)


def _record(bench: Bench, name: str) -> None:
    bench.note("contents", name, contents)
    bench.note("HSPs", name, hsp_digest)
    bench.note("predictions", name, prediction_digest)


def _take_out(bench: Bench, species: str, name: str, count: int, batches: int) -> list[Path]:
    """Removes random proteins from a copy. Putting them back must give the first result again."""
    sequences = dataset(bench, species).sequences()
    chosen = random.Random(0).sample(list(sequences), min(count, len(sequences) // 2))
    bench.change(name, "remove", bench.copy(species, name), *chosen, "--no-predict")
    return [
        datasets.write_fasta(
            bench.work / "inputs" / f"{name}-{batch}.fasta",
            {protein: sequences[protein] for protein in chosen[batch::batches]},
        )
        for batch in range(min(batches, len(chosen)))
    ]


def _add(bench: Bench, name: str, fasta: Path) -> Run:
    return bench.change(name, "add", bench.database(name), fasta, "--no-predict")
