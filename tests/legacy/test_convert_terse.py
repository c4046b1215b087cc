"""Tables as a hurried author lays them out: short labels, mixed units, another order."""

import struct

import numpy as np
import pytest
import xlsxwriter

from assa_xl.cells import Area
from assa_xl.excel.xlsx import Package
from assa_xl.legacy.carrying.sheets import own_sheets
from assa_xl.legacy.finding.conversion import read_legacy
from assa_xl.legacy.finding.findings import Status
from assa_xl.legacy.finding.mapfile import Map, map_text
from assa_xl.legacy.reading.results_rows import read_old_results
from assa_xl.legacy.reading.source import open_legacy
from assa_xl.sheets.design import design
from tests.legacy.own_books import Sheets

PROGRAMMES = ["IEC", "STD Rx", "VCT", "PMTCT", "AZT+NVP", "HAART - M", "HAART - F", "HAART - kids"]
YEARS = [1996.0, 1994.0, 1995.0, 2002.0, 2008.0, 2001.0, 2000.0, 2003.0]


def book(sheet, rows, colour="red"):
    sheets = Sheets({name: {} for name in ("MortTable", "Male Adult Survival", "Assumptions")}, {})
    sheets.fonts |= {name: {} for name in sheets.cells}
    sheets.put("Assumptions", 90, 1, [["Start yr", 1985.0]])
    sheets.put(sheet, 1, 1, rows, colour)
    return sheets


@pytest.fixture
def mapped(tmp_path):
    def read(sheets, name, entry):
        (path := tmp_path / "map.toml").write_text(f"[inputs.{name}]\n{entry}\n")
        return read_legacy(sheets, path).findings[name]

    return read


def test_a_per_cent_that_could_be_a_fraction_is_not_guessed(mapped):
    sheets = book("Interventions", [["VCT"], ["Wearing off (% p.a.)", 1.0], ["% retested", 0.5]])
    findings = read_legacy(sheets).findings
    assert findings["VctWearOff"].status is Status.AMBIGUOUS
    assert "read as a fraction" in findings["VctRetest"].checks[0]
    assert mapped(sheets, "VctWearOff", 'range = "Interventions!B2"').unresolved
    for scale in (1, 0.01):
        assert mapped(sheets, "VctWearOff", f'range = "Interventions!B2"\nscale = {scale}').values == scale
    sheets.percent = {"Interventions": {(2, 2)}}
    assert read_legacy(sheets).findings["VctWearOff"].values == 1


def test_each_table_has_its_own_unit_and_blue_text_is_no_observation():
    rows = [["ANC"], ["Year", "Survey"], ["1995/96", 0.104], [], [], ["ANC by age (%)"], ["Year", "<20", "20-24"]]
    sheets = book("HIVTable", [*rows, ["1995/96", 9.5, 13.1], [], ["Source: DoH", None, None, 7.0]], "blue")
    sheets.fonts["HIVTable"][10, 1] = "blue"
    conversion = read_legacy(sheets)
    np.testing.assert_allclose(conversion.findings["AntenatalObserved"].values[5, :3], [0.104, 0.095, 0.131])
    assert [*map(str, conversion.unused_observations)] == ["HIVTable!D10"]


def test_a_mapped_range_in_another_order_is_never_taken_silently(mapped):
    rows = [[name, year] for name, year in zip(PROGRAMMES, YEARS, strict=True)]
    whole = 'range = "Interventions!B1:B8"'
    sheets = book("Interventions", rows)
    assert mapped(sheets, "YearIntroduced", whole).values[:2, 0].tolist() == [1994, 1996]
    rows[4][0] = "Combo"
    assert "not in our order" in mapped(book("Interventions", rows), "YearIntroduced", whole).evidence
    parts = 'range = ["Interventions!B2", "Interventions!B1", "Interventions!B3:B8"]'
    finding = mapped(book("Interventions", rows), "YearIntroduced", parts)
    assert (finding.values.ravel().tolist(), finding.checks) == ([1994, 1996, *YEARS[2:]], [])
    bare = book("Interventions", [[None, year] for year in YEARS])
    assert "do not confirm the order" in mapped(bare, "YearIntroduced", whole).checks[0]


