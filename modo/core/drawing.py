"""The one style of all figures, and the drawing of a single front."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.textpath import TextPath

from modo.core.arrays import Floats
from modo.core.checks import Between, checked

# From Okabe and Ito's and Paul Tol's palettes, which are safe for colour-blind readers.
COLOURS = {
    "cgde": "#D55E00",
    "eps-myde": "#CC79A7",
    "demors": "#882255",
    "dde": "#E69F00",
    "nsga2": "#0072B2",
    "nsga2-de": "#56B4E9",
    "moead": "#999933",
    "moead-de": "#009E73",
    "spea2": "#AA4499",
    "sms-emoa": "#332288",
    "eps-moea": "#117733",
    "pde": "#DDCC77",
    "ccpso": "#44AA99",
    "moegs": "#777777",
    "auto": "#000000",
}
TRUE_FRONT = "#B0B0B0"
FILE_DPI, NOTEBOOK_DPI = 130, 85
SUMMARISED_LINES = 12
SMALL_AXES = 1.15  # inches, below which the usual ticks would run into one another
STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": "medium",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.dpi": 100,
    "pdf.fonttype": 42,  # TrueType, as publishers refuse the default Type 3
    "ps.fonttype": 42,
}
# The margin is within the layout's own 3 points, so a file is no wider than its figure.
SAVING = {"savefig.bbox": "tight", "savefig.pad_inches": 0.04, "savefig.dpi": FILE_DPI}
DATED = {"png": ["Software"], "pdf": ["CreationDate", "Creator", "Producer"]}
LEGEND_HEIGHT, INDENT = 0.5, 0.55  # inches left for a legend, and beside a name, in STYLE's type


def literal(text: str) -> str:
    """A user's text, safe from being read as mathematics or left out of a legend."""
    if text.startswith("_"):
        text = "\N{ZERO WIDTH SPACE}" + text
    return text.replace("$", r"\$")


def wrapped(text: str, inches: float) -> str:
    """As `literal`, in lines that fit this width beside an axis's labels or a legend's key."""
    width = TextPath((0, 0), literal(text) + ".").vertices[:, 0].max() / 72
    characters = max(int(len(text) * (inches - INDENT * type_scale()) / width), 1)
    return literal(textwrap.fill(text, characters, break_on_hyphens=False))


@contextmanager
def _unless_set(settings: Any) -> Iterator[None]:
    """Apply those that the user has not set. Identity tells a size set to 10 from the default."""
    unset = {k: v for k, v in settings.items() if mpl.rcParams[k] is mpl.rcParamsDefault[k]}
    with mpl.rc_context(unset):
        yield


def type_scale() -> float:
    """The size of the type, relative to STYLE's."""
    return float(mpl.rcParams["font.size"] / STYLE["font.size"])


def _summary(ax: Any) -> str:
    """How many points the axes' lines have, and the mean size of the first lines' values."""
    drawn = [getattr(line, "get_data_3d", line.get_data)() for line in ax.lines]
    series = [np.asarray(data[-1], dtype=float) for data in drawn if len(data[-1])]
    sizes = [np.nanmean(np.abs(values)).round(9) for values in series[:SUMMARISED_LINES]]
    listed = " ".join(f"{size:.3g}" for size in sizes)
    return f"{ax.get_title()}: {sum(map(len, series))} points; mean sizes {listed}"


