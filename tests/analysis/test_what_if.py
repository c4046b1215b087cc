"""What if treatment is cut, or condom use falls, from next year?"""

import numpy as np
import pandas as pd
import pytest

import assa_xl
from assa_xl.analysis.comparison import compare
from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.paired import Paired, averted_keys, caveats
from assa_xl.analysis.sampling.stored_sample import shipped
from assa_xl.excel.xlsx import Package
from assa_xl.projection import Projection, plan
from assa_xl.sheets.reports.comparison import tables
from assa_xl.workbook.files import open_book
from assa_xl.workbook.reports.tables import add_sheet
from tests.analysis.test_compare import charts, filled, scenario

CUT = '[[change]]\nset = "PhaseIn[ART men:ART children, 2025:]"\nmultiply = 0.5\n'
FEWER = '[[change]]\nset = "CondomUse"\nmultiply = 0.6\nfrom = 2025\n'
ART_MEN = 5


@pytest.fixture(scope="module")
def base():
    return assa_xl.defaults("assa2008")


def test_the_job(command, new_book, tmp_path):
    (book := tmp_path / "book.xlsx").write_bytes(new_book(".xlsx", "--model", "assa2008"))
    cut, fewer, csv = scenario(tmp_path, CUT, "cut"), scenario(tmp_path, FEWER, "fewer"), tmp_path / "out.csv"
    ran = command("compare", book, "workbook", cut, fewer, "--draws", 4, "--csv", csv)
    assert ran.status == 0
    assert "goes on to 2035" in ran.err
    assert "fewer: CondomUse is use before social marketing" in ran.err
    assert " additional" in ran.out
    assert " averted" not in ran.out

    frame = pd.read_csv(csv)
    assert ((frame.low <= frame.value) & (frame.value <= frame.high)).all()
    averted = frame[frame.indicator.str.endswith("_averted")].set_index(["scenario", "indicator"])
    assert not averted.query("year <= 2025")[["value", "low", "high"]].any(axis=None)
    last = averted.query("year == 2035")
    assert len(last) == 4
    assert ((last.low < last.high) & (last.high < 0)).all()
    for name, *numbers in filled(book, "ComparisonIntervals"):
        assert numbers[:6] == pytest.approx(last.loc[name][["value", "low", "high"]].to_numpy().ravel())

    lines = {(name, year): numbers for name, year, *numbers in filled(book, "ComparisonProgrammes")}
    (condoms, _, on_art, starting, *_), less_art, less_use = (lines[k, 2026] for k in ("workbook", "cut", "fewer"))
    assert less_art[0] == pytest.approx(condoms, rel=1e-3)
    assert less_art[2] < on_art
    assert less_art[3] == pytest.approx(starting / 2, rel=0.01)
    assert 0.6 * condoms < less_use[0] < 0.9 * condoms

    assert {x[0] for chart in charts(book) for _, x, _ in chart} == {"2020"}
    titles = Package.open(book).values("Difference in AIDS deaths").values()
    assert "ASSA2008 lite: Additional AIDS deaths so far, against workbook" in titles
    _, harm, _, low, high, *_ = filled(book, "ComparisonAidsDeathsDifference")
    assert harm[-1] == -filled(book, "ComparisonTotals")[1][5]
    assert [-high[-1], -low[-1]] == pytest.approx(list(last.loc["cut", "aids_deaths_averted"][["low", "high"]]))


