"""The user's own rows and columns among those of Results."""

import pytest
from openpyxl.worksheet.table import Table

from assa_xl.cli import terminal
from assa_xl.errors import Problem
from assa_xl.excel.xlsx import Package
from tests.books import edit, parts
from tests.workbook.editing import add_rows, click, copy_of, get, put, refusal, row_of, years_of
from tests.workbook.edits.spreadsheet import shifted
from tests.workbook.file_format import violations
from tests.workbook.ours.rearranging import held, insert, move, paste, retarget

OTHER = [("ImportedInfections", 5000)]


@pytest.fixture(scope="module")
def expected(_projected):
    document = copy_of(_projected)
    click(document, OTHER, to=1992)
    return document


def row(document, label="HIV-positive", sheet="Results"):
    """From the first year on."""
    number = row_of(document, label)
    return [value for (at, column), value in sorted(document.values(sheet).items()) if at == number and column > 2]


@pytest.mark.parametrize(
    ("letter", "heading"),
    [("C", 1980), ("C", 1987), ("E", 1987), ("F", "1987"), ("G", "Census"), ("I", 1990), ("I", 1991)],
)
def test_a_column_of_the_users_outlasts_any_run(document, expected, letter, heading):
    insert(document, "Results", column=ord(letter) - 64)
    put(document, {f"Results!{letter}2": heading, f"Results!{letter}5": 51_770_560})
    own = held(document, f"Results!{letter}1:{letter}999")
    assert click(document, years=0) == ""
    assert click(document, OTHER, to=1992).count("\n") == 0
    assert click(document, years=0, origin="current") == ""
    assert held(document, f"Results!{letter}1:{letter}999") == own
    assert row(document) == row(expected)


@pytest.mark.parametrize(("source", "across"), [("H2:H999", 5), ("C2:H999", 10), ("A2:H999", 12)])
def test_results_that_were_pasted_to_the_right_are_kept(document, expected, source, across):
    paste(document, f"Results!{source}", across=across)
    own = held(document, "Results!K1:Z999")
    assert click(document, OTHER, to=1992) == ""
    assert held(document, "Results!K1:Z999") == own
    assert row(document)[:8] == row(expected)


@pytest.mark.parametrize(("down", "across"), [(-200, 0), (-200, 3), (-1, 12), (0, -10)])
def test_a_copy_above_or_to_the_left_is_not_taken_for_results(document, expected, down, across):
    for _ in range(10):
        insert(document, "Results", column=1)
    move(document, "Results", lambda row, column: (row + 200, column))
    retarget(document, lambda area: (shifted(area, 200, 0) if area.sheet == "Results" else area).address("$"))
    ours = held(document, "Results!K202:R399")
    paste(document, "Results!K202:R399", down, across)
    own = {at: value for at, value in document.values("Results").items() if at not in ours}
    assert click(document, OTHER, to=1990) == ""
    assert own.items() <= document.values("Results").items()
    assert get(document, "Results!R205") == get(expected, "Results!H5") != ours[205, 18]


def test_a_year_between_columns_of_the_users_is_not_given_up_for_a_copy(document, expected):
    paste(document, "Results!C2:H999", across=10)
    insert(document, "Results", column=6)
    insert(document, "Results", column=5)
    own = held(document, "Results!K1:Z999")
    assert click(document, OTHER, to=1990) == ""
    assert held(document, "Results!K1:Z999") == own
    assert row(document)[:6] == row(expected)[:6]


@pytest.mark.parametrize(("typed", "to"), [({"E": "see note"}, 1990), ({"G": 1, "H": 2}, 1986)])
def test_remarks_and_later_figures_beside_a_formula_are_kept(document, typed, to):
    number = add_rows(document, {"Mine": "=B5"})
    put(document, {f"Results!{letter}{number}": value for letter, value in typed.items()})
    assert refusal(document, to=to).startswith(f"Results!{min(typed)}{number}: the formula under LATEST fills")


def test_a_row_that_is_blank_in_most_years_may_be_reset(document):
    """Excel keeps no cell for an empty text."""
    number = add_rows(document, {"Mine": '=IF(CurrYear<1987,B5,"")'})
    click(document, to=1990)
    put(document, {f"Results!{letter}{number}": None for letter in "EFGH"})
    assert click(document, years=0) == ""
    assert years_of(document, number) == years_of(document, 5)


def test_a_copy_that_cannot_be_told_from_its_column_is_named(document):
    insert(document, "Results", column=6)
    paste(document, "Results!E2:E999", across=1)
    assert refusal(document, to=1990).startswith("Results!F2: this column and column E both hold results for 1987")


@pytest.mark.parametrize("years", [0, 5])
def test_the_users_figures_for_an_earlier_year_are_kept(document, years):
    click(document, years=years)
    insert(document, "Results", column=3)
    paste(document, "Results!D2:D999", across=-1)
    put(document, {"Results!C2": 1984, "Results!C3": 1984})
    own = held(document, "Results!C1:C999")
    assert click(document, OTHER, to=1992, origin="current").startswith("Results!C2: this column is not updated")
    assert held(document, "Results!C1:C999") == own


def test_a_column_with_a_new_heading_is_said_to_be_left(document):
    put(document, {"Results!E2": "Base year"})
    assert click(document, to=1990).startswith("Results!E2: this column is not updated")


@pytest.mark.parametrize(
    "to",
    [
        lambda row, column: None if row > 2 and column > 2 else (row, column),
        lambda row, column: None if column == 5 else (row, column - (column > 5)),
        lambda row, column: (row, 11 - column if column > 2 else column),
    ],
    ids=["cleared", "a year deleted", "reversed"],
)
def test_our_years_are_filled_again(document, expected, to):
    move(document, "Results", to)
    assert click(document, OTHER, to=1992) == ""
    assert document.values("Results") == expected.values("Results")


