"""Learns from the known pairs which kinds of sequence go together.

With `Z` the Nyström features of an RBF kernel on the descriptors, ridge regression fits `Z·B·Zᵀ` to
the matrix of known pairs, divided by the degrees so that being a hub explains nothing. The leading
eigenvectors of the fit give each protein a short vector, its *embedding*.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from sprint_stream.ranking.algebra import Floats, Sparse, row_blocks, unit_rows

# The kernel has a unit diagonal and the proteins' weights a mean of one, so penalties carry over
# between data sets. The perceptron finds out how far to trust each of the two fits.
BROAD_PENALTY, BROAD_AXES = 7.0, 32
FINE_PENALTY, FINE_AXES = 1.0, 64
_LANDMARKS = 1000
_PILOT_LANDMARKS, _PILOT_AXES, _PILOT_PROTEINS = 500, 24, 1024
# At one half, a direction would be stretched in proportion to the fit's slope along it.
_STRETCH = 0.375
_GAMMA = 0.25


@dataclass(frozen=True)
class Embedding:
    """Proteins `a` and `b` go together as far as `vectors[a] * signs @ vectors[b]` is large.

    Along an axis with the sign +1 like binds like; along one with -1, opposites bind.
    """

    vectors: NDArray[np.int16]
    signs: NDArray[np.int16]


def fit_embeddings(descriptors: Floats, network: Sparse) -> tuple[Embedding, Embedding]:
    """A broad and a fine embedding of all proteins, with or without known partners."""
    stretched = descriptors @ _useful_directions(descriptors, network)
    fit = _KernelFit(stretched, network, _LANDMARKS)
    return fit.embed(BROAD_PENALTY, BROAD_AXES), fit.embed(FINE_PENALTY, FINE_AXES)


class _KernelFit:
    """All that the ridge regressions of every penalty have in common."""

    def __init__(self, points: Floats, network: Sparse, landmarks: int) -> None:
        self._points = points
        spread = float(np.mean(np.vecdot(points, points)))
        self._gamma = _GAMMA / (spread or 1)
        self._landmarks = points[np.random.default_rng(0).permutation(len(points))[:landmarks]]
        values, axes = linalg.eigh(self._kernel(self._landmarks), driver="evd")
        stable = values > 1e-3
        whitening = axes[:, stable] / np.sqrt(values[stable])

        degrees = np.diff(network.indptr)
        self.members = np.flatnonzero(degrees)
        roots = np.sqrt(degrees[self.members], dtype=np.float32)
        weights = roots / roots.mean()
        features = np.empty((len(self.members), whitening.shape[1]), np.float32)
        for block in row_blocks(len(features)):
            features[block] = self._kernel(points[self.members[block]]) @ whitening
        centre = weights @ features / weights.sum()
        features -= centre
        features *= np.sqrt(weights)[:, None]
        self._variances, axes = linalg.eigh(features.T @ features, driver="evd")

        features *= (np.sqrt(weights) / roots**2)[:, None]
        links = network[self.members][:, self.members].astype(np.float32)
        moments = sum(
            features[block].T @ (links[block] @ features) for block in row_blocks(len(features))
        )
        self._moments = axes.T @ moments @ axes
        self._whitening, self._centre = whitening @ axes, centre @ axes

    def _kernel(self, points: Floats) -> Floats:
        closeness = 2 * (points @ self._landmarks.T)
        closeness -= np.vecdot(points, points)[:, None]
        closeness -= np.vecdot(self._landmarks, self._landmarks)
        return np.exp(self._gamma * closeness)

    def _solve(self, penalty: float, axes: int) -> tuple[Floats, Floats]:
        """The leading factors of `B`, and their signs."""
        shrinkage = 1 / np.sqrt(self._variances + penalty)
        values, vectors = linalg.eigh(self._moments * np.outer(shrinkage, shrinkage), driver="evd")
        leading = np.argsort(-np.abs(values), kind="stable")[:axes]
        factors = shrinkage[:, None] * vectors[:, leading] * np.sqrt(np.abs(values[leading]))
        return factors, np.sign(values[leading])

    def embed(self, penalty: float, axes: int) -> Embedding:
        factors, signs = self._solve(penalty, axes)
        loadings, offset = self._whitening @ factors, self._centre @ factors
        vectors = [
            unit_rows(self._kernel(self._points[block]) @ loadings - offset)
            for block in row_blocks(len(self._points))
        ]
        return Embedding(np.concatenate(vectors), signs.astype(np.int16))

    def slopes(self, proteins: NDArray[np.intp], penalty: float, axes: int) -> Floats:
        """The sum over proteins and axes of the outer product of the embedding's gradient."""
        points = self._points[proteins]
        kernel = self._kernel(points)
        total = np.zeros((points.shape[1],) * 2, np.float32)
        for loading in (self._whitening @ self._solve(penalty, axes)[0]).T:
            pulls = kernel * loading
            gradients = pulls @ self._landmarks - pulls.sum(axis=1, keepdims=True) * points
            total += gradients.T @ gradients
        return total


def _useful_directions(descriptors: Floats, network: Sparse) -> Floats:
    """A map that stretches the directions along which a small pilot fit changes most."""
    pilot = _KernelFit(descriptors, network, _PILOT_LANDMARKS)
    sample = np.random.default_rng(0).permutation(pilot.members)[:_PILOT_PROTEINS]
    values, axes = linalg.eigh(pilot.slopes(sample, BROAD_PENALTY, _PILOT_AXES), driver="evd")
    directions: Floats = axes * (np.maximum(values, 0) / (values.max() or 1)) ** _STRETCH
    return directions
