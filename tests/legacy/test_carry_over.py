import re
from dataclasses import replace

import numpy as np
import pytest
import xlsxwriter

from assa_xl.cells import Block
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from assa_xl.inputs import people as kinds
from assa_xl.inputs.defaults import default_inputs
from assa_xl.legacy.carrying.carry import LISTING, carry_over
from assa_xl.legacy.finding.conversion import read_legacy
from assa_xl.legacy.reading import office as source_office
from assa_xl.legacy.reading.source import open_legacy
from assa_xl.model.arrays import FEMALE, NOT, RSK
from assa_xl.outputs.steps import stock
from assa_xl.projection import Projection, plan
from assa_xl.workbook.book import Book
from assa_xl.workbook.files import new_book
from assa_xl.workbook.state import Saved
from tests.books import cell_value, line, parts, results_rows

EXTRA = 50_000.0
ROWS = {
    "Share dying": "B{AIDS deaths}/(B10+B11)",
    "By a cell of mine": "Population!C120*2",
    "Workdays": "SUMPRODUCT(HIVTable!BA4:BB4,MaleSTD!AP51:AQ51)",
    "Since the start": "CurrYear-StartYear",
    "Unknown cell": "FemPRO!CA51+1",
    "After the unknown": "SUM(B{Unknown cell}:B{Unknown cell})",
    "Across rows that parted": "SUM(B5:B7)",
    "By position": "OFFSET(B10,1,0)",
    "Macro": "MyFunction(B10)",
    "Beyond a run": "Mine!B5",
}
MINE = {"B1": "Results!U{AIDS deaths}", "B2": "FemPRO!CA51", "B3": "B2*2", "B4": "Assumptions!C27", "B5": "ROMAN(B1)"}


def convert(path, output):
    source = open_legacy(path)
    conversion = read_legacy(source)
    package, _ = new_book(conversion.inputs, {}, output)
    notices = carry_over(source, conversion, package)
    package.save(output)
    return "\n".join(map(str, notices))


