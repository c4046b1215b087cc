"""Editing and recalculating workbooks in a real LibreOffice. Run as a script by the Python that has UNO."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

SYSTEM_PYTHON = "/usr/bin/python3"


def in_office(soffice, steps):
    """`steps` gives the edits for each file, which is then recalculated from scratch and saved as a copy.

    An edit is (sheet, "rows" or "columns" or "delete", first, count), (sheet, address, what is typed), or one of
    `_rearrange`.
    """
    import pytest

    if not Path(SYSTEM_PYTHON).exists() or subprocess.run([SYSTEM_PYTHON, "-c", "import uno"], check=False).returncode:
        pytest.skip("LibreOffice's Python bridge is not installed")
    copies = [path.with_name(f"{path.stem} recalculated.xlsx") for path in steps]
    jobs = [(path.as_uri(), copy.as_uri(), steps[path]) for path, copy in zip(steps, copies, strict=True)]
    pipe = f"pipe,name=assa-xl-edits-{os.getpid()};urp;"
    office = subprocess.Popen([*soffice.command, f"--accept={pipe}"], start_new_session=True)
    try:
        subprocess.run([SYSTEM_PYTHON, "-I", __file__, pipe], input=json.dumps(jobs).encode(), check=True, timeout=240)
        office.wait(60)
    finally:
        if office.poll() is None:
            os.killpg(office.pid, signal.SIGKILL)
            office.wait()
    return copies


def _desktop(pipe):
    import uno
    from com.sun.star.connection import NoConnectException

    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    while True:
        try:
            context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        except NoConnectException:
            time.sleep(0.1)


def _edit(sheets, name, action, *details):
    if not sheets.hasByName(name):
        sheets.insertNewByName(name, sheets.Count)
    sheet = sheets.getByName(name)
    lines = {
        "rows": sheet.Rows.insertByIndex,
        "columns": sheet.Columns.insertByIndex,
        "delete": sheet.Rows.removeByIndex,
    }
    if action in lines:
        lines[action](details[0] - 1, details[1])
    elif action.islower():
        _rearrange(sheets, sheet, action, *details)
    else:
        sheet.getCellRangeByName(action).Formula = re.sub(r"('[^']+'|\w+)!", r"$\1.", str(details[0]))


def _range(sheet, top, left, bottom, right):
    return sheet.getCellRangeByPosition(left - 1, top - 1, right - 1, bottom - 1)


def _rearrange(sheets, sheet, *edit):
    """`edges` are the top, left, bottom and right of a range."""
    import uno
    from com.sun.star.beans import PropertyValue
    from com.sun.star.sheet.CellFlags import FORMULA
    from com.sun.star.table import TableSortField

    match edit:
        case "rename", name:
            sheet.Name = name
        case "copy sheet", name:
            sheets.copyByName(sheet.Name, name, sheets.Count)
        case "hide", row, column:
            (sheet.Rows if row else sheet.Columns).getByIndex((row or column) - 1).IsVisible = False
        case "move", edges, target, top, left:
            corner = sheets.getByName(target).getCellByPosition(left - 1, top - 1)
            sheet.moveRange(corner.CellAddress, _range(sheet, *edges).RangeAddress)
        case "copy values", edges, target, top, left:
            rows = _range(sheet, *edges).DataArray
            _range(sheets.getByName(target), top, left, top + len(rows) - 1, left + len(rows[0]) - 1).DataArray = rows
        case "paste values", edges:
            for cells in list(_range(sheet, *edges).queryContentCells(FORMULA)):
                cells.DataArray = cells.DataArray
        case "sort", (top, left, bottom, right), ranks:
            # By a column of ranks, since programs differ in how they order text.
            sheet.Columns.insertByIndex(right, 1)
            _range(sheet, top, right + 1, bottom, right + 1).DataArray = [[rank] for rank in ranks]
            field = TableSortField()
            field.Field, field.IsAscending = right + 1 - left, True
            by = uno.Any("[]com.sun.star.table.TableSortField", (field,))
            options = PropertyValue(Name="SortFields", Value=by), PropertyValue(Name="ContainsHeader", Value=False)
            _range(sheet, top, left, bottom, right + 1).sort(options)
            sheet.Columns.removeByIndex(right, 1)
        case _:
            raise ValueError(edit)


def _main(pipe):
    desktop = _desktop(pipe)
    from com.sun.star.beans import PropertyValue

    for source, target, edits in json.load(sys.stdin):
        document = desktop.loadComponentFromURL(source, "_blank", 0, (PropertyValue(Name="Hidden", Value=True),))
        for edit in edits:
            _edit(document.Sheets, *edit)
        document.calculateAll()
        document.storeToURL(target, (PropertyValue(Name="FilterName", Value="Calc MS Excel 2007 XML"),))
        document.close(True)
    desktop.terminate()


if __name__ == "__main__":
    _main(sys.argv[1])
