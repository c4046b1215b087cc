"""Which sheet is which, after a user has renamed, copied or deleted some."""

from collections.abc import Iterator, Mapping, Sequence

from assa_xl.cells import Area, Document, Position, quote_sheet
from assa_xl.errors import Problem, refuse
from assa_xl.excel.calc.names import Names
from assa_xl.sheets.design import Design
from assa_xl.sheets.tables import Place, Table

CURRENT_YEAR = "CurrYear"


def anchor(group: str) -> str:
    """The name that follows a Results sheet when it is renamed, and does not go with a copy."""
    return f"ResultsSheet_{group}" if group else CURRENT_YEAR


def own_area(names: Names, name: str) -> Area | None:
    """Copying a sheet gives the copy names that are its alone. Ours are those of the whole workbook."""
    area = names.resolve(name) if names.is_global(name) else None
    return area if isinstance(area, Area) else None


def is_present(names: Names, design: Design, sheet: str) -> bool:
    """Under its own name or another."""
    return bool(names.spelt(sheet)) or any(own_area(names, table.name) for table in design.sheets[sheet])


def require_original(names: Names, table: Table) -> None:
    """Once the names of a deleted sheet are cleared away, only those of its copy are left."""
    area = names.resolve(table.name)
    if isinstance(area, Area) and not names.is_global(table.name) and area.sheet != names.spelt(table.sheet):
        raise refuse(area, f"the name {table.name} is this sheet's alone, as on a copy. Define it for the workbook")


def results_sheets(names: Names, design: Design) -> dict[str, str | None]:
    """What each Results sheet is called now. Where its name is lost, or was never made, the tab decides."""
    areas = {sheet: own_area(names, anchor(group)) for sheet, group in design.results.items()}
    named = {sheet: area.sheet for sheet, area in areas.items() if area}
    tabs = {sheet: tab for sheet in design.results if (tab := names.spelt(sheet)) not in named.values()}
    return {sheet: named.get(sheet) or tabs.get(sheet) for sheet in design.results}


def headings(names: Names, sheet: str, group: str, texts: Sequence[tuple[Position, str]]) -> tuple[int, int, int]:
    """The row of STATISTIC and LATEST, and their columns. Of a table and its copies, ours holds the anchor."""
    found = []
    for (row, latest), text in texts:
        if text == "latest":
            left = [at[1] for at, other in texts if other == "statistic" and at[0] == row and at[1] < latest]
            found += [(row, first, latest) for first in left[-1:]]
    if not found:
        message = f"the headings STATISTIC and LATEST are missing from {quote_sheet(sheet)}. Restore them"
        raise refuse(Area(sheet, 2, 1, 2, 2), message)
    if (area := own_area(names, anchor(group))) and area.sheet == sheet:
        found = [one for one in found if one[0] <= area.top and one[1] <= area.left <= one[2]][-1:] or found
    return found[0]


def look_alikes(document: Document, design: Design, sheet: str) -> list[str]:
    """The sheets with the title of a Results sheet that is lost. Each is that sheet renamed, or a copy of it."""
    title, usual = f"{design.title}: {sheet}", {name.lower() for name in design.sheets}
    others = (name for name in document.sheet_names() if name.lower() not in usual)
    return [name for name in others if title in document.values(name).values()]


def lost_results(document: Document, design: Design, sheet: str) -> Problem:
    found = look_alikes(document, design, sheet)
    remedy = f"call it {quote_sheet(sheet)} again, or give its cell STATISTIC the name {anchor(design.results[sheet])}"
    if found:
        return Problem(found[0], f"this sheet is not updated. If it is meant to be, {remedy}")
    return Problem(sheet, f"this sheet is missing, so it is not updated. If you have renamed it, {remedy}")


def impostors(
    names: Names, design: Design, places: Mapping[str, Place], results: Mapping[str, str | None]
) -> Iterator[Problem]:
    """A copy that has taken the name of our sheet looks like the one that is kept up to date."""
    homes = {sheet: {now} for sheet, now in results.items() if now}
    for name, place in places.items():
        homes.setdefault(design.outputs[name].sheet, set()).add(place.sheet)
    used = set().union(*homes.values())
    for sheet, now in homes.items():
        if (tab := names.spelt(sheet)) and tab not in used:
            yield Problem(tab, f"this sheet is not updated: its results go to {quote_sheet(min(now))}")
