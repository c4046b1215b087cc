"""A new workbook, as another program reads it."""

import re
from dataclasses import replace
from io import BytesIO
from itertools import combinations

import numpy as np
import openpyxl
import pytest

from assa_xl.cells import Area, Block, Cell
from assa_xl.excel.calc import Calculator, Dependencies
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import changed
from assa_xl.outputs.indicators import INDICATORS
from assa_xl.sheets.results import END_LABEL
from assa_xl.sheets.tables import SWITCH, Observed, Title
from assa_xl.workbook.making import skeleton
from assa_xl.workbook.making.charts import charts_of
from assa_xl.workbook.making.notice import NOTICE_SHEET
from assa_xl.workbook.making.page import Role
from assa_xl.workbook.making.pages import pages
from assa_xl.workbook.making.sizes import column_widths
from tests.sheets.quarters import quarters
from tests.workbook.file_format import violations

SOURCES = {"ImportedInfections": "Fitted to the surveys"}
APPENDIX_D = (
    "Assumptions|Contents|Results|Interventions|Population|MortTable|SexActivity|Male HIVTable|Female HIVTable|"
    "HIVTable|Male Adult Survival|Fem Adult Survival|Male Staging|Female Staging|Paediatric Survival|Non-HIV Fertility|"
    "HIV+ Fertility|Male Migration|Female Migration|FemPRO|FemSTD|FemRSK|FemNOT|MalePRO|MaleSTD|MaleRSK|MaleNOT|"
    "MaleOLD|FemOLD|Young"
)
CHART_SHEETS = (
    "AIDS Age Profile|HIV Prevalence|ANC Age Prevalence|ANC Age Profile|Calibration|Cumulative Deaths|Deaths|Pyramid|"
    "Mortality|Reported deaths - Female|Reported deaths - Male|"
    "Household Survey - Female|Household Survey - Male|Household Survey - Ages|"
    "Activity Curves|Partner Ages|Survival Curves"
)


@pytest.fixture(scope="module")
def data(inputs):
    return skeleton(inputs, SOURCES)


@pytest.fixture(scope="module")
def book(data):
    return openpyxl.load_workbook(BytesIO(data))


@pytest.fixture(scope="module")
def package(data):
    return Package.from_bytes(data, "new.xlsx")


@pytest.fixture(scope="module", params=["lite", "full"])
def variant(request, inputs):
    return inputs if request.param == "lite" else quarters()


@pytest.fixture(scope="module")
def laid_out(variant):
    return {page.name: page for page in pages(variant, {})}


def cells(book, place):
    sheet = book[place.sheet]
    return [(i, j, sheet.cell(r, c)) for i, r in enumerate(place.rows) for j, c in enumerate(place.columns)]


def colour(cell):
    rgb = cell.font.color.rgb if cell.font.color is not None and cell.font.color.type == "rgb" else "FF000000"
    return {"FFFF0000": "red", "FF0000FF": "blue", "FF000000": "black"}.get(rgb, "other")


def target(book, name):
    return Area.parse(book.defined_names[name].attr_text)


def small(inputs, *names):
    """The inputs, with only some of the sheets."""
    sheets = {name: inputs.design.sheets[name] for name in names}
    return replace(inputs, design=replace(inputs.design, sheets=sheets))


def test_the_file_is_valid_and_reproducible(inputs, data):
    assert violations(data) == []
    assert skeleton(inputs, SOURCES) == data


def test_the_sheets_are_those_of_the_guide(book):
    assert (
        book.sheetnames
        == f"{APPENDIX_D}|Changes|Scenario Table|Fit|ChartData|Life Tables|{CHART_SHEETS}|CopyrightMacro|assa-xl".split(
            "|"
        )
    )
    assert [sheet.title for sheet in book if sheet.sheet_state != "visible"] == ["assa-xl"]
    assert not any(cell.value for row in book["assa-xl"] for cell in row)
    text = " ".join(cell.value for (cell,) in book["CopyrightMacro"] if cell.value)
    assert re.search("independent implementation.*not those of the Actuarial Society.*2012.*beyond 2008", text)


