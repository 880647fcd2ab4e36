"""What a sequence says about where its protein lives and what kind of protein it is."""

import numpy as np
from numpy.typing import NDArray

from sprint_stream.core.alphabet import LETTERS
from sprint_stream.core.progress import ProgressCallback, Stage
from sprint_stream.indexing import HspIndex
from sprint_stream.ranking.algebra import Floats, row_blocks

_COMMON = 20
_ORDER = "ARNDCQEGHILKMFPSTWYV"
# fmt: off
# Kyte and Doolittle 1982
_HYDROPATHY = (1.8, -4.5, -3.5, -3.5, 2.5, -3.5, -3.5, -0.4, -3.2, 4.5,
               3.8, -3.9, 1.9, 2.8, -1.6, -0.8, -0.7, -0.9, -1.3, 4.2)
# TOP-IDP, Campen et al. 2008
_DISORDER = (0.06, 0.18, 0.007, 0.192, 0.02, 0.318, 0.736, 0.166, 0.303, -0.486,
             -0.326, 0.586, -0.397, -0.697, 0.987, 0.341, 0.059, -0.884, -0.51, -0.121)
# Pace and Scholtz 1998
_HELIX_COST = (0, 0.21, 0.65, 0.69, 0.68, 0.39, 0.4, 1, 0.61, 0.41,
               0.21, 0.26, 0.24, 0.54, 3.16, 0.5, 0.66, 0.49, 0.53, 0.61)
# fmt: on
_CHARGE = tuple((letter in "KR") - (letter in "DE") for letter in _ORDER)
_KINDS = [[letter in kind for letter in _ORDER] for kind in ("KRDE", "FWY", "STNQ", "VIT", "GAS")]
# A row for each scale and a column for each residue code. Ambiguous letters count as zero.
_SCALES = np.zeros((4 + len(_KINDS), len(LETTERS)))
_SCALES[:, [LETTERS.index(letter) for letter in _ORDER]] = [
    _HYDROPATHY,
    _CHARGE,
    _DISORDER,
    _HELIX_COST,
    *_KINDS,
]

_QUANTILES = np.array([0, 0.1, 0.5, 0.9, 1])
# Strands repeat at 2, helices at 3 to 4, coiled coils at 7, and zinc fingers at 28.
_PERIODS = (1, 2, 3, 4, 5, 7, 11, 14, 28)
_MEMBRANE_LEVELS = np.array([[1.2], [1.6], [2.0], [2.4]])
_SIGNAL_LENGTH = 35
_PAIR_COMPONENTS = 30
_PAIR_SAMPLE = 4000
_OUTLIER = 4

# Each group's share of the distance between two proteins, however many numbers it has.
_WEIGHTS = {
    "length": 0.5,
    "composition": 0.7,
    "start": 0.7,
    "ends": 0.5,
    "windows": 1.1,
    "membrane": 1.0,
    "periods": 0.5,
    "letter_pairs": 0.85,
}


