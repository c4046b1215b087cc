"""Telling the sheets, rows, columns and cells that we write from those of the user."""
