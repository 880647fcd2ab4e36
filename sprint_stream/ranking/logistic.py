"""Logistic regression with a prior and lower bounds, which scikit-learn's has no place for."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from sprint_stream.ranking.algebra import Floats


def fit_logistic(
    inputs: Floats,
    labels: NDArray[np.bool_],
    *,
    prior: Floats,
    penalty: Floats,
    least: float,
    weights: Floats | float = 1.0,
) -> tuple[NDArray[np.float64], float]:
    """Slopes of at least `least`, and an intercept. `inputs` has a row for each example.

    The slopes' distance `d` from `prior` costs `d·penalty·d / 2`, against the summed loss.
    """

    def loss(line: NDArray[np.float64]) -> tuple[Any, NDArray[np.float64]]:
        logits, distance = inputs @ line[1:] + line[0], line[1:] - prior
        misfit = np.sum(weights * (np.logaddexp(0, logits) - labels * logits))
        errors = weights * (special.expit(logits) - labels)
        gradient = np.r_[errors.sum(), errors @ inputs + penalty @ distance]
        return misfit + distance @ penalty @ distance / 2, gradient

    bounds = [(None, None)] + [(least, None)] * len(prior)
    line = optimize.minimize(loss, np.r_[0, prior], jac=True, bounds=bounds, method="L-BFGS-B").x
    return line[1:], float(line[0])
