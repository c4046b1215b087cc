"""Every sheet of a design, in order."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress

from assa_xl.cells import Position
from assa_xl.errors import InputError
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.scenarios import built_in, scenario_for
from assa_xl.sheets import scenarios
from assa_xl.sheets.design import Design
from assa_xl.sheets.tables import Table
from assa_xl.sheets.titles import FRONT, title_of
from assa_xl.workbook.making.notice import colour_key
from assa_xl.workbook.making.page import Entry, Page, Role
from assa_xl.workbook.making.results import lay_out_results
from assa_xl.workbook.making.tables import has_header, lay_out

BUTTON_COLUMNS = (7, 10)  # G:J of an Assumptions sheet hold the buttons and the target year
_REMARKS_ROW, _REMARK_WIDTH = 20, 80
_HELP_ROW = 6


def pages(inputs: InputSet, sources: Mapping[str, str]) -> Iterator[Page]:
    return (page_of(name, tables, inputs, sources) for name, tables in inputs.design.sheets.items())


def page_of(name: str, tables: Sequence[Table], inputs: InputSet, sources: Mapping[str, str]) -> Page:
    design = inputs.design
    # LibreOffice paginates anew for each print title, and with those of several groups takes minutes to open a file.
    page = Page(name, print_titles=len(design.groups) == 1)
    front = name.startswith("Assumptions")
    title = f"{design.title}: {title_of(name)}" if front or name in design.results else title_of(name)
    page.put(1, 1, Entry(Role.TITLE, title))
    for table in tables:
        lay_out(page, table, inputs, sources)
    if name in design.results:
        lay_out_results(page, design, design.results[name])
    elif front:
        page.frozen, page.widths = (2, 0), {BUTTON_COLUMNS: 13}
        colour_key(page)
        page.put(2, BUTTON_COLUMNS[0], Entry(Role.HEADING))  # for ModelRemark
        if name == FRONT:
            _remarks(page, design.remarks)
    elif name == scenarios.SHEET:
        _explain_scenarios(page, design)
    else:
        page.frozen = _frozen(page, tables)
    return page


def _explain_scenarios(page: Page, design: Design) -> None:
    """Between the settings and the table; and beside the table, the built-in scenarios that suit the model."""
    for row, line in enumerate(scenarios.HELP, _HELP_ROW):
        page.put(row, 2, Entry(Role.REMARK, line))
    place = design.tables[scenarios.LINES].place
    row, column = place.rows[0], place.columns[-1] + 2
    for name in built_in(design.model):
        with suppress(InputError):
            description = scenario_for(design, name).description
            page.cells[place.rows[0] - 2, column] = Entry(Role.HEADING, "Built-in scenarios")
            page.put(row, column, Entry(Role.ROW_LABEL, name))
            for line in textwrap.wrap(description, _REMARK_WIDTH) or [""]:
                page.put(row, column + 1, Entry(Role.REMARK, line))
                row += 1
    page.widths |= {(2, 2): 24, (column + 1, column + 1): _REMARK_WIDTH - 10}


def _remarks(page: Page, paragraphs: Sequence[str]) -> None:
    """Line by line, to the left of the buttons."""
    lines = [line for text in paragraphs for line in (*textwrap.wrap(text, _REMARK_WIDTH), "")]
    page.put(_REMARKS_ROW, 2, Entry(Role.HEADING, "About the groups"))
    for row, line in enumerate(lines, _REMARKS_ROW + 1):
        if line:
            page.put(row, 2, Entry(Role.REMARK, line))
    page.widths[2, 2] = 34


def _frozen(page: Page, tables: Sequence[Table]) -> Position:
    """Labels stay in view only if they are right for every table that scrolls past them."""
    header = min((table.place.rows[0] - 1 for table in tables if has_header(table)), default=1)

    def agree(role: Role, kept: Callable[[int, int], Position]) -> bool:
        labels = [(entry, page.cells.get(kept(*at))) for at, entry in page.cells.items() if entry.role is role]
        return all(other is not None and other.value == entry.value for entry, other in labels)

    rows = agree(Role.COLUMN_LABEL, lambda _, column: (header, column))
    columns = agree(Role.ROW_LABEL, lambda row, _: (row, 1))
    return header if rows else 1, int(columns)
