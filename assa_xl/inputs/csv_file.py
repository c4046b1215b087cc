"""The one reader for users' CSV files, however a spreadsheet or an editor saved them."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path

from assa_xl.errors import Problem, raise_any, refuse
from assa_xl.inputs.parsing import ambiguity, parse_number, quoted, readings, trim

MAX_BYTES = 50_000_000
MOST_PROBLEMS = 1_000
_LONGEST_LINE = 1_000_000
_HEADER_WITHIN = 100
_DELIMITERS = ",;\t|"
# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Row:
    """`line` counts from 1, as an editor does. `cells` holds trimmed text by column name."""

    line: int
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells[column]


@dataclass(frozen=True)
class Table:
    """The rows under a header. They are parsed afresh for each pass: held, they would take 30 times the file's size.

    `names` are the header's, trimmed and in lower case, and empty for a column that has none.
    """

    path: Path
    names: tuple[str, ...]
    header_line: int
    delimiter: str
    text: str = field(repr=False)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(filter(None, self.names))

    def rows(self, problems: list[Problem]) -> Iterator[Row]:
        """A row that does not fit the header joins the caller's `problems`. Too many of those end the reading."""
        for line, cells in islice(_records(self.path, self.text, self.header_line - 1, self.delimiter), 1, None):
            if len(problems) >= MOST_PROBLEMS:
                problems.append(Problem(_place(self.path, line), "after so many problems, the rest was not read"))
                return
            if fault := _misfit(self.names, cells, self.delimiter):
                problems.append(Problem(_place(self.path, line), fault))
            else:
                yield Row(line, {name: cell for name, cell in zip(self.names, cells, strict=False) if name})

    def where(self, row: Row | None = None, column: str | None = None) -> str:
        """The place of a row, or of the header, for a message."""
        place = _place(self.path, row.line if row else self.header_line)
        return place if column is None else f"{place}, column {column}"

    def number(self, row: Row, column: str) -> float:
        """A cell's number. `1,234` and `1.234` are read only if the file shows its decimal mark."""
        text = row[column]
        decimal = None
        if doubt := ambiguity(text):
            decimal = self._decimal_mark(column, text)
            if decimal is None:
                raise refuse(self.where(row, column), doubt)
        try:
            return parse_number(text, decimal=decimal)
        except ValueError as error:
            raise refuse(self.where(row, column), str(error)) from None

    def _decimal_mark(self, column: str, text: str) -> str | None:
        """The column's own numbers decide, then the other columns', then a comma as the delimiter."""
        marks = self._marks_shown.get(column) or set().union(*self._marks_shown.values())
        if not marks and self.delimiter == "," and "." in text:
            return "."
        return next(iter(marks)) if len(marks) == 1 else None

    @cached_property
    def _marks_shown(self) -> dict[str, set[str]]:
        """Marks proved by cells that read only one way. A column that is mostly words proves nothing."""
        marks = lru_cache(maxsize=4096)(lambda text: tuple(readings(text)))
        shown: dict[str, set[str]] = {column: set() for column in self.columns}
        lead_of_numbers: Counter[str] = Counter()
        for row in self.rows([]):
            for column, text in row.cells.items():
                if text:
                    lead_of_numbers[column] += 1 if (found := marks(text)) else -1
                    shown[column].update(found if len(found) == 1 else ())
        return {column: own for column, own in shown.items() if lead_of_numbers[column] > 0}


def read_csv(path: Path, required: Sequence[str]) -> Table:
    """The table whose header names the `required` columns. Lines above that header are titles."""
    text = decode_text(path, read_bytes(path))
    opening = list(islice(_lines(path, text), _HEADER_WITHIN + 10))
    start, delimiter = _find_header(path, opening, [_name(name) for name in required])
    (header_line, header), *first = islice(_records(path, text, start, delimiter), 2)
    names = [_name(cell) for cell in header]
    while not names[-1]:
        names.pop()
    problems = [
        Problem(_place(path, header_line), f"the header names column {quoted(name)} {count} times")
        for name, count in Counter(names).items()
        if name and count > 1
    ]
    if not first:
        problems.append(Problem(str(path), "there are no rows under the header"))
    raise_any(problems)
    return Table(path, tuple(names), header_line, delimiter, text)


