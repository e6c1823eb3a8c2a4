"""What all plots share: fonts, colours, axes as this field draws them, and saving."""

import importlib.util
import io
import logging
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import matplotlib
from matplotlib import font_manager, rcsetup, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from softground import __version__
from softground_gateway.documents.calculation import Calculation
from softground_gateway.language.text import cut_to_width, one_line, power_of_ten, rounded, wrapped

# Told apart with any colour vision.
INK, BLUE, RED, GREEN, GOLD, PURPLE, GREY = (
    "#1B2430",
    "#0B63A8",
    "#C8442B",
    "#0F8A6A",
    "#C98A00",
    "#8A5BA6",
    "#7C8793",
)
COLOURS = (BLUE, RED, GREEN, GOLD, PURPLE, "#4FA8D8", "#7A5230", GREY)
READINGS: dict[str, Any] = {"marker": "o", "ms": 4, "mfc": "white", "color": INK, "lw": 0.8}
GUIDE: dict[str, Any] = {"color": GREY, "lw": 0.7, "ls": ":"}
_MOST_MARKERS = 300
_CAUTION_LETTERS_PER_IN = 15
_CAUTION_LINE_IN = 0.17
_TITLE_IN = 0.25
_MOST_LINES = 4

Side = Literal["x", "y"]


def _configure() -> None:
    # Only the package's font is wanted; importing it would make that font the default.
    package = importlib.util.find_spec("matplotlib_fontja")
    assert package
    assert package.origin
    font_manager.fontManager.addfont(Path(package.origin).with_name("fonts") / "ipaexg.ttf")
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(
        {
            "font.family": ["DejaVu Sans", "IPAexGothic"],
            "font.size": 9,
            "text.parse_math": False,  # A dollar sign in a name is a dollar sign.
            "svg.hashsalt": "softground",
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.edgecolor": INK,
            "axes.formatter.useoffset": False,
            "axes.prop_cycle": rcsetup.cycler(color=COLOURS),
            "grid.color": "#DDE2E7",
            "grid.linewidth": 0.6,
            "lines.linewidth": 1.4,
            "legend.fontsize": 8,
            "legend.edgecolor": "#C5CCD3",
            "legend.framealpha": 0.92,
            "legend.fancybox": False,
            "xtick.direction": "in",
            "ytick.direction": "in",
        }
    )


_configure()


@dataclass(frozen=True)
class Plot:
    """A plot that has not been drawn yet."""

    title: str
    draw: Callable[[Figure], None]
    size_in: tuple[float, float] = (7.0, 4.6)
    stage: int | None = None
    subject: str | None = None
    """The borehole that it shows, where it shows only one."""
    cautions: Sequence[str] = ()

    def figure(self) -> Figure:
        width, height = self.size_in
        letters = int(_CAUTION_LETTERS_PER_IN * width)
        lines = [line for text in self.cautions for line in wrapped(text, letters, _MOST_LINES)]
        banner = _CAUTION_LINE_IN * len(lines)
        figure = Figure((width, height + banner), layout="constrained")
        # Blank lines under the title keep room for the cautions, which are in smaller letters.
        title = figure.suptitle(cut_to_width(self.title, 80), fontsize=10.5, color=INK)
        if lines:
            title.set_text(title.get_text() + "\n" * len(lines))
            style: dict[str, Any] = {"color": RED, "fontsize": 8.5, "ha": "center", "va": "top"}
            figure.text(0.5, 1 - _TITLE_IN / (height + banner), "\n".join(lines), **style)
        self.draw(figure)
        return figure

    def picture(self, kind: str) -> bytes:
        output, software = io.BytesIO(), f"Softground {__version__}"
        svg = {"Creator": software, "Date": None, "Title": one_line(self.title, 200)}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of a missing glyph or an empty axis; both show.
            metadata = svg if kind == "svg" else {"Software": software}
            self.figure().savefig(output, format=kind, dpi=170, metadata=metadata)
        return output.getvalue()


def name_axes(axes: Axes, calculation: Calculation, x: str | None, y: str | None) -> None:
    """Label the axes as the tables head these fields."""
    if x:
        axes.set_xlabel(calculation.glossary.heading(x))
    if y:
        axes.set_ylabel(calculation.glossary.heading(y))


def logarithmic(axes: Axes, side: Side) -> None:
    """A log axis with its lines drawn and plain numbers on it."""
    axes.set(**{f"{side}scale": "log"})
    axis = axes.xaxis if side == "x" else axes.yaxis

    def decade(value: float, _: int) -> str:
        exponent = round(math.log10(value))
        return rounded(value) if -4 < exponent < 6 else power_of_ten(exponent)

    def between(value: float, _: int) -> str:
        low, high = sorted(axis.get_view_interval())
        digits = "123456789" if high < 4 * low else "25" if high < 60 * low else ""
        return rounded(value) if f"{value:e}"[0] in digits else ""

    axis.set_major_formatter(ticker.FuncFormatter(decade))
    axis.set_minor_formatter(ticker.FuncFormatter(between))
    axes.grid(which="minor", axis=side, color="#EDF0F3")


