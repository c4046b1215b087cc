"""Runs a workbook's macros in LibreOffice. Run by the Python that has `uno`, and driven by ../office.py."""

import json
import re
import runpy
import sys
import traceback
from pathlib import Path

Desktop = runpy.run_path(str(Path(__file__).parents[3] / "buttons" / "desktop.py"))["Desktop"]
CALLER = """Function Outcome()
    On Error GoTo Failed
    {}
    Outcome = "done"
    Exit Function
Failed:
    Outcome = "line " & Erl & ", " & Error
End Function
"""


class Runner(Desktop):
    def run(self, macro):
        """With no window an error is silent, so the macro is called by a function that catches it."""
        libraries = self.book.BasicLibraries
        ((name, module),) = (
            (name, module)
            for name in libraries.ElementNames
            for module in libraries.getByName(name).ElementNames
            if re.search(rf"Sub {macro}\(", libraries.getByName(name).getByName(module))
        )
        library, caller = libraries.getByName(name), f"Calls{macro}"
        if not library.hasByName(caller):
            library.insertByName(caller, CALLER.format(f"{module}.{macro}"))
        address = f"vnd.sun.star.script:{name}.{caller}.Outcome?language=Basic&location=document"
        outcome = self.book.ScriptProvider.getScript(address).invoke((), (), ())[0]
        assert outcome == "done", f"{macro}: {outcome or 'LibreOffice could not compile it'}"

    def calculate(self):
        self.book.calculateAll()

    def is_automatic(self):
        return self.book.isAutomaticCalculationEnabled()

    def filled(self):
        """Sheet, row, column and value of each cell that shows something. An error is its text."""
        found = []
        for sheet in self.book.Sheets:
            name, used = sheet.Name, sheet.createCursor()
            used.gotoStartOfUsedArea(False)
            used.gotoEndOfUsedArea(True)
            corner = used.RangeAddress
            for row, values in enumerate(used.getDataArray(), corner.StartRow):
                for column, value in enumerate(values, corner.StartColumn):
                    if value != "":
                        shown = sheet.getCellByPosition(column, row).String if value is None else value
                        found.append((name, row + 1, column + 1, shown))
        return found


if __name__ == "__main__":
    runner = Runner(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(runner, method)(*arguments)}
        except Exception:
            reply = {"error": traceback.format_exc()}
        print(json.dumps(reply), flush=True)
