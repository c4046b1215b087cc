"""Works a real LibreOffice as a user would. Run by the Python that has `uno`, and driven by office.py.

Each line of standard input is a JSON list: a method of Desktop and its arguments. Each gets one line back.
"""

import json
import sys
import time
import traceback

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

ALWAYS_RUN_MACROS = 4


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Desktop:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(1200):
            try:
                self.context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.1)
        self.desktop = self.service("com.sun.star.frame.Desktop")
        self.book = None

    def service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(name, self.context)

    def open(self, url):
        if self.book:
            self.book.close(True)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, options(MacroExecutionMode=ALWAYS_RUN_MACROS))
        self.view = self.book.CurrentController
        self.view.setFormDesignMode(False)

    def cells(self, sheet, address):
        return self.book.Sheets.getByName(sheet).getCellRangeByName(address)

    def read(self, sheet, address):
        return self.cells(sheet, address).getDataArray()

    def shown(self, sheet, address):
        return self.cells(sheet, address).String

    def type(self, sheet, address, value):
        cell = self.cells(sheet, address)
        cell.setFormula(value) if isinstance(value, str) else cell.setValue(value)

    def insert_row(self, sheet, row):
        self.book.Sheets.getByName(sheet).Rows.insertByIndex(row - 1, 1)

    def add_sheet(self, name):
        self.book.Sheets.insertNewByName(name, self.book.Sheets.Count)

    def remove_sheet(self, name):
        self.book.Sheets.removeByName(name)

    def protect(self, sheet, on):
        found = self.book.Sheets.getByName(sheet)
        found.protect("") if on else found.unprotect("")

    def go_to(self, sheet):
        self.view.setActiveSheet(self.book.Sheets.getByName(sheet))

    def active_sheet(self):
        return self.view.ActiveSheet.Name

    def selection(self):
        return self.view.Selection.AbsoluteName

    def buttons(self):
        shapes = (shape for shape in self.view.ActiveSheet.DrawPage if shape.ShapeType.endswith("ControlShape"))
        return {shape.Control.Label: shape.Control for shape in shapes}

    def captions(self):
        return list(self.buttons())

    def press(self, caption):
        self.view.getControl(self.buttons()[caption]).AccessibleContext.doAccessibleAction(0)

    def jump(self, caption):
        before = self.active_sheet()
        self.press(caption)
        while self.active_sheet() == before:
            time.sleep(0.02)
        return self.active_sheet()

    def click(self, caption, stop_at=""):
        """The Status cell once the macro has ended, and the seconds that it took."""
        status = self.book.NamedRanges.getByName("Status").ReferredCells.getCellByPosition(0, 0)
        status.String = ""
        start = time.perf_counter()
        self.press(caption)
        if stop_at:
            self.stop(stop_at)
        while status.String in ("", "Working...") or self.book.hasControllersLocked():
            time.sleep(0.02)
        self.service("com.sun.star.awt.Toolkit").processEventsToIdle()
        return status.String, time.perf_counter() - start

    def stop(self, text):
        """Press Stop once the box of progress shows this text."""
        toolkit = self.service("com.sun.star.awt.Toolkit")
        while True:
            time.sleep(0.05)
            for window in map(toolkit.getTopWindow, range(toolkit.TopWindowCount)):
                parts = [part.AccessibleContext for part in getattr(window, "Windows", ())]
                named = {part.AccessibleName: part for part in parts if part}
                if "Stop" in named and any(text in name for name in named):
                    assert not self.view.Frame.ContainerWindow.isEnabled()
                    named["Stop"].doAccessibleAction(0)
                    return

    def report(self, sheet, address):
        """Of the workbook that a click opened, which is then closed: its sheets, charts and some cells."""
        while not (others := [each for each in self.desktop.Components if each != self.book and each.isModified()]):
            time.sleep(0.1)
        (new,) = others
        self.service("com.sun.star.awt.Toolkit").processEventsToIdle()
        found = {
            "active": new.CurrentController.ActiveSheet.Name,
            "url": new.URL,
            "charts": {each.Name: each.Charts.Count for each in new.Sheets},
            "cells": new.Sheets.getByName(sheet).getCellRangeByName(address).getDataArray(),
        }
        new.close(True)
        return found

    def follow(self, sheet, address):
        """Go where a cell's link leads."""
        (link,) = self.cells(sheet, address).TextFields
        helper = self.service("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(self.view.Frame, ".uno:JumpToMark", "", 0, options(Bookmark=link.URL.lstrip("#")))
        return self.active_sheet()

    def rename_sheet(self, old, new):
        self.book.Sheets.getByName(old).Name = new

    def window(self, width, height):
        self.view.Frame.ContainerWindow.setPosSize(0, 0, width, height, 15)


if __name__ == "__main__":
    desktop = Desktop(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(desktop, method)(*arguments)}
        except Exception:
            reply = {"error": traceback.format_exc()}
        print(json.dumps(reply), flush=True)
