"""Shares the log-odds of one confidence out among the kinds of evidence."""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import NDArray

from sprint_stream.ranking.evidence import FEATURES, KINDS


@dataclass(frozen=True)
class Driver:
    name: str
    description: str
    log_odds: float


@dataclass(frozen=True)
class ConfidenceExplanation:
    """`baseline`, for a typical pair of the class, and the drivers add up to the log-odds."""

    confidence: float
    pair_class: str
    prevalence: float
    baseline: float
    drivers: tuple[Driver, ...]


def find_drivers(
    log_odds: Callable[[NDArray[np.float32]], NDArray[np.float64]],
    features: NDArray[np.float32],
    typical: NDArray[np.float32],
) -> tuple[float, tuple[Driver, ...]]:
    """The baseline, and the exact Shapley value of each kind, the largest in size first.

    A kind's value is what its features change when they replace the typical ones, averaged over all
    orders in which the kinds could be brought in.
    """
    bits = {name: 1 << place for place, name in enumerate(KINDS)}
    subsets = np.arange(1 << len(bits))
    present = np.array([subsets & bits[kind] for _, kind in FEATURES], bool)
    values = log_odds(np.where(present, features[:, None], typical[:, None]))
    drivers = []
    for name, bit in bits.items():
        without = subsets[subsets & bit == 0]
        weights = [1 / comb(len(bits) - 1, subset.bit_count()) for subset in without.tolist()]
        change = np.average(values[without | bit] - values[without], weights=weights)
        drivers.append(Driver(name, KINDS[name], float(change)))
    return float(values[0]), tuple(sorted(drivers, key=lambda driver: -abs(driver.log_odds)))
