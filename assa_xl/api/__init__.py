"""The Python interface. Everything that is public is named in `assa_xl.__all__`, and can be had from here too."""

from assa_xl import __getattr__

__all__ = ["__getattr__"]