def own_sheet(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Mine")
        for name in ("Results", "FemPRO", "Assumptions"):
            book.add_worksheet(name)
        for at, formula in MINE.items():
            sheet.write_formula(at, formula.format_map(rows), book.add_format({"num_format": "0.0000000"}))
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Results!$C${AIDS deaths}:$AB${AIDS deaths}".format_map(rows)})
        chart.add_series({"values": "=FemPRO!$CA$5:$CA$9"})
        sheet.insert_chart("D2", chart)
    return Package.open(path)


@pytest.fixture(scope="module")
def edited(standin, tmp_path_factory):
    """The lite stand-in with more rows and a sheet of the user's, and more women aged 30 in BEFORE and STORE."""
    folder, package = tmp_path_factory.mktemp("carry"), Package.open(standin("lite").xlsx)
    rows = {value: row for (row, column), value in package.values("Results").items() if column == 1}
    end = max(rows.values())
    last = [[label] for label, row in rows.items() if row == end]
    rows |= {label: end + k for k, label in enumerate(ROWS)}
    package.write([Block("Results", end, 1, [[label, *[7.0] * 27] for label in ROWS])])
    package.write([Block("Results", end + len(ROWS), 1, last), Block("HIVTable", 4, 53, [[3.0, 10.0]])])
    package.write_formulas("Results", {(rows[label], 2): text.format_map(rows) for label, text in ROWS.items()})
    package.write_formulas("Population", {(120, 3): "SUM(L19:L67)"})
    package.write([Block("FemRSK", row, 2, [[package.values("FemRSK")[row, 2] + EXTRA]]) for row in (21, 125)])
    package.write([Block("FemPRO", 107, 1, [["STORE, 2005"]])])
    package.add_sheets(own_sheet(folder / "mine.xlsx", rows), ["Mine"])
    package.write([Block("Mine", 2, 2, [[11.0], [22.0]], cached=True)])
    package.save(folder / "old.xlsx")
    return folder / "new.xlsx", convert(folder / "old.xlsx", folder / "new.xlsx")


def test_rows_read_the_same_quantities_in_every_year(edited):
    rows = {label: np.array(values) for label, values in results_rows(edited[0]).items()}
    assert rows["Year"].tolist() == [2010, *range(1985, 2011)]
    assert rows["Share dying"] == pytest.approx(
        rows["AIDS deaths"] / (rows["Male PRO clear"] + rows["Male PRO infected"])
    )
    assert rows["By a cell of mine"] == pytest.approx(2 * rows["15-65"])
    assert rows["Since the start"].tolist() == [25, *range(26)]
    stages = [cell_value(edited[0], f"MaleSTD!{column}51") for column in ("AP", "AQ")]
    assert rows["Workdays"][-1] == pytest.approx(3 * stages[0] + 10 * stages[1])
    assert "HIVTable!BA4:BB4: these cells have no place" in edited[1]


@pytest.mark.parametrize("label", list(ROWS)[4:])
def test_a_formula_in_doubt_is_text_beside_the_old_values(edited, label):
    shown, *years = results_rows(edited[0])[label]
    assert (shown[:4], years) == ("=" + ROWS[label][:3], [7.0] * 26)
    assert shown in Package.open(edited[0]).values(LISTING).values()


def test_an_own_sheet_keeps_its_formats_and_chart(edited):
    path, notices = edited
    package, files = Package.open(path), parts(path)
    assert sorted(package.formulas("Mine")) == [(1, 2), (4, 2), (5, 2)]
    values = [package.values("Mine")[row, 2] for row in range(1, 5)]
    imported = cell_value(path, "ImportedInfections")
    assert values == [results_rows(path)["AIDS deaths"][1 + 2003 - 1985], 11, 22, imported]
    assert "depends on Mine!B2" in notices
    row = next(row for (row, _), value in package.values("Results").items() if value == "AIDS deaths")
    chart = next(data for name, data in files.items() if "charts/chart" in name and b"#REF!" in data)
    assert re.findall(rb"<c:f>(.*?)</c:f>", chart) == [f"Results!$C${row}:$AB${row}".encode(), b"#REF!"]
    assert b"0.0000000" in files["xl/styles.xml"]


@pytest.mark.parametrize(("origin", "year"), [("current", 2010), ("store", 2005)])
def test_a_run_goes_on_from_the_originals_people(edited, command, origin, year):
    def women(*options):
        ran = command("run", edited[0], *options, "--to", "2012", "--no-save", "--csv", "-")
        return line(ran.export, "population", "female")

    ours, theirs = women(), women("--from", origin)
    gained = {each: theirs[each] - ours[each] for each in ours}
    assert (gained[year - 1], gained[year]) == (0, pytest.approx(EXTRA))
    assert 0.95 * EXTRA < gained[year + 1] < 1.2 * EXTRA


def test_given_people_outlast_a_saved_run_but_not_a_reset(edited, command, tmp_path):
    path = tmp_path / "on.xlsx"
    assert command("run", edited[0], "--from", "current", "--years", "2", "-o", path).status == 0
    kept = results_rows(edited[0])["Population"][-1]
    assert results_rows(path)["Population"][-3] == kept
    assert command("verify", path, "--no-save").status == 0
    assert command("run", path, "--to", "2010").status == 0
    assert results_rows(path)["Population"][-1] == pytest.approx(kept - EXTRA, abs=1e-3)


@pytest.mark.parametrize("name", ["moved"])
def test_an_xls_whose_tables_stand_elsewhere(standin, name, tmp_path, monkeypatch):
    old = standin(name)
    theirs = open_legacy(old.xls).values("Results")
    notices = convert(old.xls, tmp_path / "with.xlsx")
    assert "the people of 2005" in notices
    assert "2 worked out afresh" in notices
    monkeypatch.setattr(source_office, "find_office", lambda: None)
    notices = convert(old.xls, tmp_path / "without.xlsx")
    assert "needs LibreOffice" in notices
    for label in old.user_rows:
        row = next(row for (row, _), value in theirs.items() if value == label)
        stored = [value for at, value in sorted(theirs.items()) if at[0] == row][2:]
        assert results_rows(tmp_path / "with.xlsx")[label][1:] == pytest.approx(stored)
        assert results_rows(tmp_path / "without.xlsx")[label] == ["(a formula that could not be read)", *stored]
    for sheet in old.user_sheets:
        assert Package.open(tmp_path / "without.xlsx").values(sheet) == open_legacy(old.xls).values(sheet)


def test_a_circular_row_does_not_stop_every_run(standin, command, tmp_path):
    package = Package.open(standin("lite").xlsx)
    row = next(row for (row, _), value in package.values("Results").items() if value == "15-65")
    package.write_formulas("Results", {(row, 2): f"B{row}+1"})
    package.write([Block("FemRSK", 5, 25, [[9.0]])])
    package.save(tmp_path / "old.xlsx")
    notices = convert(tmp_path / "old.xlsx", tmp_path / "new.xlsx")
    assert "stop a run" in notices
    assert "Current population: not carried over: FemRSK!Y5" in notices
    assert results_rows(tmp_path / "new.xlsx")["15-65"][0] == f"=B{row}+1"
    assert command("check", tmp_path / "new.xlsx").status == 0


def test_every_possible_count_is_honoured_and_others_are_refused(book):
    inputs, year = default_inputs("assa2002"), 2020
    room = kinds.possible(year - inputs.start_year)
    people = np.where(room, np.random.default_rng(1).uniform(1, 9, kinds.SHAPE), np.nan)
    people[..., kinds.FROM_MOTHER :] = np.nan
    timeline = replace(plan(inputs, year), people={year: {"": people}})
    view = Projection(timeline).views(inputs)[""]
    assert view.record["population"] == pytest.approx(np.nansum(people, (1, 3)))
    shown = stock(view.before, FEMALE, slice(RSK, NOT))[14:60, 1:31]
    assert shown == pytest.approx(np.nan_to_num(people[FEMALE, RSK, 14:60, :30]))
    opened = Book(Package.open(book), "book")
    for index, count in (((FEMALE, RSK, 20, 15), 1.0), ((FEMALE, RSK, 30, 1), -1.0)):
        bad = people.copy()
        bad[index] = count
        opened.state.save("Current", Saved(replace(timeline, people={year: {"": bad}}), 0.0))
        with pytest.raises(InputError, match="damaged"):
            opened.origin("current")
