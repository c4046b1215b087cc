"""How each kind of cell looks: assumptions red, observations blue, calculated cells black."""

from typing import Any

from assa_xl.workbook.making.page import TEXT, Role

RED, BLUE, NAVY = "#FF0000", "#0000FF", "#1F3864"

_NUMBER = {"align": "right", "shrink": True}  # a number too long for its column shrinks, and never shows ####
_BOXED = {"border": 1, "border_color": "#D9D9D9"}
_LABEL = {"bold": True, "bg_color": "#DDE3EE", "text_wrap": True, "valign": "bottom"}

LOOKS: dict[Role, dict[str, Any]] = {
    Role.TITLE: {"bold": True, "font_size": 15, "font_color": NAVY},
    Role.HEADING: {"bold": True, "font_color": NAVY},
    Role.SECTION: {"bold": True, "font_color": NAVY, "bg_color": "#EEF1F7"},
    Role.COLUMN_LABEL: {**_LABEL, "align": "right"},
    Role.CORNER: {**_LABEL, "align": "left"},
    Role.ROW_LABEL: {"align": "left"},
    Role.REMARK: {"italic": True, "font_color": "#595959"},
    Role.PARAGRAPH: {"text_wrap": True, "valign": "top"},
    Role.ASSUMPTION: {**_NUMBER, **_BOXED, "font_color": RED, "bg_color": "#FFFBF0"},
    Role.OBSERVATION: {**_NUMBER, **_BOXED, "font_color": BLUE, "bg_color": "#F5F9FF"},
    Role.CALCULATED: _NUMBER,
    Role.TOTAL: {**_NUMBER, "bold": True, "top": 1},
    Role.LINK: {"font_color": "#0563C1", "underline": 1},
    Role.HOLE: {**_NUMBER, **_BOXED, "font_color": "#808080", "bg_color": "#EDEDED"},
}


class Styles:
    """One format for each role and number format that a workbook uses."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[Role, str], Any] = {}

    def __call__(self, role: Role, number_format: str) -> Any:
        if (found := self._formats.get((role, number_format))) is None:
            text = {"align": "left", "indent": 1} if number_format == TEXT else {}
            look = {**LOOKS[role], **text, "num_format": number_format}
            found = self._formats[role, number_format] = self._workbook.add_format(look)
        return found
