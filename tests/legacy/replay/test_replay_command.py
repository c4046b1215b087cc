import subprocess
import sys

import pytest

from assa_xl.jobs import replay as job
from tests.books import line
from tests.legacy.replay.small import BUTTONS, small_book


@pytest.fixture
def original(tmp_path):
    return small_book(tmp_path / "my model é.xlsm")


def population(command, path, *options):
    return line(command("replay", path, *options, "--csv", "-").export, "population")


def grown(last, growth=0.1):
    return pytest.approx({year: 1000 * (1 + growth) ** (year - 1985) for year in range(1985, last + 1)})


def test_a_projection_reports_the_check_and_the_headlines(command, original):
    before = original.read_bytes()
    ran = command("replay", original, "--to", 1995)
    assert ran.status == 0, ran.err
    assert ran.out.startswith("3 of 3 formulas agree")
    assert '"Project One Year" 10 times' in ran.out
    assert "2,594" in ran.out
    assert original.read_bytes() == before
    assert list(original.parent.iterdir()) == [original]


@pytest.mark.parametrize(
    "buttons",
    [
        BUTTONS,
        (("Reset", "Again"), ("Reset Projection from Store", "Record"), ("To specific year", "ForwardAll")),
        (("Begin weer", "Again"), ("Volgende", "Forward"), ("Vyf", "ForwardFive"), ("Alles", "ForwardAll")),
        (("Start", "Again"), ("5", "ForwardFive")),
        (),
    ],
    ids=["guide", "specific year", "other words", "five at a time", "no buttons"],
)
def test_to_finds_the_buttons(command, tmp_path, buttons):
    path = small_book(tmp_path / "a.xlsm", buttons)
    assert population(command, path, "--set", "Growth=20%", "--to", 1995) == grown(1995, 0.2)


@pytest.mark.parametrize(
    ("buttons", "year", "said"),
    [
        (BUTTONS, 1980, "starts the projection in 1985"),
        (BUTTONS, 25, "is not a"),
        ((("Reset", "Again"), ("Project One Year", "ForwardFive")), 1995, "at 1990, and not 1986"),
        ((("Reset", "Again"), ("5", "ForwardFive")), 1993, "from 1990 to 1993"),
        ((("On", "Forward"),), 1995, "--press"),
        ((("Reset", "Again"), ("On", "Forward"), ("Also", "Also")), 1995, "Forward or Also"),
        ((("Reset", "Record"), ("Project One Year", "Forward")), 1995, "does not seem to be the reset"),
    ],
)
def test_to_does_not_guess(command, tmp_path, buttons, year, said):
    path = small_book(tmp_path / "a.xlsm", buttons, "Sub Also()\nForward\nEnd Sub")
    ran = command("replay", path, "--to", year, "-o", tmp_path / "out.xlsm")
    assert (ran.status, said in ran.err) == (2, True), ran.err
    assert not (tmp_path / "out.xlsm").exists()


def test_buttons_are_pressed_in_the_order_given(command, original):
    assert population(command, original, "--press", "project one year", "--press", "Module1.ForwardFive") == grown(1994)
    assert population(command, original, "--to", 1990, "--press", "Forward") == grown(1991)
    assert population(command, original, "--press", "Forward", "--to", 1990) == grown(1990)


def test_an_ambiguous_caption_is_refused_with_the_choices(command, tmp_path):
    ran = command("replay", small_book(tmp_path / "a.xlsm", [("Go", "Again"), ("Go", "Forward")]), "--press", "Go")
    assert ran.status == 2
    assert '"Again" or "Forward"' in ran.err


def test_every_mistake_is_listed_at_once(command, original):
    mistakes = {
        "Grwth=1": "Did you mean Growth?",
        "Growth=1O": "'1O' is not a number",
        "Assumptions!B1=1,000": "could mean",
        "Asumptions!B1=1": "Did you mean Assumptions?",
        "B1=2": "say which sheet",
        "Model!B2==B1": "not a formula",
        "Clears=maybe": "not yes or no",
    }
    ran = command("replay", original, *(f"--set={each}" for each in mistakes), "--press", "Project One Yaer")
    assert ran.status == 2
    for said in (*mistakes.values(), 'Did you mean "Project One Year"'):
        assert said in ran.err


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--set", "Growth=0.2"], "calculated once"),
        (["--set", "Growth=0.2", "--press", "Record"], "calculated once"),
        (["--set", "Growth=0.2"], "up to 1988 are from before the change"),
        (["--set", "Growth=0.2", "--press", "Forward"], "up to 1988 are from before the change"),
        (["--set", "People=5", "--to", "1990"], "wrote over Model!B1"),
        (["--set", "Model!B2=5", "--to", "1990"], "replaces the formula"),
        (["--set", "Model!Z9=5", "--to", "1990"], "was empty"),
        (["--set", "Clears=No", "--to", "1986"], "1987 and later are left from an earlier run"),
        (["--to", "1986", "--set", "Growth=0.2", "--press", "Forward"], "before any button"),
        (["--answer", "7", "--to", "1986"], "no macro asked"),
    ],
)
def test_what_may_have_no_effect_gets_a_note(command, original, options, said):
    ran = command("replay", original, *options)
    assert (ran.status, said in ran.err) == (0, True), ran.err


