"""What every function's answer has: a table, notes, and a way to show itself."""

from collections.abc import Iterable
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from assa_xl.api.keywords import in_keywords
from assa_xl.errors import refuse
from assa_xl.excel.xlsx import write_atomically
from assa_xl.export import as_text, csv_text, passes_for_workbook

if TYPE_CHECKING:
    import pandas as pd


class Report:
    """A subclass gives `to_frame`, and may give a `_title` and a shorter `_summary` to display."""

    notes: tuple[str, ...] = ()

    def __init__(self, notes: Iterable[object] = ()) -> None:
        self.notes = tuple(dict.fromkeys(str(in_keywords(note)) for note in notes))

    def to_frame(self) -> "pd.DataFrame":
        raise NotImplementedError

    def to_csv(self, path: str | PathLike[str]) -> None:
        """The rows and columns of `to_frame`, as a file."""
        write_csv(path, self._csv_text())

    def _csv_text(self) -> str:
        frame = self.to_frame()
        rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
        return csv_text(([as_text(c) if isinstance(c, str) else c for c in row] for row in rows), list(frame))

    def _title(self) -> str:
        return ""

    def _summary(self) -> "pd.DataFrame":
        return self.to_frame()

    def _heading(self) -> str:
        return ": ".join(filter(None, (type(self).__name__, self._title())))

    def __repr__(self) -> str:
        return f"<{self._heading()}>"

    def _repr_html_(self) -> str:
        return html(self._heading(), self._summary(), self.notes)


def write_csv(path: str | PathLike[str], text: str) -> None:
    if passes_for_workbook(Path(path)):
        raise refuse(path, "the export would write over a workbook, or pass for one. Use a .csv name")
    write_atomically(Path(path), text.encode())


def html(heading: str, frame: "pd.DataFrame", notes: Iterable[str] = ()) -> str:
    """For a notebook. A user's text stays text."""
    table = "" if frame.empty else frame.to_html(index=False, max_rows=30, na_rep="", escape=True)
    return f"<p><b>{escape(heading)}</b></p>{table}" + "".join(f"<p>Note: {escape(note)}</p>" for note in notes)
