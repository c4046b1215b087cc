"""Tables whose labels, headings and names no longer agree."""

import random

import pytest

from assa_xl.cells import Area, DefinedName
from tests.books import where
from tests.workbook.reading.sheets import Edited, same

MODELS = ["assa2002", "assa600", "backcalc", "partnerships"]


@pytest.fixture
def sheets():
    return Edited.new()


def label_cells(table):
    """Those of its rows, and those of its columns."""
    place = table.place
    down = [Area(place.sheet, *(row, place.columns[0] - table.label_gap) * 2) for row in place.rows]
    across = [Area(place.sheet, *(place.rows[0] - 1, column) * 2) for column in place.columns]
    return down if table.rows.labels[0] != "" else [], across if table.header else []


def test_sorted_switches_are_refused():
    sheets = Edited.new("assa2002")
    sheets.swap(*(Area.parse(f"Interventions!B{row}") for row in (5, 9)))
    sheets.insert("Interventions", column=3)
    sheets.set("Interventions!C5:C9", "a remark")
    inputs, said = sheets.read()
    assert inputs is None
    assert "Interventions!B9: the table ArtOn, in Interventions!D9, is out of order" in said


@pytest.mark.parametrize("model", MODELS)
def test_any_two_labels_that_change_places_are_named(model):
    chance = random.Random(model)
    tables = Edited.new(model).design.inputs.values()
    rails = [(table, cells) for table in tables for cells in label_cells(table) if len(cells) > 1]
    for table, cells in chance.sample(rails, 3):
        sheets = Edited.new(model)
        sheets.swap(*chance.sample(cells, 2))
        assert str(cells[0]).partition("!")[0] + "!" in (said := sheets.read()[1])
        assert table.name in said or table.title in said


@pytest.mark.parametrize("model", MODELS)
def test_rows_and_columns_of_remarks_change_nothing(model):
    sheets, chance = Edited.new(model), random.Random(model)
    expected, _ = sheets.read()
    for name in sheets.design.inputs:
        area = where(sheets, name)
        if chance.random() < 0.5:
            sheets.insert(area.sheet, row=(row := chance.choice([area.top, area.bottom, area.bottom + 1])))
            sheets.cells[area.sheet][row, area.left] = "see the report"
        else:
            sheets.insert(area.sheet, column=(column := chance.choice([area.left, area.right, area.right + 1])))
            sheets.cells[area.sheet] |= {(area.top - 1, column): "Source", (area.top, column): "Census"}
    inputs, said = sheets.read()
    assert said == ""
    assert same(inputs, expected)


def test_labels_may_be_reworded(sheets):
    expected, _ = sheets.read()
    for address, label in {
        "Assumptions!B21": "Ingevoer",
        "Assumptions!C8": "Mans",
        "'Male Migration'!A94": "90+",
        "'Male Migration'!A4": "Infants",
        "'Male Migration'!C3": " 1986 ",
        "SexActivity!A9": "15 to 19",
    }.items():
        sheets.set(address, label)
    inputs, said = sheets.read()
    assert said == ""
    assert same(inputs, expected)


@pytest.mark.parametrize(
    ("cell", "label", "refused"),
    [
        ("SexActivity!A18", "15-24", True),
        ("'Male Migration'!A94", 95, True),
        ("'Male Migration'!M3", 1995, True),
        ("'Male Migration'!M3", "Census", True),
        ("'Male Migration'!AP3", "Latest", True),
        ("'Male Migration'!B3", None, True),
        ("MortTable!A195", 1985, False),
    ],
)
def test_a_label_that_stands_for_something_else_is_named(cell, label, refused):
    sheets = Edited.new("assa2002")
    sheets.set(cell, label)
    inputs, said = sheets.read()
    assert said.startswith(cell + ":")
    assert (inputs is None) == refused


@pytest.mark.parametrize("heading", ["2026+", "2026/27", "FY26", "1 July 2026", "Thereafter", 46204, 2030, 2025])
def test_an_added_column_that_is_not_the_next_year_is_refused(sheets, heading):
    sheets.set("'Male Migration'!AQ3", heading)
    sheets.set("'Male Migration'!AQ4:AQ94", 5)
    inputs, said = sheets.read()
    assert inputs is None
    assert said.startswith("'Male Migration'!AQ3: Male net migrants: this heading must be 2026")


