"""One call of a function of formulon's, a spreadsheet engine compiled to WebAssembly.

It sees nothing but the values of the arguments, which are put on a sheet each of a scratch workbook. As formulon ships,
it is compiled afresh by every process, which takes seconds, and nothing can stop a call. So it is started here with
wasmtime's cache and with limits, by way of names that are private to the one version that we pin.
"""

from contextlib import suppress
from functools import cache
from itertools import product
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import formulon
import wasmtime
from formulon import _c

from assa_xl.cells import CellError, Position, Value, column_letters
from assa_xl.excel.calc.limits import LIBRARY_CELLS, Unsupported
from assa_xl.excel.calc.values import Table

_FUEL = 5_000_000_000  # WebAssembly instructions in one call: a few seconds
_MEMORY = 512 * 2**20
_FUEL_IN_A_STEP = 2_000
_ERRORS = {0: "#NULL!", 1: "#DIV/0!", 2: "#VALUE!", 3: "#REF!", 4: "#NAME?", 5: "#NUM!", 6: "#N/A", 9: "#CALC!"}
_CODES = {CellError(text): code for code, text in _ERRORS.items()}


def _engine() -> wasmtime.Engine:
    config = wasmtime.Config()
    config.consume_fuel = True
    with suppress(wasmtime.WasmtimeError):
        config.cache = True
    return wasmtime.Engine(config)


def _store(engine: wasmtime.Engine) -> wasmtime.Store:
    store = wasmtime.Store(engine)
    store.set_limits(memory_size=_MEMORY)
    store.set_fuel(_FUEL)
    return store


class _Book(formulon.Workbook):
    def _stash_formula_array(self, *arguments: Any) -> tuple[int, int]:
        """The size of a result is known here, before its cells are fetched one by one."""
        height, width = super()._stash_formula_array(*arguments)  # type: ignore[misc]
        _check(height * width)
        return height, width

    def __del__(self) -> None:
        """The engine that it lived in may have been replaced."""


class _Scratch:
    def __init__(self) -> None:
        with patch.object(_c, "wasmtime", SimpleNamespace(**vars(wasmtime) | {"Engine": _engine, "Store": _store})):
            _c.LIB._ensure()
        self.store: Any = _c.LIB._store
        self.book: Any = _Book.create_default()
        self.date1904 = False
        self._held: list[dict[Position, Value]] = []

    def place(self, index: int, table: Table) -> tuple[str, int]:
        """The address of the table, and how many cells had to be written: few, if it is much as it was."""
        while len(self._held) <= index:
            self.book.add_sheet(f"Given{len(self._held)}")
            self._held.append({})
        kept, items = (table.kept, table.items) if table.items[-1] is None else (table.shape, table.whole())
        cells = zip(product(range(kept[0]), range(kept[1])), items, strict=True)
        wanted: dict[Position, Value] = {at: value for at, value in cells if value is not None}
        held = self._held[index]
        _check(len(wanted))
        changes = dict.fromkeys(held.keys() - wanted.keys())
        changes |= {at: new for at, new in wanted.items() if type(old := held.get(at)) is not type(new) or old != new}
        for at, value in changes.items():
            self._put(index + 1, *at, value)
        self._held[index] = wanted
        corner = "" if table.shape == (1, 1) else f":{column_letters(table.shape[1])}{table.shape[0]}"
        return f"Given{index}!A1{corner}", len(changes)

    def _put(self, sheet: int, row: int, column: int, value: Value) -> None:
        if value is None:
            self.book.set_blank(sheet, row, column)
        elif isinstance(value, CellError):
            self.book.set_error(sheet, row, column, _CODES.get(value, 16))
        else:
            write = {str: self.book.set_text, bool: self.book.set_bool}.get(type(value), self.book.set_number)
            write(sheet, row, column, value)


_scratch = cache(_Scratch)


def _check(cells: int) -> None:
    if cells > LIBRARY_CELLS:
        raise Unsupported(f"works on {cells:,} cells in a function whose limit is {LIBRARY_CELLS:,}")


def _value(found: Any, function: str, is_given_name_error: bool) -> Value:
    """formulon's own #NAME? means that it does not know the function."""
    if found.error_code is None:
        return found.to_python()
    if found.error_code not in _ERRORS or (found.error_code == 4 and not is_given_name_error):
        raise Unsupported(f"gives {function} values for which it cannot be computed reliably")
    return CellError(_ERRORS[found.error_code])


def call(function: str, arguments: list[tuple[str, Table | None]], date1904: bool) -> tuple[Table, int]:
    """The result, and the steps that it took. In the text of an argument, `@` stands for the cells of its table."""
    scratch, texts, cells = _scratch(), [], 20
    try:
        scratch.store.set_fuel(_FUEL)
        if scratch.date1904 != date1904:
            scratch.book.set_date1904(date1904)
            scratch.date1904 = date1904
        for index, (form, table) in enumerate(arguments):
            address, written = scratch.place(index, table) if table else ("", 0)
            texts.append(form.replace("@", address))
            cells += written
        rows = scratch.book.evaluate_formula_array(0, 0, 0, f"={function}({','.join(texts)})")
        passed_on = any(table and CellError("#NAME?") in table.items for _, table in arguments)
        result = Table.of([[_value(found, function, passed_on) for found in row] for row in rows])
        return result, 100 * (cells + len(result.items)) + (_FUEL - scratch.store.get_fuel()) // _FUEL_IN_A_STEP
    except Unsupported:
        raise
    except BaseException as error:
        _discard()
        if isinstance(error, formulon.FormulonError | wasmtime.WasmtimeError | MemoryError | ValueError):
            raise Unsupported(f"gives {function} values that take too much time or memory, or are unfit") from None
        raise


def _discard() -> None:
    """A call that was cut short may leave the engine's memory in any state, so the next one starts another."""
    _scratch.cache_clear()
    vars(_c.LIB).update(vars(type(_c.LIB)()))
