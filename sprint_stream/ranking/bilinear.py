"""Learns from the known pairs which kinds of sequence go together.

With `Z` the Nyström features of an RBF kernel on the proteins' points, ridge regression fits
`Z·B·Zᵀ` to the matrix of known pairs, divided by the degrees so that being a hub explains nothing.
The kernel has a unit diagonal and the proteins' weights a mean of one, so a penalty means the same
on any data.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from sprint_stream.ranking.algebra import Floats, Sparse, row_blocks

_GAMMA = 0.25


class BilinearFit:
    """All that the ridge regressions of every penalty have in common.

    The first points are the landmarks, so they must be a fair sample.
    """

    def __init__(self, points: Floats, network: Sparse, landmarks: int) -> None:
        self._points = points
        self._landmarks = points[:landmarks]
        self._gamma = _GAMMA / (float(np.vecdot(self._landmarks, self._landmarks).mean()) or 1)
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
        self._degree_moments = (np.sqrt(weights) * np.log(weights)) @ features @ axes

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
        return np.exp(self._gamma * closeness, out=closeness)

    def solve(self, penalty: float, axes: int) -> tuple[Floats, Floats]:
        """The factors of `B` with the largest eigenvalues in size, and the signs of those."""
        shrinkage = 1 / np.sqrt(self._variances + penalty)
        values, vectors = linalg.eigh(self._moments * np.outer(shrinkage, shrinkage), driver="evd")
        leading = np.argsort(-np.abs(values), kind="stable")[:axes]
        factors = shrinkage[:, None] * vectors[:, leading] * np.sqrt(np.abs(values[leading]))
        return factors, np.sign(values[leading])

    def solve_degrees(self, penalty: float) -> Floats:
        """The factor of an ordinary ridge regression of the logarithm of the degree."""
        factor: Floats = self._degree_moments / (self._variances + penalty)
        return factor

    def project(self, factors: Floats) -> Floats:
        """`Z @ factors` for all proteins, with or without known partners."""
        loadings, offset = self._whitening @ factors, self._centre @ factors
        blocks = row_blocks(len(self._points))
        return np.concatenate([self._kernel(self._points[x]) @ loadings - offset for x in blocks])

    def slopes(self, factors: Floats, proteins: NDArray[np.intp]) -> Floats:
        """The outer products of the projection's gradients at these proteins, summed."""
        # The gradient of axis c at x is the sum over landmarks l of k(x, l)·loading[l, c]·(l - x).
        points, landmarks = self._points[proteins], self._landmarks.astype(np.float64)
        kernel = self._kernel(points).astype(np.float64)
        loadings = (self._whitening @ factors).astype(np.float64)
        values = kernel @ loadings
        crossed = points.T @ (kernel * (values @ loadings.T)) @ landmarks
        total = landmarks.T @ ((kernel.T @ kernel) * (loadings @ loadings.T)) @ landmarks
        total += (points.T * np.vecdot(values, values)) @ points - crossed - crossed.T
        slopes: Floats = total.astype(np.float32)
        return slopes