def test_figures_under_a_year_that_will_come_back_elsewhere_get_a_note(document):
    insert(document, "Results", column=5)
    mine = add_rows(document, {"Census": None})
    put(document, {f"Results!G{mine}": 5.0})
    assert click(document, years=0).startswith(f"Results!G{mine}: the years have moved")


@pytest.mark.parametrize("top", [2, 3, 4])
def test_sorted_rows_are_all_updated(document, expected, top):
    labels = {at[0]: text for at, text in held(document, f"Results!A{top}:A999").items()}
    order = dict(zip(sorted(labels, key=labels.get), sorted(labels), strict=True))
    move(document, "Results", lambda row, column: (order.get(row, row), column))
    said = click(document, OTHER, to=1992)
    assert said.startswith("Results!B3: the name CurrYear") if top < 4 else said == ""
    for label in labels.values():
        assert row(document, label) == row(expected, label)


def test_a_formula_may_not_take_another_row_for_the_year(document):
    move(document, "Results", lambda row, column: ({3: 5, 5: 3}.get(row, row), column))
    add_rows(document, {"Mine": "=CurrYear-1985"})
    assert refusal(document, to=1990).startswith("Results!B3: the name CurrYear")


def test_a_row_of_the_users_that_is_sorted_above_the_headings_gets_a_note(document):
    put(document, {"Results!B1": "=B5", "Results!C1": 7.0})
    assert click(document, to=1990).startswith("Results!B1: this formula is above the headings")


def test_rows_pasted_below_the_last_line_are_kept(document, expected):
    paste(document, "Results!A2:H999", down=1000)
    own = held(document, "Results!A1000:Z2000")
    assert click(document, OTHER, to=1992) == ""
    assert held(document, "Results!A1000:Z2000") == own
    assert held(document, "Results!A1:Z999") == expected.values("Results")


def test_other_figures_under_a_standard_label_are_kept(document, expected):
    insert(document, "Results", row=4)
    put(document, {"Results!A4": "Population", "Results!B4": 7.0, "Results!H4": 7.0})
    assert click(document, OTHER, to=1992).startswith("Results!B4: this row is not updated")
    assert [*held(document, "Results!B4:Z4").values()] == [7, 7]
    assert years_of(document, 6) == years_of(expected, "Population")
    paste(document, "Results!A6:Z6", down=-2)
    put(document, {"Results!D4": 7.0})
    assert refusal(document, to=1992).startswith("Results!B6: this row has the label of row 4")


def test_typed_figures_beside_a_formula_are_kept(document):
    mine = add_rows(document, {"Census": None})
    put(document, {f"Results!B{mine}": f"=MAX(C{mine}:Z{mine})", f"Results!E{mine}": 7.0})
    assert "reads only its own row" in click(document, to=1992)
    assert [*held(document, f"Results!B{mine}:Z{mine}").values()] == [7]
    put(document, {f"Results!B{mine}": "=B5"})
    assert refusal(document, to=1992).startswith(f"Results!E{mine}: the formula under LATEST fills every year")
    put(document, {f"Results!E{mine}": None})
    click(document, to=1992)
    assert get(document, f"Results!E{mine}") == get(document, "Results!E5")


def test_a_block_in_the_way_is_one_problem(document):
    paste(document, "Results!C3:H999", across=7)
    assert "\n" not in refusal(document, to=2000)
    put(document, {f"Population!G{row}": "=1" for row in range(4, 90)})
    assert refusal(document, to=1990) == (
        "Population!G4: the projection would write over this formula and 85 more, as far as Population!G89. "
        "Move it outside the table, or clear the cell"
    )


def test_a_long_refusal_is_cut_short(capsys):
    terminal.report_problems([Problem(f"A{row}", "wrong") for row in range(1, 5001)])
    lines = capsys.readouterr().err.splitlines()
    assert lines[terminal.MOST_LISTED :] == [
        "and 4,900 more, the last at A5000",
        "5,000 problems. Nothing was changed.",
    ]


def test_results_as_an_excel_table(book, command, expected):
    def format_as_table(workbook):
        sheet = workbook["Results"]
        for cell in sheet[2][2:8]:
            cell.value = str(int(cell.value))
        sheet.add_table(Table(displayName="Mine", ref=f"A2:H{sheet.max_row - 1}"))

    command("run", book, "--to", 1990)
    edit(book, format_as_table)
    table = parts(book)["xl/tables/table1.xml"]
    for options in (("--to", 1990), ("--years", 0), ("--from", "current", "--years", 2)):
        ran = command("run", book, *options)
        assert (ran.status, "Note" in ran.err) == (0, False), ran.err
    assert len(row(Package.open(book))) == 3
    assert (
        "Results!I2: if the years are in an Excel table"
        in command("run", book, "--to", 1992, "--set", "ImportedInfections=5000").err
    )
    saved = Package.open(book)
    assert row(saved) == pytest.approx(row(expected))
    assert row(saved, "STATISTIC") == [*map(str, range(1985, 1991)), 1991, 1992]
    assert (parts(book)["xl/tables/table1.xml"], violations(book.read_bytes())) == (table, [])
    assert command("verify", book, "--no-save").status == 0
    [message] = command("run", book, "--to", 1992, "--set", "StartYear=1986").err.splitlines()
    assert message.startswith("Results!C2: this cell is a heading of an Excel table")
