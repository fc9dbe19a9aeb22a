"""A figure as a few lines of text, which change when it shows something else.

nbval compares text and never pixels, so this text is what holds a chapter's figures to their
results. For each style of ink it gives the extent, and a signature: the integral, over the ink, of
a wave that runs obliquely through position, size and colour. Moving any part shifts that number.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter, FuncFormatter

from .marks import Mark, marks_of

#: Radians for each unit of x, y, z and the extras. No ratio is simple, so no symmetry cancels.
WAVE = np.sqrt([5, 11, 7, 2, 3, 1.3, 0.7])
#: Round numbers such as 0.125 are common in figures. This keeps them off the edges of rounding.
OFF_CENTRE = 0.0137
#: A logarithmic axis magnifies the round-off in a small error, so smaller values are read as this.
LEAST_LOGGED = 1e-8


def summarize(figure: Figure) -> str:
    """The text that stands for a figure in a notebook's stored outputs."""
    lines = [*_quoted("words", figure.texts), *_legends(figure.legends)]
    for ax in figure.axes:
        lines += _describe_axes(ax)
    return "\n".join(["<Figure: run the cell to draw it. In numbers, it shows:", *lines]) + ">"


def _describe_axes(ax: Any) -> Iterator[str]:
    if not ax.get_visible():
        return
    axes = [getattr(ax, f"{name}axis") for name in ("xyz" if ax.name == "3d" else "xy")]
    limits = [getattr(ax, f"get_{axis.axis_name}lim")() for axis in axes]
    units = np.array(
        [_unit(np.ptp(_scaled(a, ends))) for a, ends in zip(axes, limits, strict=True)]
    )
    titles = [f'"{title}"' for side in ("left", "center", "right") if (title := ax.get_title(side))]
    view = [f"from {ax.elev:g}, {ax.azim:g}"] if ax.name == "3d" else []
    yield " ".join(
        ["axes", *titles, *view, *filter(None, map(_describe_axis, axes, limits, units))]
    )
    styles: dict[str, list[Mark]] = {}
    for artist in (*ax.collections, *ax.images, *ax.patches, *ax.lines, *ax.texts):
        for mark in marks_of(artist) if artist.get_visible() else ():
            points = np.column_stack(list(map(_plotted, axes, mark.points.T)))
            styles.setdefault(" ".join(mark.style.split()), []).append(mark._replace(points=points))
    lines = [f"{style}{_measure(marks, units)}" for style, marks in sorted(styles.items())]
    lines += [*_quoted("reading", ax.texts), *_legends([ax.get_legend()])]
    lines += [line for child in ax.child_axes for line in _describe_axes(child)]
    yield from (f"  {line}" for line in lines)


def _describe_axis(axis: Any, limits: tuple[float, float], unit: float) -> str:
    """What the author chose. Automatic limits and ticks are left out: they follow the layout."""
    words = [f'"{label}"'] if (label := axis.get_label_text()) else []
    if axis.get_scale() not in ("linear", "function"):
        words.append(axis.get_scale())
    if not getattr(axis.axes, f"get_autoscale{axis.axis_name}_on")():
        words.append("..".join(_rounded(end, unit / 100) for end in _scaled(axis, limits)))
    elif limits[0] > limits[1]:
        words.append("reversed")
    if isinstance(formatter := axis.get_major_formatter(), FixedFormatter | FuncFormatter):
        words.append(f"[{', '.join(map(str, formatter.format_ticks(axis.get_majorticklocs())))}]")
    return " ".join([f"{axis.axis_name}:", *words]) if words else ""


def _measure(marks: list[Mark], units: np.ndarray) -> str:
    """The extent of some marks along each axis, and their signature."""
    points = np.vstack([mark.points for mark in marks])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return ""
    extents = (
        f"{_rounded(values.min(), unit / 100)}..{_rounded(values.max(), unit / 100)}"
        for values, unit in zip(points.T, units, strict=False)
    )
    return f": {' × '.join(extents)} ~ {_rounded(sum(_signature(m, units) for m in marks), 0.001)}"


def _signature(mark: Mark, units: np.ndarray) -> float:
    points = mark.points / units[: mark.points.shape[1]]
    extras = np.asarray(mark.extras, float)
    phase = 1 + points @ WAVE[: points.shape[1]] + extras @ WAVE[3 : 3 + extras.shape[-1]]
    if not mark.joined:
        return float(np.nansum(mark.weights * np.sin(phase)))
    # The mean of sin along a straight piece is exact, so it may be cut up in any way.
    steps, turns = np.diff(points, axis=0), np.diff(phase)
    means = np.sin(phase[:-1] + turns / 2) * np.sinc(turns / (2 * np.pi))
    # Round an area, Green's theorem turns the integral in dy into one over the area.
    lengths = steps[:, 1] if mark.joined == "area" else np.linalg.norm(steps, axis=1)
    return float(np.nansum(lengths * means))


def _scaled(axis: Any, values: Any) -> np.ndarray:
    """Values as an axis spaces them: their logarithms, on a logarithmic one."""
    values = np.asarray(values, float)
    return np.log10(np.where(values > 0, values, np.nan)) if axis.get_scale() == "log" else values


def _plotted(axis: Any, values: np.ndarray) -> np.ndarray:
    return _scaled(axis, np.maximum(values, LEAST_LOGGED) if axis.get_scale() == "log" else values)


def _unit(span: float) -> float:
    """The power of ten, or a third of one, of which an axis spans 3 to 10."""
    power = 10.0 ** np.floor(np.log10(span * (1 + OFF_CENTRE)))
    return float(power if span * (1 + OFF_CENTRE) > 3 * power else power / 3)


def _rounded(value: float, step: float) -> str:
    places = -int(np.floor(np.log10(step) + OFF_CENTRE))
    return f"{np.floor(value * 10.0**places + 0.5 + OFF_CENTRE) / 10.0**places + 0:.10g}"


def _quoted(name: str, texts: Any) -> list[str]:
    words = [" ".join(text.get_text().split()) for text in texts if text.get_text().strip()]
    return [f"{name} {' | '.join(words)}"] if words else []


def _legends(legends: list[Any]) -> Iterator[str]:
    for legend in filter(None, legends):
        keys = zip(legend.legend_handles, legend.get_texts(), strict=True)
        yield "legend " + " | ".join(f"{_key_colour(key)} {text.get_text()}" for key, text in keys)


def _key_colour(key: Any) -> str:
    colour = key.get_facecolor() if hasattr(key, "get_facecolor") else key.get_color()
    return " ".join(map(to_hex, to_rgba_array(colour)[:1]))
