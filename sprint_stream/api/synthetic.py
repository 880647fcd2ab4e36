"""A made-up proteome whose true interactions are known.

Domains come in pairs, a lock and its key. Proteins are random sequence around mutated copies of
them, and two proteins interact if one carries a lock and the other its key.
"""

import random
from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from pathlib import Path

Pair = tuple[str, str]

# Roughly as common as in real proteins.
_RESIDUES = "L" * 10 + "AS" * 8 + "EGV" * 7 + "DIKRT" * 6 + "NP" * 5 + "FQ" * 4 + "YYYHHMMCW"
_PROTEINS_PER_LOCK = 10
_DOMAINS_PER_PROTEIN = (0, 1, 1, 1, 1, 2, 2, 2)
_DOMAIN_LENGTH = (40, 70)
_LINKER_LENGTH = (30, 110)
_MUTATED_SHARE = 0.2
_KNOWN_SHARE = 0.45


@dataclass(frozen=True)
class Domain:
    """A planted copy of `family` (such as "lock3" or "key3") at `sequence[start:stop]`."""

    family: str
    start: int
    stop: int


@dataclass(frozen=True)
class SyntheticProteome:
    """`known` and `hidden` divide the true interactions. Each pair has its lesser name first."""

    sequences: dict[str, str]
    domains: dict[str, tuple[Domain, ...]]
    known: tuple[Pair, ...]
    hidden: tuple[Pair, ...]

    def write(self, folder: Path) -> tuple[Path, Path]:
        """Writes proteins.fasta and known.txt into `folder`, and returns their paths."""
        for name, text in self.files().items():
            (folder / name).write_bytes(text.encode())
        return folder / "proteins.fasta", folder / "known.txt"

    def files(self) -> dict[str, str]:
        return {"proteins.fasta": self.fasta_text(), "known.txt": self.known_text()}

    def fasta_text(self) -> str:
        """The proteins under UniProt's kind of header: SYN0001 has the gene GEN1."""
        records = []
        for number, (name, sequence) in enumerate(self.sequences.items(), 1):
            carried = " and ".join(domain.family for domain in self.domains[name]) or "no domain"
            records.append(
                f">tr|{name}|GEN{number}_SYNTH Synthetic protein with {carried} "
                f"OS=synthetic construct GN=GEN{number}\n{sequence}\n"
            )
        return "".join(records)

    def known_text(self) -> str:
        return "".join(f"{a}\t{b}\n" for a, b in self.known)


def synthetic_proteome(size: int = 400, seed: int = 1) -> SyntheticProteome:
    """`size` proteins of about 230 residues, named from SYN0001, with about 2 known pairs each."""
    rng = random.Random(seed)
    locks = range(1, max(1, size // _PROTEINS_PER_LOCK) + 1)
    ancestors = {
        f"{side}{lock}": _random_stretch(rng, _DOMAIN_LENGTH)
        for lock, side in product(locks, ("lock", "key"))
    }
    families = list(ancestors)

    sequences, domains, carriers = {}, {}, defaultdict(list)
    for number in range(1, size + 1):
        name = f"SYN{number:04}"
        carried = rng.sample(families, rng.choice(_DOMAINS_PER_PROTEIN))
        sequences[name], domains[name] = _plant(rng, {each: ancestors[each] for each in carried})
        for family in carried:
            carriers[family].append(name)

    interactions = {
        (min(pair), max(pair))
        for lock in locks
        for pair in product(carriers[f"lock{lock}"], carriers[f"key{lock}"])
    }
    known = set(rng.sample(sorted(interactions), round(len(interactions) * _KNOWN_SHARE)))
    return SyntheticProteome(
        sequences, domains, tuple(sorted(known)), tuple(sorted(interactions - known))
    )


def _plant(rng: random.Random, ancestors: dict[str, str]) -> tuple[str, tuple[Domain, ...]]:
    sequence, domains = "M" + _random_stretch(rng, _LINKER_LENGTH), []
    for family, ancestor in ancestors.items():
        copy = "".join(
            rng.choice(_RESIDUES) if rng.random() < _MUTATED_SHARE else residue
            for residue in ancestor
        )
        domains.append(Domain(family, len(sequence), len(sequence) + len(copy)))
        sequence += copy + _random_stretch(rng, _LINKER_LENGTH)
    return sequence, tuple(domains)


def _random_stretch(rng: random.Random, lengths: tuple[int, int]) -> str:
    return "".join(rng.choices(_RESIDUES, k=rng.randint(*lengths)))