@pytest.mark.parametrize("options", [("--to", 1990), ("--press", "Again", "--press", "ForwardFive")])
def test_a_change_before_a_reset_needs_no_note(command, original, options):
    assert "Note" not in command("replay", original, "--set", "Growth=0.2", *options).err


def test_years_left_from_an_earlier_run_are_not_exported(command, original):
    assert population(command, original, "--set", "Clears=No", "--set", "Growth=0.5", "--to", 1986) == grown(1986, 0.5)


def test_a_question_takes_its_answer(command, tmp_path):
    ask = 'Sub Ask()\nRange("Growth").Value = CDbl(InputBox("Growth?"))\nEnd Sub'
    path = small_book(tmp_path / "a.xlsm", more=ask)
    assert "--answer" in command("replay", path, "--press", "Ask").err
    assert population(command, path, "--press", "Ask", "--answer", "0.5", "--to", 1987) == grown(1987, 0.5)


def test_a_macro_that_never_ends_is_stopped(command, tmp_path):
    path = small_book(tmp_path / "a.xlsm", more="Sub Spin()\nDo\nLoop\nEnd Sub")
    ran = command("replay", path, "--press", "Spin", "--time-limit", 1)
    assert (ran.status, "--time-limit" in ran.err) == (2, True), ran.err


def test_an_interruption_writes_nothing(original):
    def interrupt(progress):
        if progress.year == 1990:
            raise KeyboardInterrupt

    folder = original.parent
    with pytest.raises(KeyboardInterrupt):
        job.replay(original, to=1995, output=folder / "out.xlsm", csv=folder / "out.csv", progress=interrupt)
    assert list(folder.iterdir()) == [original]


def test_stale_doubtful_and_random_results_are_told_apart(command, tmp_path):
    cells = {"D1": ("=B1*2", 1), "D2": ("=GAMMALN(5)", 1), "D3": ("=RAND()", 0.5)}
    ran = command("replay", small_book(tmp_path / "a.xlsm", cells=cells))
    stale, doubtful = (next(text for text in ran.err.splitlines() if cell in text) for cell in ("Model!D1", "Model!D2"))
    assert "3 of 5 formulas agree" in ran.out
    assert "Not compared: 1 random or dated" in ran.out
    assert "very likely stale" in stale
    assert "wrongly" in doubtful


def test_all_that_cannot_be_run_is_listed_and_stops_a_run(command, tmp_path):
    more, cells = 'Sub Tidy()\nKill "none.txt"\nEnd Sub', {"D1": ("=NOSUCH(1)", 1), "D2": ("=NOSUCH(2)", 1)}
    path = small_book(tmp_path / "a.xlsm", [*BUTTONS, ("Lost", "Missing")], more, cells=cells)
    listed = command("replay", path, "--list")
    assert listed.status == 0
    for text in ("Project One Year", "Module1.ForwardFive", "Model!D1", "Model!D2", "Kill", "its macro, Missing"):
        assert text in listed.out
    stopped = command("replay", path, "--to", 1990)
    assert (stopped.status, "Model!D1" in stopped.err) == (2, True)
    assert population(command, path, "--set", "Model!D1:D2=1", "--to", 1990) == grown(1990)


def test_what_cannot_be_replayed_says_what_to_do(command, book, tmp_path):
    assert "assa-xl run" in command("replay", book).err
    assert "has no macros" in command("replay", small_book(tmp_path / "a.xlsx"), "--to", 1990).err
    assert "does not go with --list" in command("replay", book, "--list", "--to", 1990).err


def test_the_engine_is_not_loaded(original):
    heavy = "{'numba', 'llvmlite', 'pandas', 'scipy', 'openpyxl'} & sys.modules.keys()"
    code = f"import sys; from assa_xl.cli import main; sys.exit(main(sys.argv[1:]) or {heavy} or 0)"
    ran = subprocess.run([sys.executable, "-c", code, "replay", original, "--to=1990", "--csv=-"], capture_output=True)
    assert ran.returncode == 0, ran.stderr
