"""The VBA that only Excel reaches, run by pyOpenVBA's interpreter against the imitation."""

from contextlib import suppress
from types import SimpleNamespace

import pytest
from pyopenvba.interpreter import EMPTY, NULL, HostBridge, Interpreter, VBAObject, VBARuntimeError

from assa_xl.buttons.worksheet import PROPERTIES
from assa_xl.resources import TEMPLATES
from tests.buttons.fake_excel import AUTOMATIC, MANUAL, Collection, ComError, Workbook
from tests.buttons.test_document_contract import SHEET, sample


class Ended(BaseException):
    """The user pressed End at an error inside the add-in, which no handler of ours sees."""


def for_vba(value):
    return NULL if value is None else value if isinstance(value, str | int | float) else Bridged(value)


class Bridged(VBAObject):
    def __init__(self, target):
        self.target = target

    def vba_get(self, name, args=(), named=None):
        try:
            found = getattr(self.target, name)
            return for_vba(found(*args) if args else found)
        except (ComError, AttributeError) as error:
            raise VBARuntimeError(1004, str(error)) from None

    def vba_set(self, name, value, args=(), named=None, by_ref=False):
        setattr(self.target, name, value)

    def vba_iterate(self):
        return map(Bridged, self.target)


class Host(HostBridge):
    def __init__(self, **objects):
        self.objects = {name.lower(): Bridged(target) for name, target in objects.items()}

    def global_object(self, name):
        return self.objects.get(name.lower()) or super().global_object(name)


def project(workbook, application=None):
    vba = Interpreter(Host(ThisWorkbook=workbook, Application=application))
    for name in ("Launcher", "Gather"):
        vba.add_module((TEMPLATES / "vba" / f"{name}.bas").read_text(), name=name)
    stubs = "Function InLibreOffice() As Boolean\nEnd Function\nSub ClickInLibreOffice(action, watched)\nEnd Sub"
    vba.add_module(stubs, name="Exchange")
    vba.initialise()
    return vba


def refused(*_):
    raise ComError("Permission denied")


def press(python, start=lambda *_: 0, add_in=True, calculation=AUTOMATIC, calls=(("Launch", "project-1"),)):
    """Status, and Excel, once it is idle again. `python` is called with both."""
    status, due = SimpleNamespace(Value="Ready"), []
    name = SimpleNamespace(Name="Status", RefersToRange=SimpleNamespace(Cells=lambda *_: status))
    workbook = SimpleNamespace(Name="Zoë's.xlsm", Names=Collection([name]), Sheets=Collection(), Activate=True)
    macros = {
        "GetDirectoryConfigFilePath": lambda: r"C:\xlwings.conf",
        "FileExists": lambda _: False,
        "WScript": lambda: SimpleNamespace(Run=start),
        "RunPython": lambda code: (excel.ran.append(code.split("'")[-2]), python(status, excel))[1],
    }
    excel = SimpleNamespace(
        OperatingSystem="Windows (64-bit) NT 10.00",
        Workbooks=Collection([SimpleNamespace(Name="xlwings.xlam")] * add_in),
        Calculation=calculation,
        EnableEvents=True,
        ScreenUpdating=True,
        ran=[],
        Run=lambda macro, *arguments: macros[macro.removeprefix("xlwings.xlam!")](*arguments),
        OnTime=lambda _, macro, latest=None, wanted=True: due.append(macro) if wanted else due.remove(macro),
    )
    with suppress(Ended):
        vba = project(workbook, excel)
        for macro, action in calls:
            vba.run(macro, [action])
        assert not due
    for macro in due:
        project(workbook, excel).run(macro.removeprefix("'Zoë''s.xlsm'!"))
    assert excel.StatusBar is False
    return status.Value, excel


def answers(status, _):
    status.Value = "Projected to 1986."


def test_pythons_answer_stands():
    assert press(answers)[0] == "Projected to 1986."


def test_only_a_second_press_of_the_same_button_agrees_to_long_work():
    def warns(status, excel):
        status.Value = "Not started. It is long." if excel.ran[-1] in ("calibrate", "intervals") else "Done."

    presses = ["calibrate", "calibrate", "calibrate", "intervals", "reset", "intervals", "compare", "compare"]
    _, excel = press(warns, calls=[("Launch" if each == "reset" else "Study", each) for each in presses])
    assert excel.ran == ["calibrate", "calibrate-agreed", *presses[2:]]


@pytest.mark.parametrize("block", [{"start": refused}, {"start": lambda *_: 1}, {"add_in": False}])
def test_company_policy_is_named_with_what_to_do(block):
    status, _ = press(answers, **block)
    assert status.startswith("Not run.")
    assert "company policy" in status
    assert "assa-xl run" in status


@pytest.mark.parametrize("calculation", [AUTOMATIC, MANUAL])
@pytest.mark.parametrize(("then", "said"), [(lambda: None, "Python stopped"), (refused, "Permission denied")])
def test_excels_settings_come_back_if_python_dies_while_writing(calculation, then, said):
    def dies(_, excel):
        excel.Calculation, excel.EnableEvents, excel.ScreenUpdating = MANUAL, False, False
        then()

    status, excel = press(dies, calculation=calculation)
    assert said in status
    assert (excel.Calculation, excel.EnableEvents, excel.ScreenUpdating) == (calculation, True, True)


def test_status_is_not_left_working_if_the_macro_is_ended():
    def ends(*_):
        raise Ended

    assert press(ends)[0].startswith("Python stopped without an answer")


@pytest.mark.parametrize(
    ("things", "paths"),
    [
        ("Names", "Name,RefersTo,RefersToR1C1"),
        ("Worksheets", ",".join(PROPERTIES)),
        (f"{SHEET}/A1:B2/Hidden/C3/{SHEET}/A2", "HasFormula"),
    ],
)
def test_the_imitation_gathers_what_the_macro_does(things, paths):
    workbook = Workbook(sample())
    rows = workbook.Application.Run("'book.xlsm'!GatherProperties", things, paths)
    found = project(workbook).run("GatherProperties", [things, paths])
    assert found.bounds == [(0, len(rows) - 1), (0, paths.count(","))]
    for i, row in enumerate(rows):
        assert [found.get([i, j]) for j in range(len(row))] == list(map(for_vba, row))


def test_a_property_that_excel_lacks_gives_no_answer():
    assert project(Workbook(sample())).run("GatherProperties", ["Names", "Name,Absent"]) is EMPTY
