"""`compare`: its numbers, its sheet and charts, and its export."""

import csv
import io

import openpyxl
import pytest
from lxml import etree

import assa_xl
from assa_xl.excel.xlsx import Package
from assa_xl.workbook.stamps import STALE
from tests.analysis.listed import formula_in, list_in, report
from tests.books import cell_value, parts, type_in

LATE = '[[change]]\nset = "ArtOn"\nvalue = false\nfrom = 2005\n'


def scenario(folder, text, name="scenario"):
    (path := folder / f"{name}.toml").write_text(text)
    return path


def series(assumptions, indicator, to):
    frame = assa_xl.project(assumptions, to).to_frame()
    return frame.query(f"indicator == '{indicator}' and sex == 'both' and ages == 'all'").value.to_numpy()


def filled(path, name):
    return [[cell for cell in line if cell is not None] for line in report(path, name)]


def charts(path):
    """For each chart of the comparison, the stored name, years and values of each series."""
    roots = [etree.fromstring(data) for name, data in parts(path).items() if name.startswith("xl/charts/chart")]
    return [
        [
            [[v.text for v in each.iterfind(f"{{*}}{tag}//{{*}}v")] for tag in ("tx", "xVal", "yVal")]
            for each in root.iter("{*}ser")
        ]
        for root in roots
        if any("Comparison" in each.text for each in root.iter("{*}f"))
    ]


def test_the_sheet_has_each_scenarios_own_projection_and_nothing_else_changes(command, book, tmp_path):
    type_in(book, {"ActivityShape": 0.006})
    own, before, late = assa_xl.load(book), Package.open(book), scenario(tmp_path, LATE)
    ran = command("compare", book, "no-intervention", "workbook", late, "--to", 2010)
    cases = {"no-intervention": own.scenario("no-intervention"), "workbook": own, "scenario": own.scenario(late)}
    assert filled(book, "ComparisonAidsDeathsYears") == [["Year", *range(1985, 2011)]]
    assert filled(book, "ComparisonAidsDeaths") == [
        [k, *series(each, "aids_deaths", 2010)] for k, each in cases.items()
    ]

    first = cases["no-intervention"]
    for (name, each), totals, yearly in zip(
        cases.items(), filled(book, "ComparisonTotals"), filled(book, "ComparisonAidsDeathsAverted"), strict=True
    ):
        flows = ("new_infections", "aids_deaths", "deaths")
        sums, base = ([series(one, flow, 2009).sum() for flow in flows] for one in (each, first))
        assert totals == pytest.approx([name, *sums, *(b - s for b, s in zip(base, sums, strict=True))])
        stock = series(first, "cumulative_aids_deaths", 2010) - series(each, "cumulative_aids_deaths", 2010)
        assert yearly[1:] == pytest.approx(list(stock), abs=1e-6)
        assert (f"{totals[4]:,.0f} averted" if totals[4] else " 0") in ran.out
    assert "the flows of 1985 to 2009" in ran.out
    assert "the flows of 1985 to 2009" in cell_value(book, "ComparisonStatus")
    changes = [["workbook"], ["    No change"], ["scenario"], ["    ArtOn", 2005, 1, "Yes", "No"]]
    assert filled(book, "ComparisonChanges")[-4:] == changes
    after = Package.open(book)
    for name in set(before.sheet_names()) - {"assa-xl"}:
        assert before.formulas(name) == after.formulas(name)
        assert {at for at, _ in before.values(name).items() ^ after.values(name).items()} <= set(before.formulas(name))


def test_a_second_comparison_leaves_nothing_of_the_first(command, book, tmp_path):
    fresh = tmp_path / "fresh.xlsx"
    assert command("compare", book, "optimistic", "--to", 2000, "-o", fresh).status == 0
    assert command("compare", book, "no-aids", "constrained", "no-intervention", "workbook", "--to", 2060).status == 0
    assert {len(chart) for chart in charts(book)} == {4}
    assert command("compare", book, "optimistic", "--to", 2000).status == 0
    assert Package.open(book).values("Comparison") == Package.open(fresh).values("Comparison")
    assert charts(book) == charts(fresh)
    assert len(charts(book)) == 8
    for chart in charts(book):
        assert [name for name, _, _ in chart] == [["workbook"], ["optimistic"]]
        assert all(x == [str(year) for year in range(1985, 2001)] and len(y) == 16 for _, x, y in chart)


