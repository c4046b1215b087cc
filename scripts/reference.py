"""Write docs/reference.md from the declared inputs and indicators: `python scripts/reference.py`."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from assa_xl.excel.calc import FUNCTIONS
from assa_xl.inputs.defaults import default_inputs, sources, template_name
from assa_xl.inputs.input_set import InputSet
from assa_xl.outputs.indicators import FLOW, INDICATORS, PERIOD, STANDARD_AGES, STOCK, Indicator
from assa_xl.sheets.tables import Axis, Input, Listing, Observed, Table
from assa_xl.workbook.making.guidance import source_of

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
MODEL = "assa2008"
OTHERS = (
    ("sa2025", "lite"),
    (MODEL, "full"),
    (MODEL, "urban-rural"),
    ("assa600", "lite"),
    ("backcalc", "lite"),
    ("partnerships", "lite"),
)

_INPUTS = """\
# Inputs and indicators

`python scripts/reference.py` writes this page from the declarations of each model's inputs and indicators.

## Inputs

Each input is a defined name in the workbook. The cells are those of a new {title} workbook; the program
finds a table by its name, wherever it moves. `--set` takes the name, with labels in brackets for part of a
table: `ArtOn`, `RiskShares[PRO, Female]`, `PhaseIn[ART men, 10]`. Observations are the blue cells: they may be
empty, and do not drive the projection.

ASSA2002 has the same inputs; the note on each of its cells gives that value's own source. In a model with groups,
each group has its own table, such as `PROFert_Black`, and the name alone sets them all.
"""
_INDICATORS = """\
## Indicators

Each line of the export is an indicator for a sex and a range of ages. The standard ages are
{ages}. Single ages are exported on request.
"""


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
    titles = [*headings]
    for row in (titles, ["---"] * len(titles), *rows):
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |"
    yield ""


def _labels(axis: Axis) -> str:
    first, last = axis.labels[0], axis.labels[-1]
    if isinstance(first, int):
        title = axis.title.partition(" \\")[0]
        return f"{title.lower()} {first} to {last}".strip()
    return ", ".join(map(str, axis.labels))


def _axes(inputs: InputSet, table: Table) -> str:
    axes = {"Rows": table.rows, "Columns": inputs.columns(table)}
    return "<br>".join(f"{side}: {_labels(axis)}" for side, axis in axes.items() if len(axis.labels) > 1)


def _input(inputs: InputSet, table: Input | Listing, shipped: Mapping[str, str]) -> list[str]:
    cells = str(inputs.place(table).area).rpartition("!")[2]
    title = f"{table.title} (observation)" if isinstance(table, Observed) else table.title
    allowed, source = (table.unit.allowed, source_of(table, shipped)) if isinstance(table, Input) else ("", "")
    return [f"`{table.name}`", cells, _axes(inputs, table), allowed, f"**{title}.** {table.meaning}", source]


def _indicator(name: str, indicator: Indicator) -> list[str]:
    ages = ", ".join(indicator.ages).replace(", ".join(STANDARD_AGES), "standard")
    single = f"{indicator.single_ages[0]} to {indicator.single_ages[-1]}" if indicator.single_ages else ""
    return [f"`{name}`", indicator.meaning, ", ".join(indicator.sexes), ages, single]


def _inputs(inputs: InputSet, shipped: Mapping[str, str], listed: set[tuple[str, str]], level: str) -> Iterator[str]:
    """Those that are not yet `listed`, by name and meaning."""
    for sheet, tables in inputs.design.sheets.items():
        rows = []
        for table in tables:
            if isinstance(table, Input | Listing) and (table.base_name, table.meaning) not in listed:
                listed.add((table.base_name, table.meaning))
                rows.append(_input(inputs, table, shipped))
        if rows:
            yield f"{level} {sheet}\n"
            yield from _table(("Name", "Cells", "Labels", "Allowed", "Meaning", "Source"), rows)


def _indicators(indicators: Mapping[str, Indicator], level: str) -> Iterator[str]:
    for kind in (STOCK, FLOW, PERIOD):
        if rows := [_indicator(name, indicator) for name, indicator in indicators.items() if indicator.kind == kind]:
            yield f"{level} {kind}\n"
            yield from _table(("Indicator", "Meaning", "Sex", "Ages", "Single ages"), rows)


def _lines() -> Iterator[str]:
    listed: set[tuple[str, str]] = set()
    inputs = default_inputs(MODEL)
    yield _INPUTS.format(title=inputs.design.title)
    yield from _inputs(inputs, sources(MODEL), listed, "###")
    yield _INDICATORS.format(ages=", ".join(f"`{ages}`" for ages in STANDARD_AGES))
    yield from _indicators(INDICATORS, "###")
    for model, variant in OTHERS:
        inputs = default_inputs(model, variant)
        yield f"## {inputs.design.title}\n\nIts inputs, apart from those listed above.\n"
        yield from _inputs(inputs, sources(template_name(model, variant)), listed, "###")
        own = inputs.design.indicators
        if not inputs.design.history:
            own = {name: each for name, each in own.items() if each is not INDICATORS.get(name)}
        yield from _indicators(own, "### Indicators:")
    yield f"## Functions\n\nThose that [a formula](formulas.md) may use.\n\n{' '.join(sorted(FUNCTIONS))}\n"


def reference() -> str:
    return "\n".join(_lines())


if __name__ == "__main__":
    PAGE.parent.mkdir(exist_ok=True)
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
