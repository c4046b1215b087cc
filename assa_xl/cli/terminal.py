"""What the commands print. Results go to standard output, and everything else to standard error."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from assa_xl.errors import Problem

_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # the second is Windows's word for it
MOST_LISTED = 100  # problems of one refusal


class _Stream:
    """Never raises, so that a closed pipe stops no save and changes no verdict. `fault` is any other failure."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str | bytes) -> int:
        self._attempt((self._stream if isinstance(text, str) else self._stream.buffer).write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., object], *arguments: object) -> None:
        try:
            action(*arguments)
        except OSError as error:
            if error.errno not in _READER_LEFT:
                self.fault = error
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # Python flushes once more as it ends
                os.dup2(nowhere.fileno(), self._stream.fileno())


def prepared_streams() -> tuple[Any, Any]:
    """Standard output and error. A Windows console or pipe may lack a character that a workbook holds."""
    out, err = (stream or io.TextIOWrapper(io.BytesIO()) for stream in (sys.stdout, sys.stderr))
    for stream in (out, err):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    return _Stream(out), _Stream(err)


def printable(text: object) -> str:
    """A cell's text must not move the cursor or pass for another line."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(text))


def say(text: object) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def report_problems(problems: Sequence[Problem]) -> None:
    for problem in problems[:MOST_LISTED]:
        say(problem)
    if len(problems) > MOST_LISTED:
        say(f"and {len(problems) - MOST_LISTED:,} more, the last at {problems[-1].where}")
    if len(problems) > 1:
        say(f"{len(problems):,} problems. Nothing was changed.")


def report_notices(notices: Iterable[Problem]) -> None:
    for notice in dict.fromkeys(notices):
        say(f"Note: {notice}")


def print_table(rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """The first `left` columns are text, and the rest numbers."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        aligned = (cell.ljust(widths[k]) if k < left else cell.rjust(widths[k]) for k, cell in enumerate(row))
        print("  ".join(aligned).rstrip())


def formatted(value: float, number_format: str) -> str:
    """As a cell with that format shows it."""
    decimals = len(number_format.partition(".")[2].rstrip("%"))
    return f"{value:.{decimals}%}" if "%" in number_format else f"{value:,.{decimals}f}"


def csv_file(option: str | None) -> str | None:
    """The file that --csv names, if it is one."""
    return None if option == "-" else option


def finish(saved: Iterable[object], option: str | None = None, export: Callable[[], str] = str) -> bool:
    """Say what was saved. Returns whether standard output is still free, which it is not after `--csv -`."""
    for each in saved:
        say(each)
    if option == "-":
        out: Any = sys.stdout  # a _Stream, which takes bytes too
        out.flush()
        out.write(export().encode())
    return option != "-"
