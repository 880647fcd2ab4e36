import numpy as np

from sprint_stream.evaluation.judge import judge
from sprint_stream.evaluation.results import Evaluation
from sprint_stream.evaluation.trials import Drawing, cross_validation
from sprint_stream.sampling import contains, distinct_pairs

PROTEINS = 1000


def network_with_hubs(seed, size=4000):
    """Pairs that follow from nothing but how popular each protein is. The last 50 have none."""
    rng = np.random.default_rng(seed)
    popularity = rng.lognormal(0, 1, PROTEINS - 50)
    return distinct_pairs(rng.choice(len(popularity), (size, 2), p=popularity / popularity.sum()))


def example_evaluation(learned=False):
    """An evaluation of noisy oracles, for tests of what shows one."""
    known = network_with_hubs(0)
    rng = np.random.default_rng(0)
    prevalence = 0.01

    def sprint(_, pairs):
        return np.maximum(rng.normal(contains(known, pairs)), 0)

    def calibrated(_, pairs):
        log_likelihood_ratio = 2 * rng.normal(2 * contains(known, pairs)) - 2
        return 1 / (1 + (1 - prevalence) / prevalence * np.exp(-log_likelihood_ratio))

    predictors = ({"learned": calibrated} if learned else {}) | {"sprint": sprint}
    trials = cross_validation(known, PROTEINS, 3, Drawing(("random", "degree"), 1, 0))
    return Evaluation(
        ranker=next(iter(predictors)),
        protocol="3-fold cross-validation of a generated network.",
        notes=("The scores are generated.",),
        prevalence=prevalence if learned else None,
        results=judge(trials, predictors, prevalence),
    )
