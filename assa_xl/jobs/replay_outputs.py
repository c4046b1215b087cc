"""The files that a replay writes. Each is checked before the work, and replaces only an earlier one of its kind."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from assa_xl.errors import refuse
from assa_xl.excel.xlsx import Write, check_writable, same_file, write_together
from assa_xl.legacy.replay.results import ResultLine
from assa_xl.legacy.replay.saving import is_replay

if TYPE_CHECKING:
    from assa_xl.jobs.files import FilePath

_REMEDY = "Choose another name, or delete it first."


class Outputs:
    def __init__(self, original: Path, output: "FilePath | None", csv: "FilePath | None") -> None:
        self._original = original
        self.book, self.csv = None if output is None else Path(output), None if csv in (None, "-") else Path(csv or "")
        self._check()

    def _check(self) -> None:
        for path in filter(None, (self.book, self.csv)):
            if same_file(path, self._original):
                raise refuse(path, "this is the original, which is never changed. Choose another name.")
            check_writable(path)
        if book := self.book:
            if book.suffix.lower() not in (".xlsx", ".xlsm"):
                raise refuse(book, "the name must end in .xlsm, or in .xlsx for a workbook without macros.")
            if _has_content(book) and not is_replay(book):
                raise refuse(book, f"the file already exists, and is not as an earlier replay left it. {_REMEDY}")
        if csv := self.csv:
            from assa_xl.export import COLUMNS, passes_for_workbook

            if passes_for_workbook(csv) or (self.book and same_file(csv, self.book)):
                raise refuse("--csv", f"the export would write over {csv}, or pass for a workbook. Use a .csv name")
            if _has_content(csv) and _first_line(csv) != ",".join(COLUMNS).encode():
                raise refuse(csv, f"the file already exists, and is not an earlier export. {_REMEDY}")

    def write(self, workbook: bytes, export: str) -> list[Path]:
        """Both files or neither."""
        self._check()
        files = (self.csv, export.encode()), (self.book, workbook)
        write_together([Write(path, data) for path, data in files if path])
        return [path for path in (self.book, self.csv) if path]


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _first_line(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.readline(200).strip()
    except OSError:
        return b""


def export_rows(lines: Iterable[ResultLine]) -> Iterator[tuple[Any, ...]]:
    from assa_xl.export import USER_PREFIX, as_text

    for line in lines:
        _, indicator, sex, ages = line.statistic or ("", USER_PREFIX + line.label, "both", "all")
        for year, value in line.values.items():
            number = float(value) if isinstance(value, float | bool) else None
            yield indicator, as_text(line.group), sex, ages, year, number
