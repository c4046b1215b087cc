"""`replay` beside LibreOffice running the same macros, and beside the results that Excel stored."""

from functools import cache

import pytest

from assa_xl.cells import Cell
from tests.legacy.replay.office import Oracle, differences, stored
from tests.legacy.replay.standins.styles import GROUPS, IDIOMS, STYLES, idioms

YEAR = Cell("Results", 3, 2)


@pytest.fixture(scope="module")
def office(soffice, tmp_path_factory):
    with Oracle(soffice.program, tmp_path_factory.mktemp("oracle")) as oracle:
        yield oracle


@pytest.fixture(scope="module")
def original(office, tmp_path_factory):
    """A stand-in as its owner would have saved it: projected to 1990, with every result stored."""

    @cache
    def made(style):
        book, path = STYLES[style](), tmp_path_factory.mktemp(style) / f"{style}.xlsm"
        office.play(book.save(path), [])
        office.calculate()
        for macro in projection(style, 5):
            office.run(macro)
        values = office.values()
        assert values[YEAR] == 1990
        assert values[Cell("Results", 5, 8)] > 2 * values[Cell("Results", 5, 3)] > 0, "there is no epidemic"
        return book.save(path, values)

    return made


@pytest.fixture(scope="module")
def idioms_played(office, tmp_path_factory):
    """The workbook before any macro, and what LibreOffice holds after them all."""
    book, path = idioms(), tmp_path_factory.mktemp("idioms") / "idioms.xlsm"
    office.play(book.save(path), [])
    office.calculate()
    office.play(book.save(path, office.values()), IDIOMS)
    return path, office.values()


@pytest.fixture
def replayed(command, tmp_path):
    """Every value in the workbook that the command writes."""

    def run(path, *options, changes=()):
        before, out = path.read_bytes(), tmp_path / ("out.xlsm" if path.suffix == ".xlsm" else "out.xlsx")
        settings = [word for address, value in dict(changes).items() for word in ("--set", f"{address}={value}")]
        ran = command("replay", path, *settings, *options, "-o", out)
        assert ran.status == 0, ran.err
        assert path.read_bytes() == before
        return stored(out)

    return run


@pytest.fixture
def workbooks(shared):
    return shared / "formula-workbooks"


def projection(style, years):
    reset, step = ("Macro3", "Macro4") if style == "unhelpful" else ("ResetProj", "ProjectOneYear")
    return [reset, *[step] * years]


def pressing(buttons):
    return [word for button in buttons for word in ("--press", button)]


@pytest.mark.parametrize("style", STYLES)
def test_a_projection_with_a_changed_input_fills_every_cell_as_libreoffice_does(style, original, office, replayed):
    path = original(style)
    sheet = "'Assumptions - Black'" if style == "groups" else "Assumptions"
    changes = {f"{sheet}!C27": 900, f"{sheet}!C16": 0.5}
    office.play(path, projection(style, 8), changes)
    theirs = office.values()
    ours = replayed(path, "--to", 1993, changes=changes)
    for values in (ours, theirs):  # --to may or may not go by the specific year
        values.pop(Cell(STYLES[style]().sheets[0], 39, 3))
    assert ours[YEAR] == 1993
    assert differences(ours, theirs) == []


@pytest.mark.parametrize("style", STYLES)
def test_what_libreoffice_stored_is_verified(style, original, command):
    ran = command("verify", original(style), "--replay")
    assert ran.status == 0, ran.out + ran.err


@pytest.mark.parametrize("style", [style for style in STYLES if style != "unhelpful"])
def test_a_saved_projection_carries_on_to_the_specific_year(style, original, office, replayed):
    path, changes = original(style), {f"'{STYLES[style]().sheets[0]}'!C39": 1994}
    office.play(path, ["ProjectOneYear", "ProjectToYear"], changes)
    ours = replayed(path, *pressing(["Project One Year", "To specific year"]), changes=changes)
    assert ours[YEAR] == 1994
    assert differences(ours, office.values()) == []


