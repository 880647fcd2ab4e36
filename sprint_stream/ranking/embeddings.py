"""Short vectors whose products say how well two sequences go together."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from sprint_stream.ranking.algebra import UNIT, Floats, Sparse, row_blocks, unit_rows
from sprint_stream.ranking.bilinear import BilinearFit

_PILOT_LANDMARKS, _PILOT_AXES, _PILOT_PROTEINS = 500, 24, 1024
# At one half, a direction would be stretched in proportion to the pilot's slope along it.
_STRETCH = 0.375
_DIRECTIONS = 96
_LANDMARKS = 800
# The perceptron finds out how far to trust each of the two fits on the data at hand.
_BROAD_PENALTY, _BROAD_AXES = 7.0, 32
_FINE_PENALTY, _FINE_AXES = 1.0, 64
_DEGREE_PENALTY = 3.0
# Like tends to bind like also among kinds of protein that no known pair speaks of.
_LIKENESS_SHARE = 0.3
_RIVALS, _SHARPNESS = 1024, 6.0


@dataclass(frozen=True)
class Embeddings:
    """A row for each protein, with or without known partners."""

    # The broad kind of a protein. Like binds like.
    broad: NDArray[np.int16]
    # How well it goes with the proteome at large: a good match says less of a common kind.
    crowding: NDArray[np.float32]
    fine: NDArray[np.int16]
    # For each axis of `fine`: +1 if like binds like along it, and -1 if opposites bind.
    signs: NDArray[np.int16]
    # Whether sequences like it have many known partners.
    popularity: NDArray[np.float32]


def fit_embeddings(
    descriptors: Floats, network: Sparse, wanted: NDArray[np.int64] | None = None
) -> Embeddings:
    """If only some proteins are `wanted`, the network's among them, other rows may be left zero."""
    proteins = np.random.default_rng(0).permutation(len(descriptors))
    if wanted is not None:
        sample, rest = np.split(proteins, [max(_LANDMARKS, _RIVALS)])
        proteins = np.r_[sample, rest[np.isin(rest, wanted)]]
    shuffled = _fit(descriptors[proteins], network[proteins][:, proteins])

    def in_place(rows: NDArray[Any]) -> NDArray[Any]:
        table = np.zeros((len(descriptors), *rows.shape[1:]), rows.dtype)
        table[proteins] = rows
        return table

    by_protein = {name: in_place(x) for name, x in vars(shuffled).items() if name != "signs"}
    return replace(shuffled, **by_protein)


def _fit(descriptors: Floats, network: Sparse) -> Embeddings:
    """The proteins come in random order, so the first few are a fair sample."""
    pilot = BilinearFit(descriptors, network, _PILOT_LANDMARKS)
    points = descriptors @ _useful_directions(pilot)
    fit = BilinearFit(points, network, _LANDMARKS)

    factors, signs = fit.solve(_BROAD_PENALTY, _BROAD_AXES)
    learned = unit_rows(fit.project(factors[:, signs > 0])) * (1 - _LIKENESS_SHARE) ** 0.5
    likeness = unit_rows(points[:, -_BROAD_AXES:]) * _LIKENESS_SHARE**0.5
    broad = unit_rows(np.hstack([learned, likeness]))
    factors, signs = fit.solve(_FINE_PENALTY, _FINE_AXES)
    return Embeddings(
        broad=broad,
        crowding=_crowding(broad),
        fine=unit_rows(fit.project(factors)),
        signs=signs.astype(np.int16),
        popularity=pilot.project(pilot.solve_degrees(_DEGREE_PENALTY)).astype(np.float32),
    )


def _useful_directions(pilot: BilinearFit) -> Floats:
    """A map that stretches the directions along which the pilot changes most. Those come last."""
    factors, _ = pilot.solve(_BROAD_PENALTY, _PILOT_AXES)
    values, axes = linalg.eigh(pilot.slopes(factors, pilot.members[:_PILOT_PROTEINS]), driver="evd")
    directions: Floats = axes * (np.maximum(values, 0) / (values.max() or 1)) ** _STRETCH
    return directions[:, -_DIRECTIONS:]


def _crowding(vectors: NDArray[np.int16]) -> NDArray[np.float32]:
    """A soft maximum of each protein's cosines with a sample of all."""
    rivals = vectors[:_RIVALS].T * np.float32(_SHARPNESS / UNIT**2)
    means = [np.exp(vectors[block] @ rivals).mean(axis=1) for block in row_blocks(len(vectors))]
    crowding: NDArray[np.float32] = np.log(np.concatenate(means)) / np.float32(_SHARPNESS)
    return crowding