def test_labels_in_two_rows_a_range_past_our_ages_and_another_sheets_factor(mapped):
    top = [[None, "Start", "Initial", "Reduction"], ["Age", "Ratio", "Impact", "Factor"]]
    sheets = book("HIV+ Fertility", top + [[age, 1.25, 0.125, 0.875] for age in range(14, 60)])
    findings = read_legacy(sheets).findings
    assert [findings[name].values[0, 0] for name in ("StartRatio", "InitialImpact")] == [1.25, 0.125]
    assert (mapped(sheets, "StartRatio", "range = \"'HIV+ Fertility'!B3:B48\"").values == 1.25).all()
    sheets.cells["HIV+ Fertility"][1, 4] = "Duration"
    assert read_legacy(sheets).findings["FertilityImprovement"].status is Status.MISSING


def test_abbreviations_and_stages_without_the_fifth(mapped):
    medians = np.arange(1.5, 16).reshape(5, 3).tolist()
    rows = [[stage, *row] for stage, row in zip([1, 2, 3, 4, 6], medians, strict=True)]
    sheets = book("Male Adult Survival", [[None, "Median"], ["Stage", "<25", "25-34", ">34"], *rows])
    sheets.put("Interventions", 1, 1, [["PMTCT"], ["Redn b/milk", 0.4], ["Log drop in VL", 2.5]])
    sheets.put("Scratch", 1, 1, medians)
    findings = read_legacy(sheets).findings
    assert findings["MaleStageMedian"].values.T.tolist() == medians
    assert (findings["FeedingEffect"].values, findings["ViralLoadDrop"].values) == (0.4, 2.5)
    assert mapped(sheets, "FemaleStageMedian", 'range = "Scratch!A1:C5"').values.T.tolist() == medians


def test_the_map_offers_unused_red_cells_of_the_right_shape(mapped):
    sheets = book("Assumptions", [["Turnover"], ["PRO", 200.0], ["STD", 12.0], ["RSK", 1.5]])
    conversion = read_legacy(sheets)
    finding = conversion.findings["PartnersPerYear"]
    assert [*finding.suggested] == [Area.parse("Assumptions!B2:B4")]
    offer = map_text(conversion.layout, [finding], Map()).splitlines()[-2]
    assert "turnover" in offer
    assert mapped(sheets, "PartnersPerYear", offer.removeprefix("# ")).values.ravel().tolist() == [200, 12, 1.5]
    sheets.fonts["Assumptions"] = {(90, 2): "red"}
    assert "not red" in mapped(sheets, "PartnersPerYear", offer.removeprefix("# ")).checks[0]


def test_results_with_split_years_and_short_labels():
    rows = [["STATISTIC", "LATEST", "1985/86", "1986/87"], ["DEATHS"]]
    rows += [[label, 1.0, 1.0, 1.0] for label in ("Normal", "Total", "Accum. AIDS deaths", "New infs", "45q15 F")]
    (results,) = read_old_results(book("Results", rows), {"Results": "Results"}, design("assa2008", "lite"))
    assert results.columns == {1985: 3, 1986: 4}
    read = [row.candidates[-1][1:3] for row in results.rows]
    names = ["non_aids_deaths", "deaths", "cumulative_aids_deaths", "new_infections"]
    assert read == [*((name, "both") for name in names), ("adult_mortality", "female")]


def test_formats_and_chart_sheets_of_an_xls(soffice, tmp_path):
    with xlsxwriter.Workbook(xlsx := tmp_path / "old.xlsx") as workbook:
        sheet = workbook.add_worksheet("Assumptions")
        for row, code in enumerate(["0.0%", "General", '0"%"']):
            sheet.write(row, 0, 0.5, workbook.add_format({"num_format": code}))
        workbook.add_worksheet("My chart")
    xls = soffice.convert(xlsx, "xls", tmp_path)
    # LibreOffice writes no chart sheets, so mark one in the list of sheets.
    name = struct.pack("<BB", 8, 1) + "My chart".encode("utf-16-le")
    name = name if name in xls.read_bytes() else b"\x08\x00My chart"
    xls.write_bytes(xls.read_bytes().replace(b"\x00" + name, b"\x02" + name))
    assert [open_legacy(path).percent_cells("Assumptions") for path in (xlsx, xls)] == [{(1, 1)}] * 2
    notices = []
    assert own_sheets(open_legacy(xls), read_legacy(book("Young", [])), Package.open(xlsx), notices) == []
    assert "My chart: not carried over" in notices[0].message
