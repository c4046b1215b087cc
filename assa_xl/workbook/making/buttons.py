"""The panels in G:J of the Assumptions sheets: buttons in an .xlsm, links and a command in an .xlsx."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from itertools import chain
from typing import Any, NamedTuple

from assa_xl.cells import Area, quote_sheet
from assa_xl.sheets import scenarios
from assa_xl.sheets.design import Design
from assa_xl.sheets.titles import group_label, with_group
from assa_xl.workbook.making.contents import GROUP_BUTTONS
from assa_xl.workbook.making.contents import SHEET as CONTENTS
from assa_xl.workbook.making.page import Page, Role
from assa_xl.workbook.making.pages import BUTTON_COLUMNS
from assa_xl.workbook.making.sizes import column_widths, row_heights
from assa_xl.workbook.making.styles import Styles
from assa_xl.workbook.making.vba import literal, vba_project

_G, _J = BUTTON_COLUMNS
_STATUS_TOP, _STATUS_BOTTOM, _BELOW_STATUS = 15, 22, 24  # rows
_MARGIN = 2  # pixels
_ROW = 15.75  # points; not the default, which LibreOffice would refit, leaving the buttons behind
_READY = "Ready. If the buttons do nothing, enable macros."
_NO_BUTTONS = (
    "This workbook has no buttons. To project it, save it, close it and run the command\n"
    'assa-xl run "its name.xlsx"\n'
    "For a workbook with buttons, give assa-xl new a name that ends in .xlsm."
)


class Button(NamedTuple):
    """`statement` is its VBA. `width` is in columns, and `height` in rows."""

    caption: str
    statement: str
    row: int
    column: int
    width: int = 2
    height: int = 2
    known_as: str = ""  # names the macro, where others have the same caption

    @property
    def macro(self) -> str:
        """The prefix keeps it from being a VBA word or a cell's address."""
        return "Press_" + "_".join(re.findall("[A-Za-z0-9]+", self.known_as or self.caption))


def launch(action: str) -> str:
    """`action` is a key of `buttons.actions.ACTIONS`."""
    return f"Launch {literal(action)}"


PROJECTING = (
    Button("Project One Year", launch("project-1"), 4, _G, 1),
    Button("Project 5 Years", launch("project-5"), 4, _G + 1, 1),
    Button("Project 10 Years", launch("project-10"), 4, _G + 2, 1),
    Button("Project 40 Years", launch("project-40"), 4, _G + 3, 1),
    Button("To current date", launch("to-today"), 6, _G),
    Button("Reset Projection to Zero", launch("reset"), 6, _G + 2),
    Button("To specific year", launch("to-target"), 8, _G),
    Button("Store Population", launch("store"), 11, _G),
    Button("Reset Projection from Store", launch("restore"), 11, _G + 2),
)
STUDYING = {name: f"Study {literal(name.lower())}" for name in ("Calibrate", "Intervals", "Compare")}
_RETURN = Button("Return", "ShowButtons", 1, 1)


