import io

import openpyxl
import pytest

from assa_xl.cells import Block
from assa_xl.errors import InputError
from assa_xl.excel.xlsx import Package
from tests.excel.xlsx import samples
from tests.excel.xlsx.samples import build, changed_parts, load, unzip
from tests.workbook.file_format import violations


def furnish(book, sheet, colour, source):
    style = book.add_format({"font_color": colour, "bg_color": "#EEEEEE", "num_format": f'0.0"{colour[1:]}"'})
    sheet.set_column("F:F", 20, style)
    sheet.write("A1", f"{sheet.name} title")
    sheet.write_rich_string("B1", "plain ", book.add_format({"bold": True}), "bold")
    sheet.write_column("A2", [1, 2], style)
    sheet.write_comment("A2", f"{sheet.name} note")
    sheet.write_url("C1", "https://example.org/")
    sheet.data_validation("A2", {"validate": "list", "source": [1, 2]})
    rule = {"type": "cell", "criteria": ">", "value": 5, "format": book.add_format({"font_color": colour})}
    sheet.conditional_format("A2:A3", rule)
    sheet.add_table("H1:I3", {"name": f"{sheet.name}Table"})
    sheet.print_area("A1:I9")
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": f"={source}!$A$2:$A$3"})
    sheet.insert_chart("K1", chart)


def donor(formula="=A2+A3*Factor", source="Extra"):
    def fill(book, sheet):
        sheet.write_column("A2", [100, 200])
        extra = book.add_worksheet("Extra")
        furnish(book, extra, "#FF0000", source)
        extra.write_formula("A4", formula, None, 5)
        extra.activate()
        book.add_worksheet("Secret").hide()
        for name, target in {"Input": "Extra!$A$2", "Factor": "2", "Old": "Data!$A$2"}.items():
            book.define_name(name, f"={target}")

    return load(build(fill))


def user(**names):
    def fill(book, sheet):
        furnish(book, sheet, "#0000FF", "Data")
        for name, target in names.items():
            book.define_name(name, f"={target}")

    return build(fill)


def extended(data, source, names=("Extra",)):
    package = load(data)
    package.add_sheets(source, names)
    assert violations(package.to_bytes()) == []
    return package


def test_a_sheet_arrives_with_all_that_belongs_to_it():
    package = extended(user(), donor(), ["Secret", "Extra"])
    assert package.sheet_names() == ["Data", "Secret", "Extra"]
    assert package.values("Extra") == donor().values("Extra")
    assert {(name.name, name.scope) for name in package.defined_names()} == {
        ("_xlnm.Print_Area", "Data"),
        ("_xlnm.Print_Area", "Extra"),
        ("Input", None),
        ("Factor", None),
    }
    book = openpyxl.load_workbook(io.BytesIO(package.to_bytes()))
    assert book["Secret"].sheet_state == "hidden"
    assert not book["Extra"].sheet_view.tabSelected
    for name, colour in (("Data", "0000FF"), ("Extra", "FF0000")):
        sheet = book[name]
        (rule,) = sheet.conditional_formatting["A2:A3"]
        fonts = sheet["A2"].font, sheet.column_dimensions["F"].font, rule.dxf.font
        assert {font.color.rgb for font in fonts} == {f"FF{colour}"}
        assert (sheet["A2"].number_format, sheet["A2"].fill.fgColor.rgb) == (f'0.0"{colour}"', "FFEEEEEE")
        assert sheet["A2"].comment.text == f"{name} note"
        assert sheet["C1"].hyperlink.target == "https://example.org/"
        assert sheet._charts[0].series[0].val.numRef.f == f"{name}!$A$2:$A$3"
        assert (len(sheet.data_validations.dataValidation), list(sheet.tables)) == (1, [f"{name}Table"])


def test_the_users_own_parts_stay_as_they_were():
    data = user()
    touched = changed_parts(data, extended(data, donor()).to_bytes()) & set(unzip(data))
    assert touched == {samples.TYPES, samples.BOOK, samples.BOOK_LINKS, "xl/styles.xml"}


def test_writes_before_and_after_are_kept():
    package = load(user())
    package.write([Block("Data", 2, 1, [[7]])])
    package.add_sheets(donor(), ["Extra"])
    package.write([Block("Extra", 2, 1, [[8]])])
    result = package.to_bytes()
    assert [load(result).values(sheet)[2, 1] for sheet in ("Data", "Extra")] == [7, 8]
    assert b"<c:v>8</c:v>" in unzip(result)["xl/charts/chart2.xml"]


@pytest.mark.parametrize("formula", ["=Data!A2", "=Old"])
def test_numbers_from_the_donors_other_sheets_do_not_come_along(formula):
    package = extended(user(Old="Data!$A$3"), donor(formula, source="Data"))
    assert (4, 1) in package.formulas("Extra").keys() - package.values("Extra").keys()
    chart = unzip(package.to_bytes())["xl/charts/chart2.xml"]
    assert b"<c:v>2</c:v>" in chart
    assert b"<c:v>200</c:v>" not in chart


def test_a_name_left_by_a_deleted_sheet_is_mended():
    names = extended(user(Input="#REF!$A$2"), donor()).defined_names()
    assert [name.target for name in names if name.name == "Input"] == ["Extra!$A$2"]


@pytest.mark.parametrize(
    ("names", "formula", "sheet", "message"),
    [
        ({}, "=1", "data", "already has a sheet called 'data'"),
        ({}, "=1", "None", "no sheet called 'None'"),
        ({"INPUT": "Data!$A$1"}, "=1", "Extra", "Input, which is in use"),
        ({}, "=Secret!A1", "Extra", "'Secret', which is missing"),
        ({}, "=Old", "Extra", "Old, which is missing"),
    ],
)
def test_a_sheet_that_does_not_fit_changes_nothing(names, formula, sheet, message):
    data = user(**names)
    package = load(data)
    with pytest.raises(InputError, match=message):
        package.add_sheets(donor(formula), [sheet])
    assert package.to_bytes() == data


def test_sheets_join_workbooks_written_by_excel(shared):
    for path in sorted((shared / "excel-files").glob("*.xls[xm]")):
        assert extended(path.read_bytes(), donor()).values("Extra") == donor().values("Extra"), path.name


def test_libreoffice_calculates_an_added_sheet_and_its_own_files_take_one(soffice, tmp_path):
    package = extended(user(), donor("=Data!A3*Factor+Input"))
    package.write([Block("Data", 3, 1, [[10]]), Block("Data", 9, 1, [[" =a\n_x0041_ <é>", True, 1e-7]])])
    package.save(tmp_path / "book.xlsx")
    again = Package.open(soffice.convert(tmp_path / "book.xlsx", "xlsx", tmp_path / "out"))
    assert again.values("Extra") == {**package.values("Extra"), (4, 1): 21}
    assert again.values("Data") == package.values("Data")
    again.write([Block("Data", 2, 1, [[4]])])
    assert extended(again.to_bytes(), donor(), ["Secret"]).values("Data")[2, 1] == 4
