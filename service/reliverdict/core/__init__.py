"""The mathematics, as a plain library on numpy and scipy."""
