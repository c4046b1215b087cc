"""Stored or published figures set beside those of our engine."""