def describe_proteins(index: HspIndex, progress: ProgressCallback) -> Floats:
    """A row of standardised numbers for each protein."""
    residues = index.residues()
    sequences = [
        residues[start : start + length]
        for start, length in zip(index.starts.tolist(), index.lengths.tolist(), strict=True)
    ]
    axes = _letter_pair_axes(sequences[:: -(-len(sequences) // _PAIR_SAMPLE)])
    sizes = {name: len(values) for name, values in _describe(sequences[0], axes).items()}
    table = np.empty((len(sequences), sum(sizes.values())), np.float32)
    stage = Stage(progress, "Describing proteins", len(table))
    for block in row_blocks(len(table)):
        for row, codes in zip(table[block], sequences[block], strict=True):
            np.concatenate(list(_describe(codes, axes).values()), out=row)
        stage.advance(len(table[block]))
    table -= table.mean(axis=0, dtype=np.float64)
    table /= table.std(axis=0) + 1e-4
    table.clip(-_OUTLIER, _OUTLIER, out=table)
    table *= np.concatenate([[_WEIGHTS[name] / size**0.5] * size for name, size in sizes.items()])
    return table


def _describe(codes: NDArray[np.uint8], pair_axes: Floats) -> dict[str, Floats]:
    scales = _SCALES[:, codes]
    sums = np.zeros((len(scales), len(codes) + 1))
    np.cumsum(scales, axis=1, out=sums[:, 1:])
    ends = (scales[:, :6], scales[:, :15], scales[:, :35], scales[:, -5:], scales[:, -40:])
    return {
        "length": np.log([len(codes)]),
        "composition": _composition(codes),
        "start": np.concatenate([_composition(codes[:25]), _composition(codes[:70])]),
        "ends": np.concatenate([end.sum(axis=1) / end.shape[1] for end in ends]),
        "windows": np.concatenate([_quantiles(_windows(sums, width)) for width in (9, 19, 51)]),
        "membrane": _membrane(sums[0]),
        "periods": _periods(scales[:5]),
        "letter_pairs": _letter_pairs(codes) @ pair_axes,
    }


def _composition(codes: NDArray[np.uint8]) -> Floats:
    shares: Floats = np.bincount(codes, minlength=_COMMON)[:_COMMON] / len(codes)
    return np.sqrt(shares)


def _windows(sums: Floats, width: int) -> Floats:
    """The mean of each window, from cumulative sums. A shorter protein is one window."""
    width = min(width, sums.shape[-1] - 1)
    return (sums[..., width:] - sums[..., :-width]) / width


def _quantiles(series: Floats) -> Floats:
    places = (_QUANTILES * (series.shape[1] - 1)).astype(int)
    return np.sort(series.astype(np.float32))[:, places].ravel()


def _membrane(hydropathy_sums: Floats) -> Floats:
    """Signal peptides and membrane helices: how strong, how many, and where."""
    helix = _windows(hydropathy_sums, 19)
    signal = _windows(hydropathy_sums, 12)[:20].max()
    strongest = helix.max()
    past_signal = helix[min(_SIGNAL_LENGTH, len(helix) - 1) :].max()
    return np.array(
        [
            *np.log1p((helix > _MEMBRANE_LEVELS).sum(axis=1) / 5),
            _windows(hydropathy_sums, 9)[:22].max(),
            helix[:15].max(),
            helix[:50].max(),
            helix[-25:].max(),
            signal,
            strongest,
            past_signal,
            max(signal - 1.5, 0),
            max(past_signal - 1.5, 0),
            helix.argmax() / len(helix) if strongest > 1.6 else 0,
        ]
    )


def _periods(scales: Floats) -> Floats:
    """Autocovariances, shrunk towards zero in short proteins."""
    centred = scales - scales.mean(axis=1, keepdims=True)
    sums = [np.vecdot(centred[:, :-period], centred[:, period:]) for period in _PERIODS]
    covariances: Floats = np.concatenate(sums) / (scales.shape[1] + 50)
    return covariances


def _letter_pairs(codes: NDArray[np.uint8]) -> Floats:
    """How often each pair of letters stands side by side, and how often two to four apart."""
    letters = codes[codes < _COMMON].astype(np.intp)
    cells = _COMMON**2
    pairs = [letters[:-gap] * _COMMON + letters[gap:] + cells * (gap > 1) for gap in (1, 2, 3, 4)]
    shares: Floats = np.bincount(np.concatenate(pairs), minlength=2 * cells) / len(codes)
    return np.sqrt(shares, dtype=np.float32)


def _letter_pair_axes(sample: list[NDArray[np.uint8]]) -> Floats:
    table = np.array([_letter_pairs(codes) for codes in sample])
    table -= table.mean(axis=0)
    axes: Floats = np.linalg.eigh(table.T @ table).eigenvectors[:, -_PAIR_COMPONENTS:]
    return axes