def test_the_sheets_have_their_real_names(book, shared):
    real = (shared / "assa2008-full" / "sheet_names.txt").read_text().splitlines()
    assert set(book.sheetnames) - {*real, *(name.partition(" - ")[0] for name in real)} == {
        "Changes",
        "Contents",
        "Scenario Table",
        "Fit",
        "ChartData",
        *("Life Tables", "Activity Curves", "Partner Ages", "Survival Curves"),
        "assa-xl",
        *(f"Household Survey - {each}" for each in ("Female", "Male", "Ages")),
    }


def test_each_table_has_a_name_for_exactly_its_values(inputs, book):
    areas = {name: inputs.place(table).area for name, table in inputs.design.tables.items()}
    named = {name: target(book, name) for name in book.defined_names if not name.startswith("GoTo_")}
    named = {name: area for name, area in named.items() if area.sheet != "Life Tables"}
    assert named == {**areas, "CurrYear": Area.parse("Results!B3")}


def test_no_two_tables_share_a_name_or_a_cell(variant):
    sheets = variant.design.sheets.values()
    assert len({name.lower() for name in variant.design.tables}) == sum(map(len, sheets))
    for areas in ([variant.place(table).area for table in tables] for tables in sheets):
        assert not [pair for pair in combinations(areas, 2) if pair[0].overlaps(pair[1])]


def test_tables_that_collide_are_refused(inputs):
    first, second, *_ = inputs.design.sheets["SexActivity"]
    layout = replace(inputs.design, sheets={"SexActivity": (first, replace(second, at="B3"))})
    with pytest.raises(ValueError, match="SexActivity!A3 is laid out twice"):
        skeleton(replace(inputs, design=layout), {})


def test_no_heading_is_cut_off_by_its_neighbour(laid_out):
    for page in laid_out.values():
        widths = column_widths(page)
        for (row, column), entry in page.cells.items():
            if entry.role in (Role.TITLE, Role.HEADING, Role.REMARK):
                stop = min((c for r, c in page.cells if r == row and c > column), default=None)
                room = sum(widths[c] for c in range(column, stop)) if stop else np.inf
                assert 0.9 * len(entry.value or "") <= room, (page.name, entry.value)


def test_year_tables_have_room_to_grow(variant, laid_out):
    for table in variant.design.inputs.values():
        if table.by_year:
            area = variant.place(table).area
            beside = [at for at in laid_out[area.sheet].cells if area.top - 1 <= at[0] <= area.bottom]
            assert max(column for _, column in beside) == area.right


def test_inputs_hold_their_values_in_their_colours(inputs, book, package):
    for name, table in inputs.design.inputs.items():
        stored = package.values(table.sheet)
        for i, j, cell in cells(book, inputs.place(table)):
            value, held = inputs.values[name][i, j], stored.get((cell.row, cell.column))
            if table.unit is SWITCH:
                assert held == ("Yes" if value else "No")
            else:
                assert held is None if np.isnan(value) else abs(held - value) <= 1e-15 * abs(value), (name, i, j)
            assert (cell.data_type == "f") == ((i, j) in table.remainders)
            expected = "blue" if isinstance(table, Observed) else "red"
            assert colour(cell) == (expected if table.is_red(i, j) else "other" if (i, j) in table.holes else "black")


def test_outputs_are_black_formatted_and_empty_or_formulas(inputs, book):
    for output in inputs.design.outputs.values():
        for _, j, cell in cells(book, output.place) if not isinstance(output, Title) else ():
            assert (colour(cell), cell.number_format) == ("black", output.format_of(j))
            assert cell.data_type == "f" if output.formula else cell.value is None
            assert cell.alignment.shrink_to_fit


def test_every_input_has_a_note_and_every_red_cell_a_rule(inputs, book):
    for table in inputs.design.inputs.values():
        red = [cell for i, j, cell in cells(book, inputs.place(table)) if table.is_red(i, j)]
        for cell in red if len(red) <= 8 else red[:1]:
            assert all(part in cell.comment.text for part in (table.meaning, table.unit.allowed, table.source))
            assert "Source: " in cell.comment.text
        rules = book[table.sheet].data_validations.dataValidation
        for cell in red if len(red) < 20 else (red[0], red[-1]):
            (rule,) = (rule for rule in rules if cell.coordinate in rule.sqref)
            if table.unit is SWITCH:
                assert (rule.type, rule.formula1) == ("list", '"Yes,No"')
            else:
                assert (float(rule.formula1), float(rule.formula2)) == (table.unit.low, table.unit.high)
                assert rule.type == ("whole" if table.unit.whole else "decimal")
    note = book["Assumptions"]["D27"].comment.text
    assert note.startswith("Imported infections (fitted)")
    assert "Source: Fitted to the surveys.\nName: ImportedInfections[Female]" in note


