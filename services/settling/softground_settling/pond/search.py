"""Root finding for functions that cost a solve each, and carry the solver's noise."""

import math
from collections.abc import Callable
from functools import cache


def rising_root(function: Callable[[float], float], tolerance: float, reach: float) -> float | None:
    """Where a function that rises at a slope of about 1 is within `tolerance` of 0.

    The search starts at 0; None if there is no root within `reach` of it.
    """
    from scipy.optimize import brentq

    @cache
    def value(x: float) -> float:
        found = function(x)
        return 0.0 if abs(found) <= tolerance else found

    near, stride = 0.0, 1.2
    while value(near):
        far = near - math.copysign(min(stride * abs(value(near)), 1), value(near))
        if abs(far) > reach:
            return None
        if value(far) * value(near) < 0:
            return float(brentq(value, near, far, xtol=tolerance / 10))
        near, stride = far, 2 * stride
    return near


def last_not_above(excess: Callable[[int], float], inside: int, outside: int) -> int:
    """The whole number nearest `outside` whose excess is at most 0, as that of `inside` is.

    False position, with the Illinois rule so that neither end sticks.
    """
    below, above, moved = excess(inside), excess(outside), 0
    if above <= 0:
        return outside
    while abs(outside - inside) > 1:
        guess = round(inside + (outside - inside) * below / (below - above))
        guess = min(max(guess, min(inside, outside) + 1), max(inside, outside) - 1)
        found = excess(guess)
        if found <= 0:
            inside, below, above, moved = guess, found, above / (2 if moved < 0 else 1), -1
        else:
            outside, above, below, moved = guess, found, below / (2 if moved > 0 else 1), 1
    return inside


def last_not_above_near(
    excess: Callable[[int], float],
    rough: Callable[[int], float],
    guess: int,
    inside: int,
    outside: int,
) -> int | None:
    """As `last_not_above`, from a `guess`; None if even the excess of `inside` is above 0.

    The slope of a cheap, `rough` excess sizes the first step, so a good guess costs two solves.
    """
    outwards = 1 if outside > inside else -1

    def within(value: int) -> int:
        return min(max(value, min(inside, outside)), max(inside, outside))

    found = excess(guess)
    way = outwards if found <= 0 else -outwards
    stride = max(guess // 50, 1)
    if (beside := within(guess + way * stride)) == guess:
        return guess if found <= 0 else None
    if (slope := outwards * (rough(beside) - rough(guess)) / (beside - guess)) > 0:
        stride = min(max(math.ceil(abs(found) / slope), 1), max(guess, 1))
    while (step := within(guess + way * stride)) != guess:
        if (excess(step) <= 0) != (found <= 0):
            return last_not_above(excess, *((guess, step) if found <= 0 else (step, guess)))
        guess, stride = step, 2 * stride
    return guess if found <= 0 else None
