"""Seeded inputs that strain one thing each. `scale` shrinks them for a trial run."""

import gzip
from pathlib import Path

import numpy as np

from suite.datasets import Dataset, write, write_fasta

YEAST_RESIDUES = 3_024_383
STRING_ROWS = 12_000_000

_LETTERS = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", np.uint8)
# Roughly as in real proteins, in percent: with equal shares, W and C would make far more hits.
_PERCENT = np.array([8, 1, 5, 7, 4, 7, 2, 6, 6, 10, 2, 4, 5, 4, 6, 7, 5, 7, 1, 3])
_PARTNERS = 2


def large(folder: Path, scale: float) -> Dataset:
    """Ten times yeast's residues, in families of five with yeast's mean length."""
    rng = np.random.default_rng(1)
    sequences: list[str] = []
    residues = 0
    while residues < 10 * YEAST_RESIDUES * scale:
        ancestor = _random(rng, 50 + int(rng.gamma(2, 200)))
        sequences += [mutated(rng, ancestor, 0.3) for _ in range(5)]
        residues += 5 * len(ancestor)
    return _with_network(folder, sequences, rng)


def short(folder: Path, scale: float) -> Dataset:
    """200,000 proteins of 20 to 30 residues, in families of four."""
    rng = np.random.default_rng(2)
    ancestors = (_random(rng, rng.integers(20, 31)) for _ in range(round(50_000 * scale)))
    sequences = [mutated(rng, ancestor, 0.15) for ancestor in ancestors for _ in range(4)]
    return _with_network(folder, sequences, rng)


def nasty(folder: Path, scale: float) -> Dataset:
    """Titin-sized proteins of one repeated domain, near-identical isoforms, runs of one letter."""
    rng = np.random.default_rng(3)

    def scaled(number: int) -> range:
        return range(max(2, round(number * scale)))

    domain, gene = _random(rng, 100), _random(rng, 1000)
    titins = ["".join(mutated(rng, domain, 0.3) for _ in range(350)) for _ in scaled(3)]
    isoforms = [mutated(rng, gene, 0.01)[rng.integers(100) :] for _ in scaled(400)]
    runs = [
        _random(rng, 50) + letter * int(rng.integers(500, 3000)) + _random(rng, 50)
        for letter in "QWCSA"
        for _ in scaled(6)
    ]
    ordinary = [_random(rng, 400) for _ in scaled(500)]
    return _with_network(folder, titins + isoforms + runs + ordinary, rng)


def string_links(folder: Path, scale: float) -> Dataset:
    """A gzipped file of links as STRING gives them: sorted, and each in both directions."""
    rng = np.random.default_rng(4)
    proteins = round(20_000 * scale**0.5)
    names = [f"9606.ENSP{number:011}" for number in range(proteins)]
    first, second = rng.integers(proteins, size=(2, round(0.55 * STRING_ROWS * scale)))
    keys = np.unique(
        (np.minimum(first, second) * proteins + np.maximum(first, second))[first != second]
    )
    first, second = np.divmod(rng.permutation(keys)[: round(STRING_ROWS * scale / 2)], proteins)
    scores = np.minimum(150 + rng.exponential(120, len(first)), 999).astype(int)
    rows = np.column_stack([np.r_[first, second], np.r_[second, first], np.r_[scores, scores]])
    rows = rows[np.argsort(rows[:, 0] * proteins + rows[:, 1])]

    folder.mkdir(parents=True, exist_ok=True)
    links = folder / "9606.protein.physical.links.txt.gz"
    with gzip.open(links, "wt", compresslevel=1) as file:
        file.write("protein1 protein2 combined_score\n")
        for batch in np.array_split(rows, 100):
            columns = zip(*batch.T.tolist(), strict=True)
            file.write("".join([f"{names[a]} {names[b]} {score}\n" for a, b, score in columns]))
    fasta = write_fasta(folder / "proteins.fasta", {name: _random(rng, 550) for name in names})
    return Dataset(fasta, links)


def mutated(rng: np.random.Generator, sequence: str, rate: float) -> str:
    letters = np.frombuffer(sequence.encode(), np.uint8)
    changed = rng.random(len(letters)) < rate
    return np.where(changed, _draw(rng, len(letters)), letters).tobytes().decode()


def _draw(rng: np.random.Generator, length: int) -> np.ndarray:
    return _LETTERS.repeat(_PERCENT)[rng.integers(100, size=length)]


def _random(rng: np.random.Generator, length: int) -> str:
    return _draw(rng, length).tobytes().decode()


def _with_network(folder: Path, sequences: list[str], rng: np.random.Generator) -> Dataset:
    names = [f"G{number:06}" for number in range(len(sequences))]
    pairs = rng.integers(len(names), size=(_PARTNERS * len(names), 2)).tolist()
    named = dict(zip(names, sequences, strict=True))
    return write(folder, named, ((names[a], names[b]) for a, b in pairs))
