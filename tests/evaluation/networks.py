import numpy as np

from sprint_stream.sampling import distinct_pairs

PROTEINS = 1000


def network_with_hubs(seed, size=4000):
    """Pairs that follow from nothing but how popular each protein is. The last 50 have none."""
    rng = np.random.default_rng(seed)
    popularity = rng.lognormal(0, 1, PROTEINS - 50)
    return distinct_pairs(rng.choice(len(popularity), (size, 2), p=popularity / popularity.sum()))
