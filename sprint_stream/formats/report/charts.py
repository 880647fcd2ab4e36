"""The report's charts, as inline SVG, so that it needs no plotting library."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sprint_stream.formats.report.markup import Markup, tag

# Bin `i` of a histogram holds the scores from 10 ** (i / BINS_PER_DECADE) up to the next bin's.
BINS_PER_DECADE = 8

_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 18, 10, 42
_MOST_TICKS = 9


@dataclass(frozen=True)
class Series:
    """`style` is a class of the style sheet."""

    label: str
    style: str


@dataclass(frozen=True)
class _Axis:
    label: str
    low: float
    high: float
    ticks: Mapping[float, str]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class _Frame:
    width: int
    height: int
    across: _Axis
    up: _Axis

    def x(self, value: float) -> float:
        return _LEFT + self.across.share(value) * (self.width - _LEFT - _RIGHT)

    def y(self, value: float) -> float:
        return self.height - _BOTTOM - self.up.share(value) * (self.height - _TOP - _BOTTOM)

    def draw(self, description: str, marks: Sequence[Markup]) -> Markup:
        left, right = self.x(self.across.low), self.x(self.across.high)
        bottom, top = self.y(self.up.low), self.y(self.up.high)
        parts = []
        for value, text in self.across.ticks.items():
            x = self.x(value)
            parts.append(tag("line", x1=x, x2=x, y1=top, y2=bottom, class_="grid"))
            parts.append(tag("text", text, x=x, y=bottom + 16))
        for value, text in self.up.ticks.items():
            y = self.y(value)
            parts.append(tag("line", x1=left, x2=right, y1=y, y2=y, class_="grid"))
            parts.append(tag("text", text, x=left - 6, y=y + 4, class_="end"))
        parts.append(tag("text", self.across.label, x=(left + right) / 2, y=bottom + 35))
        turned = f"translate(13 {(top + bottom) / 2}) rotate(-90)"
        parts.append(tag("text", self.up.label, transform=turned))
        box = f"0 0 {self.width} {self.height}"
        return tag("svg", *parts, *marks, viewBox=box, role="img", aria_label=description)


def score_bin(score: float) -> int:
    return math.floor(math.log10(score) * BINS_PER_DECADE)


def histogram(counts: Mapping[Series, Mapping[int, int]]) -> Markup:
    """Pairs by `score_bin`, on logarithmic axes. Later series are drawn narrower, in front."""
    bins = [at for by_bin in counts.values() for at in by_bin]
    tallest = max(count for by_bin in counts.values() for count in by_bin.values())
    across = _decades(
        "SPRINT score", min(bins) // BINS_PER_DECADE, max(bins) // BINS_PER_DECADE + 1
    )
    # The axis starts below 1, so that a single pair has a bar.
    up = _decades("Pairs", -0.3, math.floor(math.log10(tallest)) + 1)
    frame = _Frame(900, 280, across, up)

    bars = []
    for layer, (series, by_bin) in enumerate(counts.items()):
        inset = 0.05 + 0.2 * layer
        for at, count in sorted(by_bin.items()):
            low, high = (10 ** (edge / BINS_PER_DECADE) for edge in (at, at + 1))
            left, right = (frame.x(edge / BINS_PER_DECADE) for edge in (at + inset, at + 1 - inset))
            top = frame.y(math.log10(count))
            hint = tag("title", f"{series.label}: {count:,} from {low:.3g} to {high:.3g}")
            size = {"width": right - left, "height": frame.y(up.low) - top}
            bars.append(tag("rect", hint, x=left, y=top, class_=series.style, **size))
    return frame.draw("Histogram of the scores of the kept pairs", bars)


def curves(across: str, up: str, lines: Mapping[Series, Sequence[Sequence[float]]]) -> Markup:
    """Lines through points whose two coordinates run from 0 to 1."""
    ticks = {value: f"{value:g}" for value in (0, 0.25, 0.5, 0.75, 1)}
    frame = _Frame(290, 262, _Axis(across, 0, 1, ticks), _Axis(up, 0, 1, ticks))
    marks = [
        tag(
            "polyline",
            tag("title", series.label),
            points=" ".join(f"{frame.x(x):.1f},{frame.y(y):.1f}" for x, y in points),
            class_=series.style,
        )
        for series, points in lines.items()
    ]
    return frame.draw(f"{up} against {across.lower()}", marks)


def legend(series: Sequence[Series]) -> Markup:
    return tag(
        "p", *(tag("span", each.label, class_=each.style) for each in series), class_="legend"
    )


def _decades(label: str, low: float, high: int) -> _Axis:
    powers = range(math.ceil(low), high + 1)
    labelled = powers[:: math.ceil(len(powers) / _MOST_TICKS)]
    return _Axis(label, low, high, {power: _power_of_ten(power) for power in labelled})


def _power_of_ten(power: int) -> str:
    if not -4 <= power < 12:
        return f"1e{power}"
    thousands, rest = divmod(power, 3)
    return f"{10**rest}{' kMG'[thousands]}".strip() if power >= 0 else f"{10**power:g}"
