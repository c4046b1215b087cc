"""Kernels to machine code. It is handed an entry point, and imports no model."""
