"""The design of each version and variant of the ASSA model."""