def test_a_comparison_sheet_of_the_first_release_gains_a_second_sheet(command, book):
    package, opened = open_book(book)
    add_sheet(package, opened.inputs, list(tables(opened.design, 1, added=False).values()))
    package.save(book)
    assert command("compare", book, "no-aids", "--to", 1990).status == 0
    assert "no-aids" in Package.open(book).values("Differences").values()
    assert [name for name, *_ in filled(book, "ComparisonTotals")] == ["workbook", "no-aids"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda a: a.replace({"PhaseIn[ART men, 2026:]": 0.5}), [0.8, 0.5, 0.5, 0.5, 0.5]),
        (lambda a: a.replace({"PhaseIn[ART men, 2027]": "10%"}), [0.8, 0.8, 0.1, 0.8, 0.8]),
        (lambda a: a.replace({"PhaseIn[ART men:ART women, 2026:2028]": [0.5, 0.4, 0.3]}), [0.8, 0.5, 0.4, 0.3, 0.8]),
        (lambda a: a.scale({"PhaseIn[ART men, 2026:2027]": 0.5}), [0.8, 0.4, 0.4, 0.8, 0.8]),
        (
            lambda a: a.replace({"PhaseIn[ART men]": 0.6}, from_year=2027).scale({"PhaseIn[ART men, 2026:2028]": 0.5}),
            [0.8, 0.4, 0.3, 0.3, 0.6],
        ),
    ],
)
def test_a_roll_out_by_calendar_year(base, change, expected):
    old, new = (Projection(plan(each._inputs, 2029)).histories[""] for each in (base, change(base)))
    assert new["coverage"][-5:, ART_MEN] == pytest.approx(expected)
    assert old[:-4].tobytes() == new[:-4].tobytes()


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("PhaseIn[ART men, 1990:]", 0.5, "not reached until 2000"),
        ("PhaseIn[ART men, 2030:2026]", 0.5, "must be in order"),
        ("PhaseIn[ART men, 2026:]", [0.5, 0.4], "a value for each"),
        ("PhaseIn[ART men, 2026:]", 50, "Did you mean 50%"),
    ],
)
def test_bad_calendar_years(base, key, value, message):
    with pytest.raises(assa_xl.InputError, match=message):
        base.replace({key: value})


@pytest.mark.parametrize(
    ("changes", "year", "note"),
    [
        ({"ArtOn": False}, 2006, "ArtOn: the change from 2006 comes after the last year"),
        ({"ArtOn": False}, 2005, "ArtOn: the change from 2005 begins in the last year"),
        ({"ArtOn": True}, 2003, "ArtOn: the change from 2003 gives the values that are already in force"),
        ({"ArtOn": True}, None, "no assumption in force up to 2005 differs"),
        ({"DualTherapyEffect": 0.1, "ArtOn": False}, None, "the change to DualTherapyEffect makes no difference"),
    ],
)
def test_a_change_that_cannot_have_acted(base, changes, year, note):
    assert note in " ".join(assa_xl.compare(base, base.replace(changes, from_year=year), to=2005).notes)


def test_run_says_so_too(command, book):
    changes = ("ArtOn=Yes", "PhaseIn[ART men, 2026:]=40%", "VctRetest=33%")
    ran = command("run", book, "--to", 1990, "--no-save", *(f"--set={each}" for each in changes))
    assert "ArtOn: the change gives the values that are already in force" in ran.err
    assert "Changes!B4: PhaseIn: the change from 2026 comes after the last year" in ran.err
    assert "VctRetest makes no difference to any result up to 1990" in ran.err


def test_a_programme_of_calendar_years_moves_the_end():
    today = assa_xl.defaults("sa2025")
    later = today.replace({"StartMultiple[2035:]": 0.5})
    assert compare(today._inputs, [("cut", later._inputs)], None, []).years[-1] == 2045


def test_a_sampled_parameter_is_multiplied_in_each_draw_or_set_in_all(base):
    posterior, draw = Posterior.of(base._inputs, []), shipped(base._inputs.design).draws[7]
    key, drawn = "ImportedInfections", assa_xl.Assumptions(posterior.with_values(draw))
    changes = {
        "workbook": lambda a: a,
        "halved": lambda a: a.scale({key: 0.5}),
        "set": lambda a: a.replace({key: 40}),
        "set and halved": lambda a: a.replace({key: 40}).scale({key: 0.5}),
        "set later": lambda a: a.replace({key: 40}, from_year=1988),
    }
    found = compare(base._inputs, [(name, change(base)._inputs) for name, change in changes.items()], 1992, [])
    direct = compare(drawn._inputs, [(name, change(drawn)._inputs) for name, change in changes.items()], 1992, [])
    paired, later = Paired(found, posterior), list(changes)[1:]
    keys = [key for name in later for key in averted_keys(found, name, ["new_infections"])]
    np.testing.assert_allclose(paired(keys, draw), [direct.averted(name, "new_infections") for name in later])
    notes = list(caveats(found, posterior, paired))
    assert [note.where for note in notes if "to one value in every draw" in note.message] == later[1:]
    assert [note.where for note in notes if "before the last observation" in note.message] == later


def test_a_factor_that_takes_a_draw_out_of_range_is_refused(base):
    with pytest.raises(assa_xl.InputError, match=r"^all: in one draw it takes CondomUse to"):
        assa_xl.compare(base, {"all": base.scale({"CondomUse": 17})}, to=1986, draws=20)
