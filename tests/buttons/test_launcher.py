"""The VBA in a new workbook."""

import re
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

from assa_xl.buttons.actions import ACTIONS, PROTOCOLS
from assa_xl.buttons.studies import STUDIES
from assa_xl.resources import TEMPLATES
from assa_xl.workbook.making.vba import vba_project
from tests.workbook.file_format import violations

LAUNCHER = (TEMPLATES / "vba" / "Launcher.bas").read_text()


def joined(data, pattern):
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return "".join(archive.read(name).decode() for name in archive.namelist() if re.search(pattern, name))


@pytest.mark.filterwarnings("ignore:::oletools.olevba")
def test_the_project_holds_the_templates_and_a_macro_for_each_button(new_book):
    from oletools.olevba import VBA_Parser

    data = new_book(".xlsm", "--model", "assa2002")
    code = {name: text.replace("\r\n", "\n") for *_, name, text in VBA_Parser("b.xlsm", data).extract_macros()}
    for name in ("Launcher.bas", "Exchange.bas", "Gather.bas", "Watch.bas"):
        assert code[name].endswith((TEMPLATES / "vba" / name).read_text())
    for name in re.findall(r'codeName="(\w+)"', joined(data, r"(sheet\d+|workbook)\.xml$")):
        assert f"{name}.cls" in code
    pressed = set(re.findall(r"FmlaMacro>\[0\]!(\w+)", joined(data, r"\.vml$")))
    assert pressed == set(re.findall(r"Sub (\w+)", code["Buttons.bas"]))
    assert set(re.findall('Launch "(.*)"', code["Buttons.bas"])) <= set(ACTIONS)
    assert set(re.findall('Study "(.*)"', code["Buttons.bas"])) == set(STUDIES)
    assert re.search('PROTOCOL As String = "(.*)"', LAUNCHER)[1] in PROTOCOLS


def test_a_workbook_with_buttons_keeps_the_rules_of_the_format(new_book):
    assert violations(new_book(".xlsm", "--model", "assa2002")) == []


def test_the_project_is_reproducible():
    assert vba_project({"Go": "Beep"}, 3) == vba_project({"Go": "Beep"}, 3)


def test_a_workbook_without_macros_has_links_and_names_the_command(new_book):
    data = new_book(".xlsx", "--model", "assa2002")
    links = re.findall('<hyperlink [^>]*location="([^"]*)"', joined(data, r"sheet\d+\.xml$"))
    assert "Pyramid!A1" in links
    jumps = [link for link in links if not link.startswith(("GoTo_", "Contents", "'Scenario Table'"))]
    assert links.count("Assumptions!A1") == len(jumps) / 2
    assert "assa-xl run" in joined(data, "sharedStrings")
    assert not joined(data, "vbaProject")


@pytest.mark.usefixtures("home")  # xlwings reads the settings of the user as it is imported
def test_python_files_beside_the_workbook_are_not_imported(tmp_path):
    """The command line is the one that the add-in's ExecuteWindows builds."""
    for name in ("assa_xl.py", "argparse.py"):
        (tmp_path / name).write_text("raise SystemExit('the neighbour ran')")
    book = str(tmp_path / "model.xlsm").replace("\\", "\\\\")
    start = f'import xlwings.utils;xlwings.utils.prepare_sys_path("true;{book};{book};;;;"); '
    guard, entry = re.findall(r'code = (?:code & )?"(.*?;)(?:"$|b\.)', LAUNCHER, re.MULTILINE)

    def run(code):
        folder = Path(sys.executable).parent
        return subprocess.run([sys.executable, "-c", start + code], cwd=folder, capture_output=True, text=True)

    assert "the neighbour ran" in run(entry).stderr
    assert run(f"{guard}{entry}print(b.from_excel.__name__)").stdout == "from_excel\n"
