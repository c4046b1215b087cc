"""Samples of the free parameters, and the intervals that follow from them."""
