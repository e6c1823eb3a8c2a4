import pytest

from softground.rounding import rounded_apart


@pytest.mark.parametrize(
    ("value", "other", "shown"),
    [(62.345, 50, 62.3), (62.04, 62, 62.04), (0.19996, 0.2, 0.19996), (1234.5, 9, 1230), (5, 5, 5)],
)
def test_a_rounded_number_stays_on_its_side_of_the_other(value, other, shown):
    assert rounded_apart(value, other) == shown
