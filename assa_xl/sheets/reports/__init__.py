"""The sheets that a command other than `run` fills in."""