def test_a_projection_starts_again_from_the_store(original, office, replayed):
    path, buttons = original("loops"), ["Store Population", "10", "Reset Projection from Store", "5"]
    office.play(path, [STYLES["loops"]().buttons[caption] for caption in buttons])
    ours = replayed(path, *pressing(buttons))
    assert ours[YEAR] == 1995
    assert differences(ours, office.values()) == []


@pytest.mark.parametrize(("cell", "word"), [("C14", "no"), ("C18", "Trend"), ("C19", "RISING"), ("C19", "unknown")])
def test_a_word_switches_blocks_of_formulas(cell, word, original, office, replayed):
    """The unknown word fills the projection with errors, which must spread and be pasted as they are."""
    path, changes, macros = original("lookups"), {f"Assumptions!{cell}": word}, projection("lookups", 5)
    office.play(path, macros, changes)
    ours = replayed(path, *pressing(macros), changes=changes)
    assert ours[Cell("Results", 5, 2)] != stored(path)[Cell("Results", 5, 2)]
    assert differences(ours, office.values()) == []


@pytest.mark.parametrize("idiom", IDIOMS)
def test_a_few_lines_of_vba_do_what_they_do_in_libreoffice(idiom, idioms_played, replayed):
    path, theirs = idioms_played
    books = stored(path), replayed(path, "--press", idiom), theirs
    before, ours, theirs = ({cell: value for cell, value in book.items() if cell.sheet == idiom} for book in books)
    assert differences(before, theirs)
    assert differences(ours, theirs) == []


def test_each_groups_results_are_exported(original, office, command):
    office.play(original("groups"), projection("groups", 3))
    theirs = office.values()
    export = command("replay", original("groups"), "--to", 1988, "--csv", "-").export
    ours = {(group.lower(), year): value for (name, group, _, _, year), value in export.items() if name == "population"}
    sheets = {"all": "Results"} | {group.lower(): f"Results - {group}" for group in GROUPS}
    wanted = {(group, 1985 + k): theirs[Cell(sheet, 4, 3 + k)] for group, sheet in sheets.items() for k in range(4)}
    assert ours == pytest.approx(wanted, rel=1e-9)


def test_recorded_macros_after_a_changed_red_cell(workbooks, office, replayed):
    path, changes = workbooks / "formula-lite.xlsm", {"Assumptions!C27": 900, "Assumptions!C39": 1989}
    office.play(path, ["ResetProj", "ProjectToYear"], changes)
    ours = replayed(path, "--to", 1989, changes=changes)
    assert ours[YEAR] == 1989
    assert ours[Cell("Results", 5, 4)] > 1.3 * stored(path, "Results".__eq__)[Cell("Results", 5, 4)]
    assert differences(ours, office.values()) == []


def test_the_markov_models_curves(workbooks, office, replayed):
    """Cells that change from one calculation to the next are random draws, which neither curve reads."""
    path, macros = workbooks / "markov_Ex66b.xls", ["CEAcurve", "EVPI"]
    office.play(path, macros)
    theirs = office.values()
    office.calculate()
    random = {cell for cell, value in office.values().items() if value != theirs[cell]}
    assert {cell.sheet for cell in random} == {"Parameters", "Hazard function"}
    ours = replayed(path, *pressing(macros))
    assert random <= ours.keys()
    assert differences(*({c: value for c, value in book.items() if c not in random} for book in (ours, theirs))) == []


@pytest.mark.parametrize(
    ("name", "agreeing"),
    [("basic_term_sample.xlsx", 20_705), ("cash_value_sample.xlsx", 83_645), ("markov_Ex66b.xls", 2_194 - 12)],
)
def test_every_formula_that_is_not_random_agrees_with_excel(name, agreeing, workbooks, command):
    """Twelve of the Markov model's formulas call RAND."""
    ran = command("replay", workbooks / name)
    assert ran.status == 0, ran.err
    assert f"{agreeing:,} of {agreeing:,} formulas agree" in ran.out