def _place(path: Path, line: int) -> str:
    return f"{path}, line {line}"


def _name(cell: str) -> str:
    return " ".join(trim(cell).lower().split())


def read_bytes(path: Path, kind: str = "CSV") -> bytes:
    try:
        if path.is_dir():
            raise refuse(path, f"this is a folder, not a {kind} file")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise refuse(path, "there is no such file") from None
    except OSError as error:
        raise refuse(path, f"the file cannot be read ({error.strerror})") from None
    if len(data) > MAX_BYTES:
        raise refuse(path, f"the file is larger than {MAX_BYTES // 1_000_000} MB")
    return data


def decode_text(path: Path, data: bytes) -> str:
    """With plain line ends and plain spaces, whatever program or web page the text came through."""
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise refuse(path, "this is a workbook or an archive, not a CSV file; save the sheet as CSV")
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise refuse(path, "this is not a text file, or it is cut short") from None
    else:
        text = _decode_narrow(data.removeprefix(codecs.BOM_UTF8))
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise refuse(path, "this is not a text file; save the table as CSV")
    if not text.strip():
        raise refuse(path, "the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def _decode_narrow(data: bytes) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    return "".join(_decode_line(line[0]) for line in re.finditer(rb"[^\r\n]*[\r\n]*", data))


def _decode_line(line: bytes) -> str:
    """A line that is not UTF-8 is taken as Windows-1252: digits are the same in every code page."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows itself by a zero in every other byte."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _find_header(path: Path, lines: list[str], required: list[str]) -> tuple[int, str]:
    """The index and delimiter of the line with most required names; of those, the first widest."""
    declared = re.fullmatch(r'"?sep=([^\w"\n])"?[,;\t ]*\n?', lines[0], re.IGNORECASE)
    best, found = (0, 0), None
    for index in range(1 if declared else 0, min(len(lines), _HEADER_WITHIN)):
        for delimiter in declared[1] if declared else _DELIMITERS:
            try:
                cells = next(_split(lines[index : index + 10], delimiter))
            except csv.Error:
                continue
            names = [_name(cell) for cell in cells if trim(cell)]
            matches = sum(name in names for name in required)
            score = (matches, len(names) if matches else min(len(names), 2))
            if score > best:
                best, found = score, (index, delimiter, names)
    if found is None or (required and not best[0]):
        wanted = f" with the columns {', '.join(required)}" if required else ""
        raise refuse(path, f"there is no header line{wanted}")
    index, delimiter, names = found
    raise_any(
        Problem(_place(path, index + 1), f"the header has no column {quoted(name)}")
        for name in required
        if name not in names
    )
    return index, delimiter


def _lines(path: Path, text: str) -> Iterator[str]:
    for number, line in enumerate(re.finditer(r".*\n|.+", text), 1):
        if line.end() - line.start() > _LONGEST_LINE:
            raise refuse(_place(path, number), f"the line is longer than {_LONGEST_LINE:,} characters")
        yield line[0]


def _split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """Strict quoting, because an unclosed quote would otherwise swallow the rows after it."""
    padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
    unpadded = (padding.sub('"', line) for line in lines)
    return csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True)


def _records(path: Path, text: str, start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds anything, with the line on which it starts."""
    line = start + 1
    try:
        for cells in _split(islice(_lines(path, text), start, None), delimiter):
            if any(trimmed := list(map(trim, cells))):
                yield line, trimmed
            line += 1 + sum(cell.count("\n") for cell in cells)
    except csv.Error:
        raise refuse(_place(path, line), "a quotation mark is misplaced or never closed") from None


def _misfit(names: Sequence[str], cells: list[str], delimiter: str) -> str | None:
    """Why a row does not fit the header. An unnamed first column is R's or pandas' row label."""
    if len(cells) < len(names):
        return f"the row ends after {len(cells)} of the header's {len(names)} columns"
    if any(cells[len(names) :]):
        hint = "; a comma inside a number splits it in two" if delimiter == "," else ""
        return f"the row has more values than the header's {len(names)} columns{hint}"
    for position in range(1, len(names)):
        if cells[position] and not names[position]:
            return f"{quoted(cells[position])} is in column {position + 1}, which has no heading"
    return None
