"""How the arrays and objects of a request or an answer become tables.

A path is field names with dots between, and no indices: `boreholes.layers`.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial, reduce
from operator import or_


@dataclass(frozen=True)
class Curve:
    """Arrays that run along one axis, and so make one table."""

    axis: str
    values: str = ""
    """Their paths from the axis's object, with spaces between.

    One that goes through a list, as `layers.settlement_m` does, gives that list a curve of its own.
    """
    at: str = ""
    """The path of the object that holds the axis."""
    name: str = "curve"
    is_bulky: bool = False
    """A report samples it, as it does computed curves, though it is an input."""


@dataclass(frozen=True)
class Layout:
    """An array of numbers that nothing here names gets a table to itself."""

    curves: tuple[Curve, ...] = ()
    listed: tuple[str, ...] = ()
    """Short lists of choices, which read best in one cell; or an object of such lists."""
    left_out: tuple[str, ...] = ()
    """What exists only to be drawn, or repeats other fields for programs."""
    sourced: tuple[str, ...] = ()
    """Objects whose members each have a `value` and say where it came from."""
    listings: tuple[str, ...] = ()
    """Lists of readings, which a report moves to its appendix as it does curves."""
    unprinted: tuple[str, ...] = ()
    """Tables that lie behind an answer, and that a report leaves to the workbook."""
    sample_columns: tuple[str, ...] = ()
    """The object of parallel columns, a row for each sample, that a table route has."""

    def __or__(self, other: "Layout") -> "Layout":
        names = (part.name for part in fields(self))
        return Layout(**{name: getattr(self, name) + getattr(other, name) for name in names})

    def under(self, *paths: str) -> "Layout":
        """The layout of a document that holds this one at each of `paths`."""
        return reduce(or_, (self._moved(partial(joined, path)) for path in paths))

    def inside(self, path: str) -> "Layout":
        """The layout of the part at `path`, taken by itself."""
        if not path:
            return self

        def from_part(own: str) -> str | None:
            return own[len(path) + 1 :] if f"{own}.".startswith(f"{path}.") else None

        return self._moved(from_part)

    def _moved(self, move: Callable[[str], str | None]) -> "Layout":
        curves = [replace(one, at=at) for one in self.curves if (at := move(one.at)) is not None]
        paths = {
            part.name: tuple(p for p in map(move, getattr(self, part.name)) if p is not None)
            for part in fields(self)
            if part.name != "curves"
        }
        return Layout(tuple(curves), **paths)


def curves(*declared: Curve) -> Layout:
    """A layout of nothing but curves."""
    return Layout(declared)


def joined(*paths: str) -> str:
    return ".".join(filter(None, paths))