def test_the_addresses_that_users_formulas_point_at(inputs, book):
    named = {
        "ImportedInfections": "C27:D27",
        **{f"{group}Fert": f"E{row}" for row, group in enumerate(("PRO", "STD", "RSK", "NOT"), 9)},
        "PerinatalTransmission": "X24",
        "BreastMilkTransmission": "X25",
        "StartYear": "C38",
        "ActivityPosition": "SexActivity!B4",
        "ActivityShape": "SexActivity!B5",
        "GroupFertility": "'Non-HIV Fertility'!B5:E40",
    }
    for name, address in named.items():
        assert target(book, name) == Area.parse(address, "Assumptions")
    assert [book["Assumptions"][at].value for at in ("C23", "D23")] == ["Male", "Female"]
    assert [cell.value for cell in book["Non-HIV Fertility"][4][1:5]] == ["PRO", "STD", "RSK", "NOT"]
    assert [cell.value for cell in book["HIV+ Fertility"][4]] == [
        *("Age \\ Duration", "Rel. Fert scaling factor", *range(30), None),
        *("Start Ratio", "Initial Impact", "Reduction Factor"),
    ]
    assert [book["Population"][at].value for at in ("L3", "F4", "F19")] == ["Total population", 0, 15]
    for sheet in (book[f"{sex}{group}"] for sex in ("Fem", "Male") for group in ("PRO", "STD", "RSK")):
        held = [sheet[at].value for at in ("A5", "A50", "AL4", "AO4", "AL51", "AO51")]
        sums = [f"=SUM({sheet.title}!{column}5:{column}50)" for column in ("AL", "AO")]
        assert held == [14, 59, "Non-AIDS deaths", "AIDS deaths", *sums]


def test_results_is_ready_for_its_years(inputs, book):
    sheet = book["Results"]
    labels = [cell.value for cell in sheet["A"]]
    assert (labels[1], sheet["B2"].value, labels[2], labels[-1]) == ("STATISTIC", "LATEST", "Year", END_LABEL)
    assert labels[9:13] == ["Male PRO clear", "Male PRO infected", "Female PRO clear", "Female PRO infected"]
    assert (sheet.max_column, sheet.freeze_panes) == (2, "C4")
    for statistic in (each for section in inputs.design.sections.values() for each in section):
        latest = sheet.cell(labels.index(statistic.label) + 1, 2)
        assert (latest.value, latest.number_format) == (None, INDICATORS[statistic.indicator].format)


def test_only_labels_that_are_right_all_the_way_are_frozen(book):
    frozen = {name: book[name].freeze_panes for name in ("Population", "HIV+ Fertility", "FemPRO", "MortTable")}
    assert frozen == {"Population": "A4", "HIV+ Fertility": "B5", "FemPRO": "B2", "MortTable": "A2"}


def test_wide_sheets_print_with_page_breaks_between_tables(inputs, book):
    assert book["Assumptions"].sheet_properties.pageSetUpPr.fitToPage
    for name in ("Population", "Male Staging"):
        breaks = [each.id for each in book[name].col_breaks.brk]
        areas = [table.place.area for table in inputs.design.sheets[name]]
        assert breaks
        assert not any(area.left - 1 <= column < area.right for area in areas for column in breaks)


def test_the_block_for_the_buttons_holds_only_the_target_year(variant):
    blocks = [Area.parse("G3:J40", sheet) for sheet in variant.design.sheets if sheet.startswith("Assumptions")]
    inside = [name for name, table in variant.design.tables.items() if any(map(table.place.area.overlaps, blocks))]
    assert inside == ["TargetYear"]


