"""Design values of strata, from all that was measured in them."""
