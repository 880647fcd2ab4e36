"""The main job, on synthetic proteins."""

import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Unpack

from sprint_stream.api.build import run
from sprint_stream.api.failures import translated
from sprint_stream.api.options import ComputeOptions, FilePath, Options
from sprint_stream.api.results import Summary
from sprint_stream.api.synthetic import SyntheticProteome, synthetic_proteome
from sprint_stream.core.errors import InputError
from sprint_stream.store.connections import snapshot
from sprint_stream.store.exports import select_predictions


class DemoPair(NamedTuple):
    """`planted` says whether the two proteins truly interact."""

    rank: int
    protein_a: str
    protein_b: str
    score: float
    planted: bool


@dataclass(frozen=True)
class DemoResult:
    """`new_pairs` are the best predictions that were not given, as many as were held back."""

    folder: Path | None
    summary: Summary
    new_pairs: tuple[DemoPair, ...]


def demo(output: FilePath | None = None, **keywords: Unpack[ComputeOptions]) -> DemoResult:
    """Predicts the interactions of synthetic proteins with planted domains.

    The folder `output` keeps proteins.fasta, known.txt and demo.db. Without it nothing is kept.
    """
    Options.of(keywords, ComputeOptions)
    proteome = synthetic_proteome()
    with ExitStack() as stack:
        if output is None:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="sprint-stream-")))
        else:
            folder = Path(output)
            _refuse_to_overwrite(folder, proteome)
        with translated(folder):
            folder.mkdir(parents=True, exist_ok=True)
            proteins, known = proteome.write(folder)
        summary = run(proteins, known, folder / "demo.db", **keywords)
        new_pairs = _best_new_pairs(summary.database, set(proteome.hidden))
    return DemoResult(None if output is None else folder, summary, new_pairs)


def _refuse_to_overwrite(folder: Path, proteome: SyntheticProteome) -> None:
    """Only what an interrupted demo leaves behind may be there."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the demo's files.")
    ours = {name: text.encode() for name, text in proteome.files().items()}
    for name in (*ours, "demo.db"):
        path = folder / name
        if path.exists() and not (
            path.is_file() and name in ours and path.read_bytes() == ours[name]
        ):
            raise InputError(f"{path} exists, and the demo overwrites nothing. Name a new folder.")


def _best_new_pairs(database: Path, hidden: set[tuple[str, str]]) -> tuple[DemoPair, ...]:
    with snapshot(database) as connection:
        rows = select_predictions(connection, top=len(hidden), known=False)
        return tuple(
            DemoPair(rank, a, b, score, (a, b) in hidden) for rank, a, b, score, *_ in rows
        )