def test_formulas_come_to_what_the_model_computes(inputs, data, view_of):
    view, package = view_of(25, stored=view_of(10)), Package.from_bytes(data, "new.xlsx")
    outputs = inputs.design.outputs.values()
    summed = [output for output in outputs if not output.formula and f"{output.name}Total" in inputs.design.outputs]
    package.write([Block(*output.place.cell(0, 0), view.table(output).tolist()) for output in summed])
    calculator = Calculator(package, Dependencies(package))
    for output in (output for output in outputs if output.formula):
        for (i, j), expected in np.ndenumerate(view.table(output)):
            assert calculator.value(output.place.cell(i, j)) == pytest.approx(expected, rel=1e-12), output.name
    for name, table in inputs.design.inputs.items():
        for i, j in table.remainders:
            assert calculator.value(table.place.cell(i, j)) == pytest.approx(inputs.values[name][i, j], rel=1e-12)


def test_a_remainder_stores_its_result_for_the_inputs_given(inputs):
    own = small(changed(inputs, [("RiskShares[STD, Female]", 0.3)]), "Assumptions", "Population")
    assert Package.from_bytes(skeleton(own, {}), "new.xlsx").values("Assumptions")[12, 4] == pytest.approx(0.46)


def test_scheduled_text_stays_text(inputs):
    rows = ((2005, "=1+1", "https://example.org"), (2010, "ArtOn", False))
    sheet = openpyxl.load_workbook(
        BytesIO(skeleton(replace(small(inputs, "Changes"), listings={"Schedule": rows}), {}))
    )
    held = sheet["Changes"]["B4:D5"]
    assert tuple(tuple(cell.value for cell in row) for row in held) == rows
    assert not any(cell.data_type == "f" or cell.hyperlink for row in held for cell in row)
    with pytest.raises(ValueError, match="room for 200 rows"):
        skeleton(replace(small(inputs, "Changes"), listings={"Schedule": rows * 101}), {})


def test_a_year_table_takes_its_own_years(inputs):
    values = {**inputs.values, "MaleMigration": np.full((91, 3), 7.0)}
    own = replace(small(inputs, "Male Migration"), values=values, first_years={"MaleMigration": 2000})
    book = openpyxl.load_workbook(BytesIO(skeleton(own, {})))
    assert [cell.value for cell in book["Male Migration"][3]] == ["Age \\ Year", 2000, 2001, 2002]
    assert target(book, "MaleMigration") == Area.parse("'Male Migration'!B4:D94")
    assert book["Male Migration"].freeze_panes == "B4"


def test_the_full_workbook_has_the_real_sheets_in_their_order(shared):
    real = (shared / "assa2008-full" / "sheet_names.txt").read_text().splitlines()
    ours = [*quarters().design.sheets, *(chart.sheet for chart in charts_of(quarters())), NOTICE_SHEET]
    assert [name for name in ours if name in real] == [name for name in real if name != "Macros"]
    assert {name.partition(" - ")[0] for name in ours if name not in real} == {
        "Scenario Table",
        "Changes",
        "Fit",
        "ChartData",
        *("Household Survey", "Activity Curves", "Partner Ages", "Survival Curves"),
    }


def test_population_groups_get_their_own_sheets_names_and_formulas():
    names = [name for name in quarters().design.sheets if name.startswith(("Assumptions", "Population", "Results"))]
    data = skeleton(small(quarters(), *names), {**SOURCES, "PROFert_Black": "A local survey"})
    assert violations(data) == []
    book = openpyxl.load_workbook(BytesIO(data))
    assert [sheet.title for sheet in book if sheet.sheet_state != "visible"] == ["assa-xl"]
    assert target(book, "CurrYear").sheet == "Results"
    assert Cell(*target(book, "PROFert_Black")[:3]) == Cell("Assumptions - Black", 9, 5)
    sheet = book["Assumptions - Black"]
    assert sheet["C5"].value == "=SUM('Population - Black'!B4:B94)"
    assert "A local survey" in sheet["E9"].comment.text
    assert "Fitted to the surveys" in sheet["C27"].comment.text
    assert book["Assumptions - All"]["I28"].hyperlink.location == "'Assumptions - Black'!A1"