def downwards(axes: Axes) -> None:
    """Depth or settlement: zero at the top, unless something lies above it."""
    lowest, highest = axes.dataLim.intervaly
    top = min(axes.get_ylim()) if lowest < -1e-3 * abs(highest) else 0
    axes.set_ylim(max(*axes.get_ylim(), top + 1e-6), top)


def readings(axes: Axes, x: Sequence[float], y: Sequence[float], **style: Any) -> None:
    """Measured points, as open circles; a logger's thousands are thinned to stay legible."""
    axes.plot(x, y, markevery=max(1, len(x) // _MOST_MARKERS), **READINGS | style)


def mark(axes: Axes, x: float, y: float, text: str = "", colour: str = RED, **place: Any) -> None:
    """A point that a construction found."""
    axes.plot([x], [y], "o", color=colour, ms=5, zorder=5)
    place.setdefault("xytext", (6, 5))
    name = axes.annotate(text, (x, y), textcoords="offset points", color=colour, zorder=6, **place)
    name.set_in_layout(False)


def level(axes: Axes, y: float, text: str, colour: str = GREY, across: float = 0.99) -> None:
    """A named horizontal line; the name ends at the fraction `across` of the axes' width."""
    axes.axhline(y, color=colour, lw=0.8, ls="--")
    options: dict[str, Any] = {"xytext": (0, 2), "textcoords": "offset points", "ha": "right"}
    where = axes.get_yaxis_transform()
    axes.annotate(text, (across, y), xycoords=where, color=colour, fontsize=8, **options)


def day(axes: Axes, x: float, text: str, colour: str = GREY) -> None:
    """A named vertical line."""
    axes.axvline(x, color=colour, lw=0.8, ls="--")
    options: dict[str, Any] = {"xytext": (-2, -4), "textcoords": "offset points", "rotation": 90}
    where = axes.get_xaxis_transform()
    options |= {"ha": "right", "va": "top", "fontsize": 8}
    axes.annotate(text, (x, 1), xycoords=where, color=colour, **options)


def legend(axes: Axes, values: Iterable[str | None] = (), loc: str = "best") -> None:
    """The key to the lines, with the `values` that were found beneath it."""
    handles, names = _keys(axes, values)
    if handles:
        axes.legend(handles, names, loc=loc)  # type: ignore[call-overload]


def _keys(axes: Axes, values: Iterable[str | None]) -> tuple[list[Any], list[str]]:
    handles, names = axes.get_legend_handles_labels()
    for value in filter(None, values):
        handles += axes.plot([], [], " ")
        names.append(value)
    return handles, names


def legend_below(
    figure: Figure, axes: Axes, columns: int = 4, values: Iterable[str | None] = ()
) -> None:
    handles, names = _keys(axes, values)
    if handles:
        figure.legend(handles, names, loc="outside lower center", ncols=columns, frameon=False)


def legend_of_panels(figure: Figure, columns: int) -> None:
    """One key beneath all the panels, with each name once."""
    keys: dict[str, Any] = {}
    for axes in figure.axes:
        handles, names = axes.get_legend_handles_labels()
        keys |= dict(zip(names, handles, strict=True))
    if keys:
        names, handles = list(keys), list(keys.values())
        figure.legend(handles, names, loc="outside lower center", ncols=columns, frameon=False)


def value_label(symbol: str, value: float | None, unit: str = "") -> str | None:
    """`cv = 98.1 cm²/day`, or nothing for a value that was not determined."""
    return None if value is None else f"{symbol} = {rounded(value, 3)} {unit}".strip()


def user_label(name: str) -> str:
    """A user's name in a legend, where matplotlib would hide one that starts with `_`."""
    name = one_line(name, 40)
    return f" {name}" if name.startswith("_") else name


def shades(count: int) -> list[Any]:
    """Colours for a sequence in time, from light to dark."""
    return [matplotlib.colormaps["viridis_r"](0.15 + 0.85 * (n + 1) / count) for n in range(count)]


def positive(x: Sequence[Any], y: Sequence[Any]) -> tuple[list[float], list[float]]:
    """The points that a logarithmic x axis can show."""
    pairs = [(a, b) for a, b in zip(x, y, strict=True) if a is not None and b is not None and a > 0]
    return [a for a, _ in pairs], [b for _, b in pairs]