def test_the_status_follows_the_assumptions(command, book):
    command("compare", book, "no-aids", "--to", 1985)
    status = cell_value(book, "ComparisonStatus")
    assert status == "Compared with workbook, from 1 July 1985 to 1 July 1985 (no flows)."
    assert "out of date" in command("run", book, "--to", 1986, "--set", "ArtOn=No").err
    assert cell_value(book, "ComparisonStatus") == STALE
    assert "out of date" not in command("compare", book, "no-aids", "--to", 1985).err
    assert cell_value(book, "ComparisonStatus") == status


def test_the_export_has_every_line_and_names_stay_text_and_apart(command, book, tmp_path):
    names = ["=1+1", "=1+1", "Workbook"]
    files = [scenario(tmp_path, f'name = "{name}"\n{LATE}', k) for k, name in enumerate(names)]
    alone = command("run", book, "--scenario", files[0], "--to", 2006, "--no-save", "--csv", "-").out
    ran = command("compare", book, "workbook", *files, "--to", 2006, "--csv", "-")
    (header, *rows), (columns, *expected) = (csv.reader(io.StringIO(text)) for text in (ran.out, alone))
    assert header == [*columns, "scenario"]
    assert len(rows) == 4 * len(expected)
    assert list(dict.fromkeys(row[-1] for row in rows)) == ["workbook", "'=1+1", "'=1+1 (2)", "Workbook (2)"]
    assert [row[:-1] for row in rows if row[-1] == "'=1+1"] == expected
    assert report(book, "ComparisonTotals")[1][0] == "=1+1"
    assert not Package.open(book).formulas("Comparison")


def test_every_faulty_scenario_is_named(command, book, tmp_path):
    typo = scenario(tmp_path, '[[change]]\nset = "ArtOm"\nvalue = 1', "typo")
    start = scenario(tmp_path, '[[change]]\nset = "StartYear"\nvalue = 1990', "start")
    before = book.read_bytes()
    for arguments, messages in [
        (["nothing", typo, start], ["nothing: there is no such", f"{typo}: ArtOm", f"{start}: it moves the start"]),
        (["workbook"], ["name a scenario"]),
        (["no-aids"] * 9, ["room for 8"]),
        (["no-aids", "--to", 1900], ["--to: 1900 is before"]),
        ([typo, "--csv", typo], ["would write over"]),
    ]:
        ran = command("compare", book, *arguments)
        assert ran.status == 2
        assert all(message in ran.err for message in messages), ran.err
    assert book.read_bytes() == before


def test_changes_that_do_not_hold_are_pointed_out(command, book, tmp_path):
    list_in(book, Schedule=[(1995.0, "VctOn", "Yes")])
    ran = command("compare", book, "no-intervention", scenario(tmp_path, LATE), "--to", 2000)
    assert "still sets VctOn from 1995, in no-intervention too" in ran.err
    assert "from 2005 comes after" in ran.err
    assert ["    VctOn", 1995, 1, "Yes", "Yes"] in filled(book, "ComparisonChanges")


def test_a_users_own_sheets_and_formulas_are_kept(command, book, tmp_path):
    own, package = openpyxl.Workbook(), Package.open(book)
    own.create_sheet("Difference in infections").cell(1, 1, "Mine")
    own.save(tmp_path / "own.xlsx")
    package.add_sheets(Package.open(tmp_path / "own.xlsx"), ["Difference in infections"])
    package.save(book)
    ran = command("compare", book, "no-aids", "--to", 1990)
    assert "Difference in infections: this sheet is left as it is" in ran.err
    assert len(charts(book)) == 7
    formula_in(book, "Comparison!B9", "=B6-B7")
    ran = command("compare", book, "no-aids", "optimistic", "constrained", "workbook", "--to", 1990)
    assert ran.status == 2
    assert "Comparison!B9" in ran.err


def test_the_caution_is_given_once(command, new_book, tmp_path):
    (book := tmp_path / "book.xlsx").write_bytes(new_book(".xlsx", "--model", "assa2008"))
    assert command("compare", book, "no-aids", "optimistic", "--to", 2009).err.count("ASSA advised") == 1


def test_charts_saved_by_libreoffice_are_drawn_afresh(command, book, soffice, tmp_path):
    command("compare", book, "no-aids", "constrained", "optimistic", "--to", 1990)
    saved = soffice.convert(book, "xlsx", tmp_path / "saved")
    ran = command("compare", saved, "no-aids", "--to", 1995)
    assert ran.status == 0
    assert "left as it is" not in ran.err
    assert [[len(y) for _, _, y in chart] for chart in charts(saved)] == [[11, 11]] * 8
