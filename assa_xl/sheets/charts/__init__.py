"""The charts, and the tables that they draw."""