class NotebookFigure(Figure):
    """A figure that shows itself in a notebook, and needs no window system or global state."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """Cropped, and with no date or version in the file, so equal figures are equal bytes."""
        kind = options.get("format") or Path(str(fname)).suffix[1:]
        options.setdefault("metadata", dict.fromkeys(DATED.get(kind.lower(), [])) or None)
        # PdfPages embeds its fonts on closing, and they must be of the type that was drawn with.
        with _unless_set(SAVING if isinstance(fname, PdfPages) else STYLE | SAVING):
            Figure.savefig(self, fname, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=NOTEBOOK_DPI)
        return buffer.getvalue()

    def __repr__(self) -> str:
        """A summary of the numbers drawn. nbval compares this, as it cannot compare images."""
        return "\n".join(map(_summary, self.axes))


styled = _unless_set(STYLE)


def new_figure(width: float, height: float) -> NotebookFigure:
    width = checked("width in inches", width, Annotated[float, Between(1, 100)])
    return NotebookFigure(figsize=(width, height), layout="constrained")


def panels(
    count: int, columns: int, solid: Sequence[bool] = (), size: float = 2.5, width: Any = None
) -> tuple[NotebookFigure, list[Any]]:
    """A grid of axes; those marked `solid` are three-dimensional. A `width` overrides `size`."""
    columns = min(columns, count)
    size = size * type_scale() if width is None else width / columns
    rows = math.ceil(count / columns)
    width = max(size * columns, 4.5) if width is None else width
    figure = new_figure(width, size * 0.92 * rows + LEGEND_HEIGHT)
    axes = []
    for i in range(count):
        projection = "3d" if i < len(solid) and solid[i] else None
        axes.append(figure.add_subplot(rows, columns, i + 1, projection=projection))
    return figure, axes


def shared_legend(figure: Any, columns: int = 4) -> None:
    """Below all panels, in as many of these columns as fit. The figure grows to hold it."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    for count in range(columns, 0, -1):
        legend = figure.legend(entries.values(), entries, loc="outside lower center", ncols=count)
        width, height = legend.get_window_extent().size / figure.dpi
        if width <= figure.get_figwidth() or count == 1:
            break
        legend.remove()
    figure.set_figheight(figure.get_figheight() + max(height - LEGEND_HEIGHT, 0))
    for handle in legend.legend_handles:
        if isinstance(handle, Line2D):  # a true front's dots are too small to be seen alone
            handle.set_markersize(max(handle.get_markersize(), 4))


def draw_points(ax: Any, F: Floats, colour: str, label: str | None = None, **style: Any) -> None:
    """A scatter in two or three objectives; above that, a line a point."""
    if F.shape[1] <= 3:
        style = {"marker": "o", "ms": 2.5} | style | {"linestyle": ""}
        ax.plot(*F.T, color=colour, label=label, **style)
    elif len(F):
        line = {"lw": style.get("ms", 2) / 3, "alpha": style.get("alpha", 0.6)}
        lines = ax.plot(F.T, **{"marker": ""} | style | line, color=colour)
        lines[0].set_label(label)


def label_axes(ax: Any, names: Sequence[str]) -> None:
    if len(names) > 3:
        ax.set_xticks(range(len(names)), names)
        return
    ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), names, strict=False)))
    is_small = ax.bbox.width / ax.figure.dpi < SMALL_AXES * type_scale()
    ax.locator_params(nbins=(4 if len(names) == 2 else 3) - 2 * is_small)
    if len(names) == 3:
        ax.view_init(25, 40)
        ax.zaxis.set_rotate_label(False)
        ax.zaxis.label.set_rotation(90)
        ax.set_box_aspect(None, zoom=1.05 if is_small else 0.82)
        ax.tick_params(pad=-2, labelsize=7 * type_scale())
        ax.xaxis.labelpad = ax.yaxis.labelpad = ax.zaxis.labelpad = -11 if is_small else -5


def in_common_ranges(fronts: list[Floats]) -> tuple[list[Floats], list[tuple[str, str]]]:
    """Fronts for parallel coordinates are scaled to [0, 1], and come with each range's ends."""
    points = np.vstack(fronts)
    if points.shape[1] <= 3 or not len(points):
        return fronts, []
    low, high = points.min(axis=0), points.max(axis=0)
    ends = [(f"{a:.3g}", f"{b:.3g}") for a, b in zip(low, high, strict=True)]
    return [(F - low) / np.where(high > low, high - low, 1) for F in fronts], ends


def plot_front(F: Floats, labels: Sequence[str], mark: int | None, ax: Any) -> Any:
    """See `Result.plot`. It draws through pyplot, so that `plt.show()` works."""
    n_obj = F.shape[1]
    names = [literal(str(label)) for label in labels]
    if len(names) != n_obj:
        raise ValueError(f"labels must name {n_obj} objectives, not {len(names)}.")
    if ax is None:
        from matplotlib import pyplot

        with _unless_set(STYLE):
            size = max(5.5, 0.9 * n_obj), 4
            figure = pyplot.figure(figsize=size, layout="constrained", FigureClass=NotebookFigure)
            ax = figure.add_subplot(projection="3d" if n_obj == 3 else None)
    (F,), ends = in_common_ranges([F])
    if ends:
        names = [f"{name}\n{a}\nto {b}" for name, (a, b) in zip(names, ends, strict=True)]
        ax.set_ylabel("share of each objective's range")
    draw_points(ax, F, COLOURS["nsga2"], ms=3.5)
    if mark is not None:
        draw_points(ax, F[[mark]], COLOURS["cgde"], "chosen", ms=9, alpha=1)
        ax.legend(loc="best", frameon=False)
    label_axes(ax, names)
    return ax
