"""Excel's objects as macros see them. Members and their arguments bear Excel's own names."""
