"""Small generated protein families, with everything that makes the method awkward."""

import random

COMMON = "ACDEFGHIKLMNPQRSTVWY"
RARE = "BZXUOJ"


def letters(rng, length, alphabet=COMMON):
    return "".join(rng.choices(alphabet, k=length))


def mutated(rng, sequence, rate):
    return "".join(rng.choice(COMMON + RARE) if rng.random() < rate else x for x in sequence)


def family(seed, proteins=8):
    """Sequences that share domains, also at their ends, with repeats, runs and short ones."""
    rng = random.Random(seed)
    domains = [letters(rng, rng.randint(18, 45)) for _ in range(3)]
    parts = [
        lambda: mutated(rng, rng.choice(domains), rng.choice([0, 0.2, 0.4, 0.5])),
        lambda: mutated(rng, rng.choice(domains), 0.3),
        lambda: mutated(rng, letters(rng, rng.randint(2, 7)) * rng.randint(3, 7), 0.1),
        lambda: rng.choice("WCWCDQAX") * rng.randint(10, 36),
        lambda: letters(rng, rng.randint(10, 30), "WCY"),
        lambda: letters(rng, rng.randint(2, 25)),
    ]
    return ["".join(rng.choice(parts)() for _ in range(rng.randint(1, 3))) for _ in range(proteins)]
