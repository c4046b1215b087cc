"""Reset an ASSA workbook and project it, with its own buttons."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from assa_xl.cells import Area, Cell
from assa_xl.errors import InputError, Problem, refuse
from assa_xl.excel.xlsx.controls import Button
from assa_xl.excel.xlsx.formula_index import positions
from assa_xl.legacy.reading.results_rows import as_year
from assa_xl.legacy.replay.results import read_results
from assa_xl.legacy.replay.session import MESSAGE, Session
from assa_xl.sheets.tables import YEAR
from assa_xl.workbook.reading.locate import label_text

TRIAL_SECONDS = 30
# Captions and the names of macros are compared without spaces or punctuation.
_RESET = r"reset(the)?(proj(ection)?|model)?(to(zero|0|start(year)?|19\d\d))?"
_ONE_YEAR = r"(proj(ect)?)?(one|1|a)(year|yr)|proj(ect)?(one|1)"
_SPECIFIC = r"(proj(ect)?)?(to)?a?(spec(ific|ified)?|target)year|proj(ect)?toyear"
_TARGET_NAME = r"(spec(ific|ified)?|target|end|final|to)(year|yr)"
_YEAR_NAME = r"(curr?(ent)?|proj(ection)?)(year|yr)"
_ADVICE = "Say which buttons to press instead, as in --press RESET --press PROJECT. --list shows them"


def _letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", text).lower()


def _named(session: Session, pattern: str) -> Iterator[Cell]:
    cells = session.cells
    areas = (
        cells.names.resolve(each.name) for each in cells.defined_names() if re.fullmatch(pattern, _letters(each.name))
    )
    return (Cell(*area[:3]) for area in areas if isinstance(area, Area) and area.height == area.width == 1)


def year_cell(session: Session) -> Cell | None:
    """The cell that says which year the workbook stands at: by its name, by its label, or on a Results sheet."""
    cells = session.cells

    def places() -> Iterator[Cell]:
        yield from _named(session, _YEAR_NAME)
        for results in read_results(cells):
            yield from (Cell(results.sheet, row, results.latest) for row in results.year_rows)
        for sheet in cells.sheet_names():
            for (row, column), text in cells.values(sheet).items():
                if isinstance(text, str) and re.fullmatch(_YEAR_NAME, _letters(label_text(text))):
                    yield Cell(sheet, row, column + 1)

    return next((cell for cell in places() if cells.value(cell) is None or as_year(cells.value(cell))), None)


def year_of(session: Session, cell: Cell | None) -> int | None:
    return as_year(session.cells.value(cell)) if cell else None


class Projector:
    """Buttons are known by the guide's captions or, failing that, by what they do to the year in a scratch copy."""

    def __init__(self, session: Session, cell: Cell | None, option: str) -> None:
        if not session.original.modules:
            raise refuse(option, session.no_macros())
        if cell is None:
            message = "no cell was found that holds the year of the projection, such as one named CurrYear"
            raise refuse(option, f"{message}. {_ADVICE}")
        self.session, self.cell, self.option = session, cell, option
        self.notes: list[Problem] = []
        self.typed: list[Cell] = []  # the cell for the specific year, if that was used
        self._buttons = [each for each in session.original.buttons if not session.fault(each)]

    @property
    def year(self) -> int | None:
        return year_of(self.session, self.cell)

    def project(self, to: int, on_reset: Callable[[int], None]) -> None:
        if not YEAR.low <= to <= YEAR.high:
            raise refuse(self.option, f"this is not {YEAR.allowed}")
        one_year = self._captioned(_ONE_YEAR)
        specific = None if one_year else self._captioned(_SPECIFIC)
        target = specific and self._target(specific)
        steps = {1: one_year} if one_year else {} if target else self._steps_by_trial()
        reset = self._captioned(_RESET) or self._reset_by_trial(steps.get(min(steps, default=0)))
        start = self._reset(reset)
        if to < start:
            raise refuse(self.option, f'"{reset.caption}" starts the projection in {start}, which is later')
        on_reset(start)
        if specific and target and to > start:
            self.session.cells.put(*target, [[float(to)]])
            self.typed.append(target)
            self._press(specific, to)
        while (year := self.year or to) < to:
            size = 1 if 1 in steps else max((size for size in steps if year + size <= to), default=0)
            if not size:
                raise refuse(self.option, f"no button was found that projects from {year} to {to}. {_ADVICE}")
            self._press(steps[size], year + size)

    def _reset(self, button: Button) -> int:
        """Returns the start year. Results that still begin before it cast doubt on the button."""
        before = self.year
        self.session.press(button)
        if (start := self.year) is None:
            raise refuse(self.option, f'"{button.caption}" left no year in {self.cell}. {_ADVICE}')
        rows = (row for results in read_results(self.session.cells)[:1] for row in results.rows)
        if (first := min((year for row in rows for year in row.numbers), default=start)) < start:
            doubt = f'"{button.caption}" left {self.cell} at {start}, and Results begin in {first}'
            if start == before:
                raise refuse(self.option, f"{doubt}, so it does not seem to be the reset. {_ADVICE}")
            self.notes.append(Problem(self.option, f"{doubt}. The years before {start} are not projected again"))
        return start

    def _press(self, button: Button, expected: int) -> None:
        self.session.press(button)
        if self.year != expected:
            said = "".join(f" {each}" for each in self.session.macros.passed_over if MESSAGE in each.message)
            message = f'"{button.caption}" left {self.cell} at {self.year}, and not {expected}.{said}'
            raise refuse(self.option, f"{message} {_ADVICE}")

    def _captioned(self, pattern: str) -> Button | None:
        """A file that LibreOffice saved has lost its buttons, so the names of macros count too."""
        for buttons, text in (
            (self._buttons, lambda each: each.caption),
            (self._buttons or self.session.macro_buttons(), lambda each: each.macro.rpartition(".")[2]),
        ):
            found = self.session.distinct([each for each in buttons if re.fullmatch(pattern, _letters(text(each)))])
            if found:
                return self._only(found)
        return None

    def _only(self, found: Sequence[Button]) -> Button:
        if len(found) > 1:
            choices = " or ".join(each.macro for each in found)
            raise refuse(self.option, f"it is not clear whether to use {choices}. {_ADVICE}")
        return found[0]

    def _target(self, button: Button) -> Cell | None:
        """The cell for the specific year, which the guide puts to the right of its button."""
        cells, over = self.session.cells, button.over
        beside = over and over._replace(left=over.right, right=over.right + 2)
        near = (
            [Cell(button.sheet, *at) for at in positions(beside)] if beside and cells.names.spelt(button.sheet) else []
        )
        for places in (list(_named(self.session, _TARGET_NAME)), near):
            typed = [at for at in places if at != self.cell and not cells.formula(at) and as_year(cells.value(at))]
            if len(typed) == 1:
                return typed[0]
        return None

    def _candidates(self) -> list[Button]:
        found = self.session.distinct(self._buttons or self.session.macro_buttons())
        return [each for each in found if not re.search("stor", f"{each.caption} {each.macro}", re.IGNORECASE)]

    def _tried(self, *buttons: Button) -> list[int]:
        """The year after each, as far as they run."""
        scratch, years = self.session.scratch(TRIAL_SECONDS), []
        scratch.macros.on_step = self.session.macros.on_step
        with suppress(InputError):
            for button in buttons:
                scratch.press(button)
                years.append(year_of(scratch, self.cell) or 0)
        return years

    def _steps_by_trial(self) -> dict[int, Button]:
        """Those that add the same number of years each time."""
        found: dict[int, list[Button]] = {}
        for button in self._candidates():
            years = [self.year or 0, *self._tried(button, button)]
            if len(years) == 3 and years[1] - years[0] == years[2] - years[1] > 0:
                found.setdefault(years[2] - years[1], []).append(button)
        if not found:
            raise refuse(self.option, f"no button was found that runs, and moves {self.cell} on. {_ADVICE}")
        steps = {size: self._only(found[size]) for size in ([1] if 1 in found else found)}
        for size, button in steps.items():
            self._note(button, f"the button that projects {size} year{'s' * (size > 1)}")
        return steps

    def _reset_by_trial(self, step: Button | None) -> Button:
        """The one that goes furthest back, and to the same year each time."""
        found: dict[int, list[Button]] = {}
        first = [step] if step else []
        for button in self._candidates():
            years = [self.year or 0, *self._tried(*first, button, button)] if button != step else []
            if len(years) == len(first) + 3 and years[-3] > years[-2] == years[-1] > 0:
                found.setdefault(years[-1], []).append(button)
        if not found:
            raise refuse(self.option, f"no button was found that runs, and resets {self.cell}. {_ADVICE}")
        reset = self._only(found[min(found)])
        self._note(reset, "the reset")
        return reset

    def _note(self, button: Button, what: str) -> None:
        self.notes.append(
            Problem(self.option, f'"{button.caption}" is taken for {what}, from what it does to the year')
        )
