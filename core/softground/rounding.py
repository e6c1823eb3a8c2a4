"""Numbers as a message shows them."""

_MOST_DIGITS = 6


def rounded_apart(value: float, other: float, digits: int = 3) -> float:
    """`value` to `digits` significant figures, or to more if it would then reach `other`.

    For a message that compares the two with `:g`, so that it never says "62 is below 62".
    """
    for figures in range(digits, _MOST_DIGITS):
        rounded = float(f"{value:.{figures}g}")
        if (rounded < other, rounded > other) == (value < other, value > other):
            return rounded
    return value
