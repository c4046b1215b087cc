"""What tells a user about a cell: its note, and the rule that checks what is typed."""

from collections.abc import Mapping
from typing import Any

from assa_xl.sheets.tables import SWITCH, Input, Unit


def _shipped(table: Input, sources: Mapping[str, str]) -> str:
    return sources.get(table.name) or sources.get(table.base_name, "")


def source_of(table: Input, sources: Mapping[str, str]) -> str:
    """That of the shipped values, or else the declaration's."""
    return (_shipped(table, sources) or table.source).rstrip(".")


def note(table: Input, key: str, sources: Mapping[str, str]) -> str:
    source = source_of(table, sources)
    fitted = " (fitted)" if "fitted" in (_shipped(table, sources) or table.source).lower() else ""
    lines = [f"{table.title}{fitted}", table.meaning, f"Allowed: {table.unit.allowed}."]
    if source:
        lines.append(f"Source: {source}.")
    return "\n".join([*lines, f"Name: {key}"])


def _refusal(message: str) -> dict[str, str]:
    return {"error_title": "Not allowed here", "error_message": message}


def one_of(choices: tuple[str, ...]) -> dict[str, Any]:
    return {"validate": "list", "source": list(choices), **_refusal(f"Enter {' or '.join(choices)}.")}


def within(unit: Unit) -> dict[str, Any]:
    if unit.words:
        return one_of(("Yes", "No") if unit is SWITCH else unit.words)
    kind = "integer" if unit.whole else "decimal"
    limits = {"criteria": "between", "minimum": unit.low, "maximum": unit.high}
    return {"validate": kind, **limits, **_refusal(f"Enter {unit.allowed}.")}


def only_zero() -> dict[str, Any]:
    return {"validate": "decimal", "criteria": "==", "value": 0, **_refusal("This cell is zero by definition.")}
