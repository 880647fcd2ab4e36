"""Draws the map of a pair's likely sites."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sprint_stream.core.errors import InputError
from sprint_stream.core.extras import require_extra
from sprint_stream.core.files import written_whole
from sprint_stream.scoring.sites import SiteMap

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With what would make two drawings of one map differ.
_FORMATS: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}
_INK, _MARK = "#2b6ca3", "#c2410c"


def check_plot(path: Path) -> None:
    """Refuses a plot that cannot be drawn. Call it before the work."""
    require_extra("plot", "--plot")
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in one of {', '.join(_FORMATS)}.")


def draw_sites(sites: SiteMap, name_a: str, name_b: str, path: Path) -> None:
    check_plot(path)
    import matplotlib

    suffix = path.suffix.lower()
    with (
        matplotlib.rc_context({"text.parse_math": False, "svg.hashsalt": "sites"}),
        written_whole(path) as file,
    ):
        figure = _figure(sites, name_a, name_b)
        figure.savefig(file, format=suffix[1:], dpi=150, metadata=_FORMATS[suffix])


def _figure(sites: SiteMap, name_a: str, name_b: str) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.patches import Rectangle

    figure = Figure(figsize=(7.5, 7.5), layout="constrained")
    figure.suptitle(f"Where the score of {name_a} with {name_b} comes from")
    figure.supxlabel(
        "Darker cells hold more of the score. Sites have not been checked against structures.",
        fontsize="small",
        color="0.35",
    )
    layout = figure.add_gridspec(2, 2, width_ratios=(5, 1), height_ratios=(1, 5))
    main = figure.add_subplot(layout[1, 0])
    above = figure.add_subplot(layout[0, 0], sharex=main)
    beside = figure.add_subplot(layout[1, 1], sharey=main)

    # Residues count from 1, and each is centred on its number.
    cells_a, cells_b = sites.grid.shape
    extent = 0.5, cells_a * sites.step_a + 0.5, 0.5, cells_b * sites.step_b + 0.5
    main.imshow(sites.grid.T, "Blues", vmin=0, origin="lower", extent=extent, aspect="auto")
    main.set(xlabel=f"Residue of {name_a}", xlim=(0.5, len(sites.profile_a) + 0.5))
    main.set(ylabel=f"Residue of {name_b}", ylim=(0.5, len(sites.profile_b) + 0.5))

    percent_a, percent_b = (100 * p / p.sum() for p in (sites.profile_a, sites.profile_b))
    above.fill_between(np.arange(len(percent_a)) + 1, percent_a, color=_INK, linewidth=0)
    beside.fill_betweenx(np.arange(len(percent_b)) + 1, percent_b, color=_INK, linewidth=0)
    above.set(ylabel="% of score", ylim=(0, None))
    beside.set(xlabel="% of score", xlim=(0, None))
    above.tick_params(labelbottom=False)
    beside.tick_params(labelleft=False)
    for axes in (above, beside):
        axes.spines[["top", "right"]].set_visible(False)

    legend = figure.add_subplot(layout[0, 1])
    legend.axis("off")
    lines = []
    for number, peak in enumerate(sites.peaks, 1):
        corner = peak.start_a + 0.5, peak.start_b + 0.5
        width, height = peak.stop_a - peak.start_a, peak.stop_b - peak.start_b
        main.add_patch(Rectangle(corner, width, height, fill=False, edgecolor=_MARK))
        main.annotate(
            str(number),
            (corner[0] + width, corner[1] + height),
            (2, 2),
            textcoords="offset points",
            color=_MARK,
            annotation_clip=False,
        )
        lines.append(f"Peak {number}: {round(100 * peak.share, 2):.3g}%")
    legend.text(0, 0, "\n".join(lines), color=_MARK, verticalalignment="bottom")
    return figure