@pytest.mark.parametrize(
    ("column", "heading", "years", "named"),
    [
        ("AQ", "Total", 41, ""),
        ("AQ", "Change since 1985", 41, ""),
        ("AR", 1985, 41, ""),
        ("AQ", None, 41, "'Male Migration'!AQ4"),
        ("AR", 2030, 41, "'Male Migration'!AR4"),
        ("AQ", "2026", 42, ""),
        ("AS", 2026, 42, ""),
    ],
)
def test_figures_beside_a_table_by_year(sheets, column, heading, years, named):
    sheets.set(f"'Male Migration'!{column}4:{column}94", 5)
    sheets.set(f"'Male Migration'!{column}3", heading)
    inputs, said = sheets.read()
    assert (inputs.values["MaleMigration"].shape[1], said.partition(":")[0]) == (years, named)


def test_an_earlier_year_is_used_and_the_ages_are_still_checked(sheets):
    sheets.insert("Male Migration", column=2)
    sheets.set("'Male Migration'!B3", 1984)
    sheets.set("'Male Migration'!B4:B94", 5)
    assert sheets.read()[0].first_years["MaleMigration"] == 1984
    sheets.swap(*(Area.parse(f"'Male Migration'!A{row}") for row in (4, 5)))
    assert "out of order" in sheets.read()[1]


@pytest.mark.parametrize(("row", "label"), [(95, 91), (4, "0-1"), (20, "15.5"), (20, None)])
def test_figures_on_an_added_row_are_not_passed_over(sheets, row, label):
    expected, _ = sheets.read()
    sheets.insert("Male Migration", row=row)
    sheets.set(f"'Male Migration'!C{row}", 5)
    sheets.set(f"'Male Migration'!A{row}", label)
    inputs, said = sheets.read()
    assert same(inputs, expected)
    assert said.startswith(f"'Male Migration'!C{row}: not used")
    sheets.set(f"'Male Migration'!A{row}", "Subtotal")
    assert sheets.read()[1] == ""


def test_a_repeated_label_is_named(sheets):
    sheets.insert("Male Migration", row=20)
    sheets.set("'Male Migration'!A20:AP20", 15)
    assert sheets.read()[1].startswith("'Male Migration'!A20: the table MaleMigration has a second row '15'")


def line(sheets, row, *values):
    for column, value in zip("BCD", values, strict=False):
        sheets.set(f"Changes!{column}{row}", value)


def test_changes_take_a_new_first_line_and_remarks(sheets):
    sheets.insert("Changes", row=4)
    line(sheets, 4, 1990, "MaleBirthShare", 0.5)
    line(sheets, 5, "From the 2010 review:")
    line(sheets, 6, 2010, "MaleBirthShare", 0.6)
    inputs, said = sheets.read()
    assert (inputs.listings["Schedule"], said) == (((1990, "MaleBirthShare", 0.5), (2010, "MaleBirthShare", 0.6)), "")
    assert 5 not in inputs.places["Schedule"].rows


def test_a_line_below_the_changes_is_named(sheets):
    line(sheets, 205, 1990, "MaleBirthShare", 0.5)
    assert sheets.read()[1].startswith("Changes!B205: not used")


@pytest.mark.parametrize("copy", ["Assumptions (2)", "Assumptions_2", "High"])
def test_an_edited_copy_of_a_sheet_is_named(sheets, copy):
    sheets.cells[copy], sheets.texts[copy] = dict(sheets.cells["Assumptions"]), {}
    if copy == "High":
        sheets.names.append(DefinedName("ImportedInfections", "High!$C$21:$D$21", copy))
    assert sheets.read()[1] == ""
    sheets.set(f"'{copy}'!D21", 12345)
    said = sheets.read()[1]
    assert all(words in said for words in ("!D21: not used", "12345", "leads to Assumptions!D21"))


@pytest.mark.parametrize("inserted", [0, 1])
def test_values_typed_where_the_named_ones_were_cut_from_are_named(sheets, inserted):
    for _ in range(inserted):
        sheets.insert("Assumptions", row=2)
    old = where(sheets, "MaleBirthShare")
    sheets.point("MaleBirthShare", "Assumptions!C70")
    sheets.set("Assumptions!C70", 0.5)
    sheets.set(str(old), None)
    assert sheets.read()[1] == ""
    sheets.set(str(old), 0.51)
    assert sheets.read()[1].startswith(f"{old}: not used")
