"""Confidences from a model: of given pairs, of whole rows, and of panels for a ranking."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sprint_stream._kernels import confidence as kernel
from sprint_stream.core.files import fingerprint, written_whole
from sprint_stream.core.resources import MB, Resources
from sprint_stream.ranking.calibration import C3, CLASSES, classes_of, log_odds
from sprint_stream.ranking.drivers import ConfidenceExplanation, find_drivers
from sprint_stream.ranking.evidence import Evidence, Proteins
from sprint_stream.ranking.limits import ranker_memory
from sprint_stream.ranking.model import Model
from sprint_stream.scoring import Panel

_BATCH_PAIRS = 1 << 15
_THREAD_BYTES = 10 * MB
_PANEL_BYTES = 16 * MB


class Ranker:
    """Every method goes through `_confidences`, so all agree to the last bit."""

    def __init__(self, model: Model, scratch: Path) -> None:
        self._model, self._scratch = model, scratch
        self._evidence = Evidence(model.known, model.lengths, model.relatives, model.embeddings)
        self.proteins = len(model.lengths)

    def confidences(self, pairs: ArrayLike) -> NDArray[np.float64]:
        a, b = np.asarray(pairs, np.int64).reshape(-1, 2).T
        order, values = np.argsort(a, kind="stable"), np.empty(len(a))
        for start in range(0, len(order), _BATCH_PAIRS):
            batch = order[start : start + _BATCH_PAIRS]
            values[batch] = self._confidences(a[batch], b[batch])
        return values

    def rows(self, proteins: ArrayLike) -> NDArray[np.float64]:
        """The confidence of each of these proteins with every protein."""
        proteins = np.asarray(proteins, np.int64)
        values = np.empty((len(proteins), self.proteins))
        for protein, row in zip(proteins, values, strict=True):
            self.fill_row(protein, row)
        return values

    def fill_row(self, protein: int, row: NDArray[np.float64]) -> None:
        """Fills in the confidences of `protein` with the last `len(row)` proteins."""
        partners = np.arange(self.proteins - len(row), self.proteins, dtype=np.int64)
        for start in range(0, len(row), _BATCH_PAIRS):
            b = partners[start : start + _BATCH_PAIRS]
            row[start : start + _BATCH_PAIRS] = self._confidences(np.full_like(b, protein), b)

    def explain(self, a: int, b: int) -> ConfidenceExplanation:
        first, second = np.array([[a], [b]], np.int64)
        classes = classes_of(first, second, self._evidence.degrees)
        baseline, drivers = find_drivers(
            lambda mixed: self._log_odds(mixed, np.repeat(classes, mixed.shape[1])),
            self._evidence.features(first, second)[:, 0],
            self._model.typical[classes[0]],
        )
        confidence = float(self._confidences(first, second)[0])
        return ConfidenceExplanation(
            confidence, CLASSES[classes[0]], self._model.prevalence, baseline, drivers
        )

    def panel_scorer(self) -> "LearnedScorer":
        arrays = self._model.arrays()
        key = fingerprint(*arrays.values())
        path = self._scratch.absolute() / f"model-{key}.npz"
        with written_whole(path, durable=False) as file:
            np.savez(file, **arrays)  # type: ignore[arg-type]
        held = ranker_memory(self.proteins, len(self._model.known))
        return LearnedScorer(path, key, self.proteins, held + _PANEL_BYTES + _THREAD_BYTES)

    def _confidences(self, a: Proteins, b: Proteins) -> NDArray[np.float64]:
        classes = classes_of(a, b, self._evidence.degrees)
        values = self._log_odds(self._evidence.features(a, b), classes)
        kernel.to_probabilities(values)
        return values

    def _log_odds(
        self, features: NDArray[np.float32], classes: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        model = self._model
        outputs = np.where(
            classes == C3, model.without_partners(features), model.with_partners(features)
        )
        return model.calibration.log_ratios(outputs, classes) + log_odds(model.prevalence)


@dataclass(frozen=True)
class LearnedScorer:
    """A `PanelScorer` whose values are confidences."""

    model_path: Path
    key: str
    proteins: int
    least_memory: int

    def panels(self, start: int, stop: int, resources: Resources) -> Iterator[Panel]:
        with np.load(self.model_path) as arrays:
            ranker = Ranker(Model.from_arrays(arrays), resources.scratch)
        further = max(0, resources.memory - self.least_memory) // _THREAD_BYTES
        rows = max(1, _PANEL_BYTES // (8 * self.proteins))
        buffer = np.zeros(min(rows, stop - start) * self.proteins)
        with ThreadPoolExecutor(min(resources.threads, 1 + further)) as pool:
            for first in range(start, stop, rows):
                count = min(rows, stop - first)
                values = buffer[: count * (self.proteins - first)].reshape(count, -1)
                tails = (row[i:] for i, row in enumerate(values))
                list(pool.map(ranker.fill_row, range(first, first + count), tails))
                yield Panel(first, values)
