"""A report in a workbook of its own. A button makes one, since it can write cells but cannot add sheets or charts."""

from copy import copy
from datetime import datetime

from assa_xl.cells import Block
from assa_xl.errors import Problem
from assa_xl.excel.calc.names import Names
from assa_xl.excel.xlsx import Package
from assa_xl.workbook.book import Book
from assa_xl.workbook.ours.sheets import own_area
from assa_xl.workbook.provinces.marks import REGION, model_title
from assa_xl.workbook.stamps import UP_TO_DATE
from assa_xl.workbook.state import SHEET, State

_LABEL = "The report"


class Apart:
    """`package` and `book` stand in for the model's file, so that the command's own code writes the report."""

    def __init__(self, model: Book) -> None:
        from assa_xl.workbook.making.extras import donor

        self.package = Package.from_bytes(donor(model.inputs, SHEET, ()), _LABEL)
        self.book = copy(model)
        self.book.document, self.book.state = self.package, State.read(self.package, _LABEL)
        self.book.state.put(REGION, model.state.get(REGION) or "")

    def finished(self, status: str, notes: list[Problem]) -> bytes:
        """With a first sheet of links and notes. The cell named `status` says when the report was made."""
        from assa_xl.workbook.making.extras import report_cover

        made = f"Made on {datetime.now():%Y-%m-%d at %H:%M}. This report does not follow later changes to the model."
        if area := own_area(Names(self.package), status):
            text = str(self.package.values(area.sheet).get(area[1:3], "")).removeprefix(UP_TO_DATE)
            self.package.write([Block(*area[:3], [[f"{text} {made}"]])])
        sheets = [sheet for sheet in self.package.sheet_names() if sheet != SHEET]
        remarks = [made, *(f"Note: {note}" for note in dict.fromkeys(notes))]
        title = f"{model_title(self.book)}: {sheets[0]}"
        report = Package.from_bytes(report_cover(self.book.inputs, title, remarks, sheets), _LABEL)
        report.add_sheets(self.package, sheets)
        return report.to_bytes()
