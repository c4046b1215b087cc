"""assa-xl convert, on stand-ins that were laid out from the guide."""

import tomllib

import numpy as np
import pytest
from lxml.etree import fromstring

from assa_xl.cells import Area
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.defaults import default_inputs
from assa_xl.legacy.carrying.report import report_lines
from assa_xl.legacy.finding.conversion import read_legacy
from assa_xl.legacy.reading.source import open_legacy
from assa_xl.workbook.files import open_book
from tests.books import parts
from tests.legacy.own_books import Sheets, differing, disturbed, stripped


def assert_as_expected(inputs, old):
    assert (inputs.design.model, inputs.design.variant) == (old.model, old.variant)
    for name, expected in old.expected.items():
        values = inputs.values[name]
        expected = np.reshape(expected, values.shape)
        np.testing.assert_allclose(np.where(np.isnan(expected), np.nan, values), expected, rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("name", ["moved", "assa2002", "assa2000", "assa600", "full"])
def test_stand_ins_are_read(standin, name):
    old = standin(name)
    conversion = read_legacy(open_legacy(old.xlsx))
    assert conversion.unresolved == []
    assert f"ASSA{conversion.layout.version}" == old.version
    assert_as_expected(conversion.inputs, old)
    assert ("approximation" in "".join(map(str, conversion.limits))) == (name == "assa2000")
    if name == "assa2000":
        assert not any(values.any() for key, values in conversion.inputs.values.items() if key.endswith("On"))


@pytest.mark.parametrize("name", ["lite"])
def test_an_xls_becomes_a_workbook_with_a_report_and_honest_notes(standin, name, command, tmp_path):
    old, path = standin(name), tmp_path / "new.xlsx"
    before = old.xls.read_bytes()
    ran = command("convert", old.xls, "-o", path)
    assert ran.status == 0, ran.err
    assert old.xls.read_bytes() == before
    package, book = open_book(path)
    assert_as_expected(book.inputs, old)
    place = old.places["MaleToFemale"]
    where, texts = f"{place.sheet}!{place.cells}", set(package.values("Conversion").values())
    assert where in texts
    assert where in ran.out
    assert "not been tried on an original" in ran.out
    assert "Any cell, comment or chart that you added to them" in ran.out
    comments = [fromstring(xml) for part, xml in parts(path).items() if "comments" in part and part.endswith(".xml")]
    notes = ["".join(note.itertext()) for root in comments for note in root.iter("{*}comment")]
    sources = [line for note in notes for line in note.splitlines() if line.startswith("Source:")]
    assert f"Source: Your workbook, {where}." in sources
    assert all("our workbook" in line for line in sources)
    assert not any("(fitted)" in note for note in notes)


def test_the_report_holds_none_of_the_users_numbers(small):
    source = open_legacy(small[1])
    sheets = Sheets(
        *({name: dict(read(name)) for name in source.sheet_names()} for read in (source.values, source.colours))
    )
    before = read_legacy(sheets)
    for finding in before.places.values():
        if not finding.table.remainders and not finding.table.unit.whole:
            for cell in finding.read:
                sheets.cells[cell.sheet][cell[1:]] *= 0.99
    after = read_legacy(sheets)
    assert len(differing(before.inputs, after.inputs)) > 20
    assert [*report_lines(before)] == [*report_lines(after)]


def test_what_the_engine_cannot_represent_is_reported(standin):
    conversion = read_legacy(open_legacy(standin("unrepresentable").xlsx))
    assert {limit.where for limit in conversion.limits} == {"PartnerMix", "ChildArtDeath"}


def test_missing_inputs_need_the_default_to_be_accepted(standin, command, tmp_path):
    old, path, map_path = standin("missing").xlsx, tmp_path / "new.xlsx", tmp_path / "new.map.toml"
    for _ in range(2):
        ran = command("convert", old, "-o", path)
        assert ran.status == 2
        assert "FemaleMigration: missing" in ran.err
        assert "assa-xl replay needs no input" in ran.err
        assert list(tmp_path.iterdir()) == [map_path]
    text = map_path.read_text()
    assert set(tomllib.loads(text)["inputs"]) == {"FemaleMigration", "StartRatio", "InitialImpact", "ReductionFactor"}

    edited = text.replace("# default = true", "default = true", 3)
    map_path.write_text(edited)
    ran = command("convert", old, "-o", path, "--map", map_path)
    assert ran.status == 2
    assert map_path.read_text() == edited
    assert not path.exists()

    second = tmp_path / "new.map-2.toml"
    second.write_text(second.read_text().replace("# default = true", "default = true"))
    ran = command("convert", old, "-o", path, "--map", second)
    assert ran.status == 0
    assert "4 default accepted" in ran.out
    assert open_book(path)[1].inputs.same_table(default_inputs("assa2008"), "FemaleMigration")


def test_a_map_pins_ranges_values_and_the_version(standin, tmp_path):
    source, path = open_legacy(standin("ambiguous").xlsx), tmp_path / "map.toml"
    first = read_legacy(source)
    assert [problem.where for problem in first.unresolved] == ["ContactsPerPartner"]
    area, rates = first.findings["ContactsPerPartner"].rivals[1], first.places["MaleMortality"].areas[0]
    later = Area(rates.sheet, rates.top, rates.left + 2, rates.bottom, rates.left + 4)
    path.write_text(
        f'version = "2003"\n[inputs.ContactsPerPartner]\nrange = "{area}"\ntransposed = true\n'
        f'[inputs.FemaleMortality]\nrange = "{later}"\nfirst_year = 1990\nscale = 0.5\n'
        "[inputs.CondomEffectiveness]\nvalue = 0.77\n"
    )
    conversion = read_legacy(source, path)
    inputs, cells = conversion.inputs, source.values(area.sheet)
    assert conversion.unresolved == []
    assert inputs.design.model == "assa2002"
    assert inputs.values["ContactsPerPartner"][0, 1] == cells[area.top + 1, area.left] != cells[area.top, area.left + 1]
    np.testing.assert_array_equal(inputs.values["FemaleMortality"], inputs.values["MaleMortality"][:, 2:5] / 2)
    assert inputs.first_years["FemaleMortality"] == 1990
    assert inputs.values["CondomEffectiveness"] == 0.77


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    inputs = disturbed("assa600")
    return inputs, stripped(inputs).save(tmp_path_factory.mktemp("own") / "own.xlsx")


def test_our_own_file_converts_and_is_never_written_over(small, command, tmp_path):
    (inputs, old), path = small, tmp_path / "new.xlsm"
    assert command("convert", old, "-o", path).status == 0
    assert differing(inputs, open_book(path)[1].inputs) == []
    assert Package.open(path).macro_enabled
    for taken in (path, old):
        before = taken.read_bytes()
        ran = command("convert", old, "-o", taken)
        assert ran.status == 2
        assert "already exists" in ran.err
        assert taken.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version = 1999", "version must be one of"),
        ("[inputs", "not valid TOML"),
        ("[inputs.RiskShare]\ndefault = true", "Did you mean RiskShares?"),
        ('[inputs.RiskShares]\nrange = "Nowhere!A1"', "no sheet Nowhere"),
        ('[inputs.RiskShares]\nrange = "Assumptions!A1"\ndefault = true', "just one of"),
        ('[inputs.RiskShares]\nrange = "Assumptions!A1:G1"', "4 rows by 2 columns"),
        ("[inputs.MaleBirthShare]\nvalue = 50", "Did you mean 50%?"),
    ],
)
def test_a_bad_map_is_refused(small, command, tmp_path, text, message):
    (tmp_path / "map.toml").write_text(text)
    ran = command("convert", small[1], "-o", tmp_path / "new.xlsx", "--map", tmp_path / "map.toml")
    assert ran.status == 2
    assert message in ran.err
    assert not (tmp_path / "new.xlsx").exists()


def test_unrelated_workbooks_are_refused(shared, command, tmp_path):
    paths = sorted((shared / "excel-files").glob("*.xls*"))
    assert len(paths) > 10
    for path in paths:
        ran = command("convert", path, "-o", tmp_path / "new.xlsx")
        assert (ran.status, "does not look like an ASSA workbook" in ran.err) == (2, True), path
    assert list(tmp_path.iterdir()) == []
