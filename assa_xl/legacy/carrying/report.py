"""What a conversion did. It gives names, addresses and evidence but no assumption's value, so it can be shared."""

from collections import Counter
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import NamedTuple

from assa_xl.cells import Area
from assa_xl.errors import Problem
from assa_xl.excel.xlsx import Package
from assa_xl.legacy.carrying.sheets import free_name
from assa_xl.legacy.finding.conversion import Conversion
from assa_xl.legacy.finding.findings import OWN, Finding, Status, listed
from assa_xl.workbook.making.book import blank_workbook
from assa_xl.workbook.making.page import Entry, Page, Role
from assa_xl.workbook.making.render import render
from assa_xl.workbook.making.sizes import LINE, lines
from assa_xl.workbook.making.styles import LOOKS, Styles

SHEET = "Conversion"
UNTRIED = "The converter has not been tried on an original ASSA workbook. Check each range, and run assa-xl verify."
_WIDTHS = (34, 17, 52, 62)
_RANGES_A_LINE = 6


class Section(NamedTuple):
    """A row of two cells has its second run across the sheet."""

    title: str
    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()


def summary(conversion: Conversion) -> list[str]:
    counts = Counter(finding.status for finding in conversion.findings.values())
    return [
        f"Taken as {conversion.layout.title}, from {conversion.layout.evidence}.",
        "Inputs: " + ", ".join(f"{counts[status]} {status.value}" for status in Status if counts[status]) + ".",
        UNTRIED,
    ]


def _addition(finding: Finding) -> str:
    """Our own value, so it may be shown."""
    assert finding.values is not None
    if finding.status is Status.ACCEPTED:
        return "the shipped default, accepted in the map"
    distinct = {value for value in finding.values.ravel().tolist() if value == value}
    return (f"{finding.table.unit.show(distinct.pop())}: " if len(distinct) == 1 else "") + finding.evidence


def _by_sheet(areas: Sequence[Area]) -> Iterator[tuple[str, str]]:
    for sheet in dict.fromkeys(area.sheet for area in areas):
        ranges = [str(area).rpartition("!")[2] for area in areas if area.sheet == sheet]
        for start in range(0, len(ranges), 4 * _RANGES_A_LINE):
            yield sheet, ", ".join(ranges[start : start + 4 * _RANGES_A_LINE])


def sections(conversion: Conversion, carried: Sequence[Problem] = ()) -> list[Section]:
    """What needs the reader's attention comes first."""
    findings = conversion.findings

    def pairs(problems: Sequence[Problem]) -> list[tuple[str, str]]:
        return [(problem.where, problem.message) for problem in dict.fromkeys(problems)]

    def rivals(finding: Finding) -> str:
        return ("" if finding.unresolved else "passed over: ") + listed(finding.rivals, 8)

    def evidence(finding: Finding) -> str:
        return finding.evidence + "; transposed" * finding.transposed

    return [
        Section(
            "Missing, ambiguous or implausible",
            [(name, f"{each.status.value}: {each.evidence}") for name, each in findings.items() if each.unresolved],
        ),
        Section("Assumptions that our engine cannot represent", pairs(conversion.limits)),
        Section("To check", pairs([*conversion.checks, *carried])),
        Section("Red cells of the original that were not used", [*_by_sheet(conversion.unused)]),
        Section("Blue cells of the original that were not carried over", [*_by_sheet(conversion.unused_observations)]),
        Section("Other candidates", [(name, rivals(each)) for name, each in findings.items() if each.rivals]),
        Section(
            "Not from your workbook: our additions, and defaults that you accepted",
            [
                (name, _addition(each))
                for name, each in findings.items()
                if each.status in (Status.ADDED, Status.ACCEPTED)
            ],
        ),
        Section(
            "Observations that were not found, and are left empty",
            [(name, each.table.title) for name, each in findings.items() if each.status is Status.EMPTY],
        ),
        Section(
            "From your workbook",
            [
                (name, each.status.value, _ranges(each), evidence(each))
                for name, each in findings.items()
                if each.status in OWN
            ],
            ("Input", "How", "Range in the original", "Evidence"),
        ),
    ]


def _ranges(finding: Finding) -> str:
    areas = finding.areas
    short = [str(a).rpartition("!")[2] if k and a.sheet == areas[k - 1].sheet else str(a) for k, a in enumerate(areas)]
    return listed(short, _RANGES_A_LINE)


def report_lines(conversion: Conversion, carried: Sequence[Problem] = ()) -> Iterator[str]:
    yield from summary(conversion)
    for title, rows, _ in sections(conversion, carried):
        yield from ("", title) if rows else ("", f"{title}: none")
        width = min(32, max((len(row[0]) for row in rows), default=0))
        for name, *rest in rows:
            text = rest[0] if len(rest) == 1 else f"{rest[1]} ({rest[0]}: {rest[2]})".lstrip()
            yield f"  {name:{width}}  {text}"


def cell_sources(conversion: Conversion) -> dict[str, str]:
    """For the note on each input, in place of our own sources."""

    def source(finding: Finding) -> str:
        if finding.status is Status.EMPTY:
            return "None was found in your workbook"
        if finding.status not in OWN:
            return f"Not in your workbook; {_addition(finding)}"
        if not finding.read:
            return "Your map file" if finding.status is Status.PINNED else f"Your workbook: {finding.evidence}"
        return f"Your workbook, {_ranges(finding)}" + f": {finding.evidence}" * (finding.status is Status.DERIVED)

    return {name: source(finding) for name, finding in conversion.findings.items()}


def add_report(package: Package, conversion: Conversion, carried: Sequence[Problem]) -> str:
    """The name of the new sheet."""
    name = free_name(package, SHEET)
    page = Page(name, widths={(k, k): width for k, width in enumerate(_WIDTHS, 1)}, frozen=(1, 0))
    page.put(1, 1, Entry(Role.TITLE, f"Conversion from {conversion.layout.title}"))
    across: list[tuple[int, int, str]] = [(row, 1, text) for row, text in enumerate(summary(conversion), 2)]
    row = len(across) + 1
    for title, rows, header in sections(conversion, carried):
        row += 2
        page.put(row, 1, Entry(Role.HEADING, title))
        row += bool(header)
        for column, text in enumerate(header, 1):
            page.put(row, column, Entry(Role.CORNER, text))
        for cells in rows or [("None",)]:
            row += 1
            for column, text in enumerate(cells[:1] if len(cells) == 2 else cells, 1):
                page.put(row, column, Entry(Role.PARAGRAPH, text))
            if len(cells) == 2:
                across.append((row, 2, cells[1]))
    file = BytesIO()
    workbook = blank_workbook(file, conversion.inputs)
    sheet, look = render(page, workbook, Styles(workbook)), workbook.add_format(LOOKS[Role.PARAGRAPH])
    for row, column, text in across:
        sheet.merge_range(row - 1, column - 1, row - 1, len(_WIDTHS) - 1, "", look)
        sheet.write_string(row - 1, column - 1, text, look)
        label = str(page.cells[row, 1].value) if column > 1 else ""
        sheet.set_row(row - 1, LINE * max(lines(text, sum(_WIDTHS[column - 1 :]) - 1), lines(label, _WIDTHS[0] - 1)))
    workbook.close()
    package.add_sheets(Package.from_bytes(file.getvalue(), "the report"), [name])
    return name
