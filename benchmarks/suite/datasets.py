"""The public data sets, whole or as seeded samples."""

import gzip
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from sprint_stream.formats.proteins import read_proteins

DEFAULT_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
_FILES = {
    "toy": ("proteins.fasta", "known.txt"),
    "yeast": ("proteins.fasta.gz", "known.txt"),
    "human": ("proteins.fasta.gz", "known.txt.gz"),
}
_FEWEST_PROTEINS = 30


@dataclass(frozen=True)
class Dataset:
    proteins: Path
    known: Path

    def sequences(self) -> dict[str, str]:
        return {protein.name: protein.sequence for protein in read_proteins(self.proteins)[0]}

    def pairs(self) -> list[tuple[str, str]]:
        with (gzip.open if self.known.suffix == ".gz" else open)(self.known, "rt") as file:
            return [(a, b) for a, b in map(str.split, file)]


def public(data: Path, name: str) -> Dataset:
    return Dataset(*(data / name / file for file in _FILES[name]))


def sample(whole: Dataset, share: float, folder: Path) -> Dataset:
    """A share of the proteins, with the known pairs among them. A larger sample holds a smaller."""
    if share == 1:
        return whole
    if is_written(folder):
        return files_in(folder)
    sequences = list(whole.sequences().items())
    random.Random(0).shuffle(sequences)
    chosen = dict(sequences[: max(_FEWEST_PROTEINS, round(share * len(sequences)))])
    return write(folder, chosen, ((a, b) for a, b in whole.pairs() if a in chosen and b in chosen))


def files_in(folder: Path) -> Dataset:
    return Dataset(folder / "proteins.fasta", folder / "known.txt")


def is_written(folder: Path) -> bool:
    return files_in(folder).known.exists()


def write(folder: Path, sequences: Mapping[str, str], pairs: Iterable[tuple[str, str]]) -> Dataset:
    """In the plainest form, which the original's programs read too."""
    folder.mkdir(parents=True, exist_ok=True)
    files = files_in(folder)
    write_fasta(files.proteins, sequences)
    write_pairs(files.known, pairs)
    return files


def write_fasta(path: Path, sequences: Mapping[str, str]) -> Path:
    path.write_text("".join(f">{name}\n{sequence}\n" for name, sequence in sequences.items()))
    return path


def write_pairs(path: Path, pairs: Iterable[tuple[str, str]]) -> Path:
    path.write_text("".join(f"{a} {b}\n" for a, b in pairs))
    return path
