"""The functions that make, run and add up workbooks give what their commands give."""

import shutil

import openpyxl
import pytest

import assa_xl
from assa_xl.inputs.changes import changed, differences, scheduled, with_schedule
from assa_xl.inputs.defaults import default_inputs
from assa_xl.jobs.books import save_new
from assa_xl.workbook.files import open_book
from tests.books import cell_value, edit, parts, type_in


def notes_of(ran):
    assert ran.status == 0, ran.err
    return tuple(line.removeprefix("Note: ") for line in ran.err.splitlines() if line.startswith("Note: "))


def exported(answer):
    return {tuple(row[:5]): None if row[5] != row[5] else row[5] for row in answer.to_frame().itertuples(index=False)}


def add_a_row(workbook):
    sheet = workbook["Results"]
    row = next(cell.row for cell in sheet["A"] if str(cell.value).startswith("NB"))
    sheet.insert_rows(row)
    sheet.cell(row, 1, "Mine")
    sheet.cell(row, 2, "=2*PROFert")


def test_new_makes_the_commands_workbook_and_replaces_nothing(book, tmp_path):
    assert assa_xl.new(str(tmp_path / "b.xlsx"), "assa2002").model == "assa2002"
    assert parts(tmp_path / "b.xlsx") == parts(book)
    with pytest.raises(assa_xl.InputError, match="already exists"):
        assa_xl.new(book)


def test_run_writes_back_and_answers_as_the_command_does(command, new_book, tmp_path):
    ours, theirs = tmp_path / "a.xlsx", tmp_path / "b.xlsx"
    ours.write_bytes(new_book(".xlsx"))
    edit(ours, add_a_row)
    shutil.copy(ours, theirs)
    ran = command("run", theirs, "--to", 2010, "--set", "ArtOn=No", "--store", "--csv", "-")
    result = assa_xl.run(str(ours), to=2010, set={"ArtOn": False}, store=True, csv=tmp_path / "a.csv")
    assert parts(ours) == parts(theirs)
    assert cell_value(ours, "CurrYear") == 2010
    assert (tmp_path / "a.csv").read_text() == ran.out
    assert exported(result) == ran.export
    assert ("user:Mine", "all", "both", "all", 2010) in ran.export
    assert result.notes == notes_of(ran) != ()
    assert assa_xl.run(ours, years=2, origin="current", save=False).years[-1] == 2012
    assert parts(ours) == parts(theirs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"to": 1900}, "^to: 1900 is before"),
        ({"to": 2000, "years": 1}, "^years: give either"),
        ({"years": -1}, "^years: it is -1"),
        ({"origin": "end"}, "^origin: 'end' is not one of"),
        ({"store": True, "save": False}, "^store: .* save=False"),
        ({"output": "b.xlsx", "save": False}, "^output: "),
    ],
)
def test_run_names_the_keyword_at_fault(book, options, message):
    before = book.read_bytes()
    with pytest.raises(assa_xl.InputError, match=message):
        assa_xl.run(book, **options)
    assert book.read_bytes() == before


def test_check_gives_the_commands_notes_and_problems(command, book):
    type_in(book, {"StartYear": 1986.0})
    assert assa_xl.check(book) == notes_of(command("check", book)) != ()
    type_in(book, {"PROFert": "many"})
    with pytest.raises(assa_xl.InputError) as error:
        assa_xl.check(book)
    assert str(error.value) == command("check", book).err.strip()


def test_aggregate_gives_the_commands_sums(command, book, tmp_path):
    type_in(other := shutil.copy(book, tmp_path / "other.xlsx"), {"StartYear": 1986.0})
    ran = command("aggregate", book, other, "--to", 1990, "--csv", "-")
    total = assa_xl.aggregate([book, str(other)], to=1990)
    assert exported(total) == ran.export
    assert total.notes == notes_of(ran) != ()
    with pytest.raises(assa_xl.InputError, match="no workbooks"):
        assa_xl.aggregate([])


def test_paste_gives_the_commands_workbook(command, new_book, tmp_path):
    source, book, ours, theirs = (tmp_path / f"{name}.xlsx" for name in "sbot")
    assa_xl.provinces(source)
    book.write_bytes(new_book(".xlsx"))
    ran = command("paste", source, book, "--province", "WC", "-o", theirs)
    assert assa_xl.paste(source, book, province="WC", output=ours) == (ran.out.strip(), *notes_of(ran))
    assert parts(ours) == parts(theirs)


def note_on(path, name):
    book = openpyxl.load_workbook(path)
    sheet, cells = next(book.defined_names[name].destinations)
    return book[sheet][cells.split(":")[0]].comment.text


def test_saved_assumptions_show_their_values_sources_and_province(new_book, tmp_path):
    inputs = changed(default_inputs("assa2008", "lite", "provinces/KZ"), [("PROFert", 0.123)])
    save_new(with_schedule(inputs, [(2027, "ArtOn", False)]), path := tmp_path / "b.xlsx")
    _, saved = open_book(path)
    assert not list(differences(inputs, saved.inputs))
    assert saved.state.get("Region") == "KZ"
    assert [(year, each.values["ArtOn"].item()) for year, each in scheduled(saved.inputs)] == [(2027, 0)]
    assert "Your own values" in note_on(path, "PROFert")
    assert "Changes sheet" in note_on(path, "ArtOn")
    (twin := tmp_path / "twin.xlsx").write_bytes(new_book(".xlsx", "--province", "kz"))
    assert note_on(path, "StartPopulation") == note_on(twin, "StartPopulation")


def test_a_dated_address_follows_its_cell_into_a_new_workbook(book, tmp_path):
    def move(workbook):
        sheet, cell = next(workbook.defined_names["PROFert"].destinations)
        workbook[sheet]["C300"] = workbook[sheet][cell].value
        workbook.defined_names["PROFert"].attr_text = f"{sheet}!$C$300"
        workbook["Changes"]["B4"], workbook["Changes"]["C4"], workbook["Changes"]["D4"] = 2000, f"{sheet}!C300", 0.25

    edit(book, move)
    saved = save_new(open_book(book)[1].inputs, tmp_path / "b.xlsx")
    assert [(year, each.values["PROFert"].item()) for year, each in scheduled(saved.inputs)] == [(2000, 0.25)]
