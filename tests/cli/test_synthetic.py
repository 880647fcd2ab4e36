from collections import defaultdict
from itertools import combinations_with_replacement

from sprint_stream.api.synthetic import synthetic_proteome


def test_a_size_and_a_seed_decide_the_proteome():
    assert len(synthetic_proteome(57, seed=3).sequences) == 57
    assert synthetic_proteome(57, seed=3) == synthetic_proteome(57, seed=3)
    assert synthetic_proteome(57, seed=3) != synthetic_proteome(57, seed=4)


def test_proteins_interact_exactly_when_one_has_the_key_to_the_others_lock():
    proteome = synthetic_proteome(80)
    families = {name: {d.family for d in domains} for name, domains in proteome.domains.items()}

    def opens(a, b):
        return any(f"key{n}" in families[a] and f"lock{n}" in families[b] for n in range(1, 9))

    pairs = combinations_with_replacement(sorted(families), 2)
    assert proteome.known
    assert proteome.hidden
    assert sorted(proteome.known + proteome.hidden) == [
        (a, b) for a, b in pairs if opens(a, b) or opens(b, a)
    ]


def test_copies_of_a_domain_lie_where_they_are_said_to():
    proteome = synthetic_proteome(80)
    copies = defaultdict(list)
    for name, domains in proteome.domains.items():
        for domain in domains:
            copies[domain.family].append(proteome.sequences[name][domain.start : domain.stop])
    for first, *others in copies.values():
        for other in others:
            assert sum(x == y for x, y in zip(first, other, strict=True)) > 0.35 * len(first)
