"""Observations and other figures, and how closely a projection meets them."""
