"""Putting a calibration into a workbook: the red cells, and the reports on the Fit sheet."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from assa_xl.analysis.observed.misfit import misfit
from assa_xl.analysis.posterior import Posterior
from assa_xl.cells import Value
from assa_xl.errors import InputError, Problem, raise_any, refuse
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import Change
from assa_xl.inputs.defaults import default_inputs
from assa_xl.projection import Projection, plan
from assa_xl.sheets.reports.fit import SHEET
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import open_book
from assa_xl.workbook.reports.tables import add_sheet, read_report, report_place, require_room, shortened, write_report

if TYPE_CHECKING:  # it loads scipy, which `check` has no need of
    from assa_xl.analysis.calibration import Fit


def open_with_fit_sheet(path: Path) -> tuple[Package, Book]:
    """A workbook that has no Fit sheet gets that of a new one."""
    package, book = open_book(path)
    if "FitParameters" not in book.inputs.listings:
        layout = book.design
        if add_sheet(package, default_inputs(layout.model, layout.variant), layout.sheets[SHEET]):
            book = Book(package, str(path))
            book.notices.append(Problem(str(path), f"the sheet {SHEET} was missing, so that of a new workbook is used"))
    return package, book


def require_writable(book: Book, posterior: Posterior) -> None:
    """So that a fit is not made only to be refused, for want of room or because it would replace a formula."""
    problems = []
    for parameter in posterior.parameters:
        for name, i, j in parameter.cells:
            cell = book.inputs.cell(book.design.inputs[name], i, j)
            if cell[1:] in book.document.formulas(cell.sheet):
                message = f"{cell} holds a formula. Type its value instead, or leave this cell out of the parameter"
                problems.append(Problem(parameter.where, f"Free parameter: {message}"))
    raise_any(problems)
    cells = sum(len(parameter.cells) for parameter in posterior.parameters)
    for name, needed, what, others in (
        ("FitQuality", 1, "sets of observations", len(posterior.sets) - 1),
        ("FitEstimates", len(posterior.parameters), "parameters", 0),
        ("FitHistory", cells, "earlier values", len(read_report(book, book.design.tables["FitHistory"]))),
    ):
        place = report_place(book, table := book.design.tables[name])
        if needed > len(place.rows):
            raise refuse(place.area, f"this table has room for {len(place.rows)} {what}, not {needed:,}. Free fewer")
        require_room(book, table, min(needed + others, len(place.rows)))


def fit_notices(book: Book) -> list[Problem]:
    """What `calibrate` would say of the Fit sheet. None of it stops a projection."""
    notices: list[Problem] = []
    try:
        if "FitParameters" in book.inputs.listings:
            require_writable(book, Posterior.of(book.inputs, notices))
    except InputError as error:
        notices += [Problem(each.where, f"before you calibrate: {each.message}") for each in error.problems]
    return notices


def changes(fit: "Fit") -> Iterator[Change]:
    """Each cell's key and its fitted value."""
    inputs = fit.posterior.with_values(fit.values)
    for parameter in fit.posterior.parameters:
        for name, i, j in parameter.cells:
            yield inputs.key(inputs.design.inputs[name], i, j), float(inputs.values[name][i, j])


def quality(fit: "Fit") -> Iterator[tuple[str, float, float, float, float, float, str]]:
    """The lines of FitQuality."""
    posterior = fit.posterior
    present = Projection(plan(posterior.inputs, posterior.last_year))
    for each, after in zip(posterior.sets, posterior.modelled(fit.values), strict=True):
        before, errors = each.modelled(present.series, present.timeline.start), each.errors(after)
        scale = each.scale_name
        notes = ["Errors in points" if each.logit else "Errors relative to the total"]
        notes += [f"{scale} bias {errors.bias:.3f}"] * each.bias
        notes += [f"{scale} scatter {errors.scatter:.3f}"] * (each.model_error or not each.has_errors)
        if found := misfit(each, after):
            notes = [found.verdict]  # alone, since a longer text shrinks to fit its cell
        measures = each.mean_error(before), each.mean_error(after)
        likelihoods = each.log_likelihood(before), each.log_likelihood(after)
        yield each.title, float(len(each.points)), *measures, *likelihoods, "; ".join(notes)


def estimates(fit: "Fit") -> Iterator[tuple[str, float, float, float, float, str]]:
    """Each parameter's key, earlier and fitted values, standard error, prior deviation and warning."""
    for parameter, value, error, warning in zip(
        fit.posterior.parameters, fit.values.tolist(), fit.errors.tolist(), fit.warnings, strict=True
    ):
        spreads = float(f"{error:.3g}"), float(f"{parameter.prior_deviation:.3g}")
        yield parameter.key, parameter.value, value, *spreads, warning[:1].upper() + warning[1:]


def own_estimates(fit: "Fit") -> list[tuple[str, float, float]]:
    """Those of the likelihood, which have no red cell: a name, a fitted value and a standard error."""
    pairs = zip(fit.posterior.sets, fit.posterior.modelled(fit.values), strict=True)
    return [(name, value, float(f"{error:.3g}")) for each, own in pairs for name, value, error in each.estimates(own)]


def enter_fit(book: Book, fit: "Fit") -> None:
    old = book.inputs
    history = read_report(book, book.design.tables["FitHistory"])
    number = 1 + max((line[1] for line in history if isinstance(line[1], float)), default=0.0)
    fitted = list(changes(fit))
    earlier = [float(old.values[name][i, j]) for each in fit.posterior.parameters for name, i, j in each.cells]
    lines: list[tuple[Value, ...]] = [
        (key, number, before, after) for (key, after), before in zip(fitted, earlier, strict=True) if before != after
    ]
    book.enter(fitted)
    table = book.design.tables["FitHistory"]
    write_report(book, table, (lines + history)[: len(report_place(book, table).rows)])
    table = book.design.tables["FitQuality"]
    write_report(book, table, shortened(table, list(quality(fit))))
    lines = [
        (*line[:-1], *(text[:1].upper() + text[1:] for text in doubt))
        for line, doubt in zip(estimates(fit), fit.doubts, strict=True)
    ]
    lines += [(name, None, value, error) for name, value, error in own_estimates(fit)]
    write_report(book, book.design.tables["FitEstimates"], lines)