def _grid(statements: Mapping[str, str], top: int) -> list[Button]:
    """Two to a row, from their captions."""
    return [Button(*each, top + k // 2, _G + 2 * (k % 2), height=1) for k, each in enumerate(statements.items())]


def _group_switches(labels: Sequence[str]) -> dict[str, str]:
    every = literal(",".join(labels))
    each = {f"Show {label}": f"ShowGroup {literal(label)}" for label in labels}
    return each | {"Show all": f"ShowGroups {every}, True", "Hide all": f"ShowGroups {every}, False"}


def _contents_switches(labels: Sequence[str]) -> Iterator[Button]:
    """These stay on the sheet."""
    (row, left), every = GROUP_BUTTONS, literal(",".join(labels))
    for column, (caption, shown) in enumerate({"Show all": True, "Hide all": False}.items(), left):
        yield Button(caption, f"SetGroups {every}, {shown}", row, column, 1, 1, f"{caption} here")


class _Panels:
    """Gathers the buttons of each sheet. Without macros, a jump to a sheet is a link."""

    def __init__(self, workbook: Any, styles: Styles, macros: bool) -> None:
        self.sheet, self.styles, self.macros = workbook.get_worksheet_by_name, styles, macros
        self.buttons: dict[str, list[Button]] = defaultdict(list)

    def heading(self, sheet: str, row: int, text: str) -> None:
        self.sheet(sheet).write_string(row - 1, _G - 1, text, self.styles(Role.HEADING, "General"))

    def section(self, sheet: str, row: int, heading: str, statements: Mapping[str, str]) -> int:
        """The row at which another may start."""
        self.heading(sheet, row, heading)
        self.buttons[sheet] += _grid(statements, row + 1)
        return self.buttons[sheet][-1].row + 2

    def jumps(self, sheet: str, row: int, heading: str, targets: Mapping[str, str]) -> int:
        """`targets` are sheets, by caption."""
        if not targets:
            return row
        below = self.section(sheet, row, heading, {text: f"ShowSheet {literal(to)}" for text, to in targets.items()})
        for jump in () if self.macros else self.buttons[sheet][-len(targets) :]:
            self.link(sheet, jump, targets[jump.caption])
        return below

    def link(self, sheet: str, button: Button, to: str) -> None:
        address = f"internal:{quote_sheet(to)}!A1"
        self.sheet(sheet).write_url(button.row - 1, button.column - 1, address, string=button.caption)


def add_panels(
    workbook: Any, design: Design, pages: Mapping[str, Page], charts: Sequence[str], styles: Styles, macros: bool
) -> None:
    """Call it once the workbook has all its sheets. A group's charts are reached from its own Assumptions sheet."""
    panels, front = _Panels(workbook, styles, macros), design.inputs["TargetYear"].sheet
    homes = {group: with_group("Assumptions", group) for group in design.groups if group}
    _add_status(workbook, panels, front)
    panels.buttons[front] += PROJECTING
    row, labels = _BELOW_STATUS, [*map(group_label, homes)]
    if macros:
        row = panels.section(front, row, "Studies (Calibrate and Intervals can take minutes)", STUDYING)
        panels.buttons[scenarios.SHEET].append(Button("Compare", STUDYING["Compare"], 3, 2, 1))
    row = panels.jumps(front, row, "Sheets", {name: name for name in (CONTENTS, scenarios.SHEET) if name in pages})
    if homes and macros:
        panels.buttons[CONTENTS] += _contents_switches(labels)
        row = panels.section(front, row, "Population groups", _group_switches(labels))
    else:
        row = panels.jumps(front, row, "Population groups", dict(zip(labels, homes.values(), strict=True)))
    panels.jumps(front, row, "Charts", {chart: chart for chart in charts if not design.group_of(chart)})
    for group, home in homes.items():
        row = panels.jumps(home, 3, "Sheets", {front: front, (results := with_group("Results", group)): results})
        panels.jumps(home, row, "Charts", {chart: chart for chart in charts if design.group_of(chart) == group})
    if not macros:
        for chart in charts:
            panels.link(chart, _RETURN, homes.get(design.group_of(chart), front))
        return
    for name, buttons in panels.buttons.items():
        _add_buttons(panels.sheet(name), pages[name], buttons)
    returns = {chart: _return_to(homes.get(design.group_of(chart))) for chart in charts}
    for chart, button in returns.items():
        insert_button(panels.sheet(chart), button, 84, 30)
    _add_macros(workbook, [*chain(*panels.buttons.values()), *returns.values(), _RETURN])
    for sheet in workbook.worksheets():
        if design.group_of(sheet.name):
            sheet.hide()


def _return_to(home: str | None) -> Button:
    return _RETURN._replace(statement=f"ShowSheet {literal(home)}", known_as=home) if home else _RETURN


def _add_status(workbook: Any, panels: _Panels, front: str) -> None:
    panels.heading(front, 3, "Projection")
    box = {"text_wrap": True, "valign": "top", "border": 1, "border_color": "#A6A6A6", "locked": False}
    top, bottom, text = (_STATUS_TOP, _STATUS_BOTTOM, _READY) if panels.macros else (11, 16, _NO_BUTTONS)
    panels.sheet(front).merge_range(top - 1, _G - 1, bottom - 1, _J - 1, text, workbook.add_format(box))
    if panels.macros:
        panels.heading(front, top - 1, "Status")
        workbook.define_name("Status", "=" + Area(front, top, _G, top, _G).address("$"))


def _add_buttons(sheet: Any, page: Page, buttons: list[Button]) -> None:
    widths = column_widths(page)
    heights = row_heights(page, widths)
    for row in range(1, max(button.row + button.height for button in buttons)):
        sheet.set_row(row - 1, heights.setdefault(row, _ROW))
    for button in buttons:
        width = sum(7 * widths[button.column + k] + 5 for k in range(button.width))
        height = sum(heights[button.row + k] for k in range(button.height)) * 4 / 3
        insert_button(sheet, button, width, height)


def _add_macros(workbook: Any, buttons: list[Button]) -> None:
    statements = {button.macro: button.statement for button in buttons}
    if any(statements[button.macro] != button.statement for button in buttons):
        raise ValueError("two buttons have the same macro")
    workbook.add_vba_project(BytesIO(vba_project(statements, len(workbook.worksheets()))), is_stream=True)


def insert_button(sheet: Any, button: Button, width: float, height: float) -> None:
    size = {"width": int(width) - 2 * _MARGIN, "height": int(height) - _MARGIN, "x_offset": _MARGIN, "y_offset": 1}
    options = {"macro": button.macro, "caption": button.caption, "description": button.caption, **size}
    sheet.insert_button(button.row - 1, button.column - 1, options)
