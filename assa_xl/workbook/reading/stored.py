"""Formulas that cannot be worked out, whose stored results may be out of date."""

from collections.abc import Iterator, Mapping

from assa_xl.cells import Cell
from assa_xl.errors import Problem
from assa_xl.excel.calc import Dependencies
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.syntax import Link, Name, Node, parse_cell, walk


def doubtful_results(dependencies: Dependencies, trusted: Mapping[Cell, Cell]) -> list[Problem]:
    """One notice for each reason. `trusted` is that of a `Calculator`."""
    found: dict[str, list[tuple[Cell, Cell]]] = {}
    for cell, wanted in trusted.items():
        if link := next(_links(dependencies, cell), None):
            reason = "links to another file, which is not opened: the value last fetched from it is used"
        elif dependencies.names.features.manual:
            reason = "cannot be worked out here, and calculation is manual: its stored result is used, and may be stale"
        else:
            continue
        found.setdefault(reason, []).append((wanted, link or cell))
    notices = []
    for reason, ((wanted, source), *others) in found.items():
        subject = "its formula" if source == wanted else f"its formula reads {source}, which"
        more = f" (and {len(others):,} more like it)" if others else ""
        notices.append(Problem(str(wanted), f"{subject} {reason}{more}"))
    return notices


def _links(dependencies: Dependencies, start: Cell) -> Iterator[Cell]:
    """Those of a formula and of the ones that it reads which link to another file."""
    if _is_link(dependencies, start):
        yield start
    for area in dependencies.known_reads(start) or ():
        cells = (Cell(area.sheet, *at) for at in dependencies.formulas(area.sheet) if area.holds(*at))
        yield from (cell for cell in cells if _is_link(dependencies, cell))


def _is_link(dependencies: Dependencies, cell: Cell) -> bool:
    names, seen = dependencies.names, set()
    try:
        roots: list[tuple[Node, str | None]] = [
            (parse_cell(dependencies.formulas(cell.sheet)[cell[1:]]).root, cell.sheet)
        ]
        for root, home in roots:
            for node in walk(root):
                if isinstance(node, Link):
                    return True
                if isinstance(node, Name) and (defined := names.find(node, home)) not in seen:
                    seen.add(defined)
                    roots.append((names.target(defined), defined.scope))
    except Unsupported:
        pass
    return False
