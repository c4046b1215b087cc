"""The ASSA AIDS and Demographic model: your Excel workbook, projected by Python."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from assa_xl.errors import InputError as InputError

if TYPE_CHECKING:
    from assa_xl.api.assumptions import Assumptions, defaults, load  # noqa: F401
    from assa_xl.api.books import aggregate, check, demography, mortality, new, paste, provinces, run  # noqa: F401
    from assa_xl.api.originals import convert, replay, verify  # noqa: F401
    from assa_xl.api.results import Result, project, project_many  # noqa: F401
    from assa_xl.api.studies import calibrate, compare, uncertainty  # noqa: F401

_MODULES = {
    "assumptions": ("Assumptions", "defaults", "load"),
    "results": ("Result", "project", "project_many"),
    "books": ("aggregate", "check", "demography", "mortality", "new", "paste", "provinces", "run"),
    "studies": ("calibrate", "compare", "uncertainty"),
    "originals": ("convert", "replay", "verify"),
}
__all__ = sorted(["InputError", *(name for names in _MODULES.values() for name in names)])


def __getattr__(name: str) -> Any:
    """The engine loads on first use, so that `assa-xl --help` answers at once."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"assa_xl.api.{module}"), name)
    raise AttributeError(f"module 'assa_xl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
