"""What an evaluation returns. All shares run from 0 to 1, and intervals are at 95%."""

from dataclasses import asdict, dataclass
from typing import Any, Self, TypeAlias

from sprint_stream.formats.account import Account

PAIR_CLASSES = ("C1", "C2", "C3", "all")

Points: TypeAlias = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Cutoff:
    """What comes of taking the pairs that reach `score`.

    `score` and `precision` are None if no positive can be had at this specificity. `precision` and
    `f1` hold for the test's own ratio of negatives to positives.
    """

    specificity: float
    score: float | None
    sensitivity: float
    precision: float | None
    f1: float
    false_positives: int


@dataclass(frozen=True)
class CalibrationBin:
    """Pairs of about one confidence, and the share of them that interact."""

    confidence: float
    observed: float
    observed_low: float
    observed_high: float
    pairs: int


@dataclass(frozen=True)
class Accuracy:
    """One predictor on one class of pairs, against one kind of negatives."""

    sampling: str  # "given", "random" or "degree"
    pair_class: str  # "C1", "C2", "C3" or "all"
    predictor: str  # "learned", "sprint", or "degree" for the baseline
    positives: int
    negatives: int
    auroc: float
    auroc_low: float
    auroc_high: float
    aupr: float
    aupr_low: float
    aupr_high: float
    cutoffs: tuple[Cutoff, ...]
    roc: Points  # (false positive rate, sensitivity), thinned for drawing
    precision_recall: Points  # (recall, precision), likewise
    calibration: tuple[CalibrationBin, ...]  # empty unless the predictor gives probabilities

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        nested: dict[str, Any] = {
            "cutoffs": tuple(Cutoff(**cutoff) for cutoff in data["cutoffs"]),
            "roc": tuple(map(tuple, data["roc"])),
            "precision_recall": tuple(map(tuple, data["precision_recall"])),
            "calibration": tuple(CalibrationBin(**item) for item in data["calibration"]),
        }
        return cls(**data | nested)


@dataclass(frozen=True)
class Evaluation:
    """`notes` say what was left out. Confidences assume that `prevalence` of pairs interact."""

    ranker: str
    protocol: str
    notes: tuple[str, ...]
    prevalence: float | None
    results: tuple[Accuracy, ...]
    accounts: tuple[Account, ...] = ()

    def result(
        self, pair_class: str = "all", predictor: str | None = None, sampling: str | None = None
    ) -> Accuracy:
        """One result: by default the ranker's own, against the first kind of negatives."""
        wanted = (sampling or self.results[0].sampling, pair_class, predictor or self.ranker)
        return {(r.sampling, r.pair_class, r.predictor): r for r in self.results}[wanted]

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"accounts": [account.as_json() for account in self.accounts]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        nested: dict[str, Any] = {
            "notes": tuple(data["notes"]),
            "results": tuple(map(Accuracy.from_json, data["results"])),
            "accounts": tuple(map(Account.from_json, data["accounts"])),
        }
        return cls(**data | nested)
