"""What `assa-xl setup` gives the buttons, and what it finds in their way."""

import locale
import ntpath
import sys
import zipfile
from pathlib import Path

import pytest

from assa_xl.buttons import connect, policy
from assa_xl.cli import buttons

REALLY_RUN = connect._failure
RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
DEFENDER = r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender"
RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0\Excel\Security"
TRUST_CENTER = POLICY.replace("\\Policies", "")


@pytest.fixture
def home(home, monkeypatch):
    """Of a user who has Excel."""
    monkeypatch.setattr(sys, "base_prefix", "Python311")
    monkeypatch.setattr(connect, "has_excel", lambda: True)
    monkeypatch.setattr(buttons, "_warm_up", lambda: None)
    monkeypatch.setattr(connect, "_failure", lambda *_: None)
    (home / ".xlwings").mkdir()
    return home


def test_setup_connects_both_programs(home, command, monkeypatch):
    monkeypatch.setattr(connect, "_failure", REALLY_RUN)
    assert command("setup").status == 0
    assert (home / ".assa-xl" / "python.txt").read_text() == Path(sys.executable).as_uri() + "\n"
    assert zipfile.is_zipfile(home / "AppData/Roaming/Microsoft/Excel/XLSTART/xlwings.xlam")
    settings = (home / ".xlwings" / "xlwings.conf").read_text("locale").splitlines()
    assert settings == [f'"INTERPRETER_WIN","{sys.executable}"', '"ADD_WORKBOOK_TO_PYTHONPATH","False"']
    assert "xlwings" not in command("setup").out


def test_setup_replaces_other_xlwings_settings_only_when_told(home, command):
    config, theirs = home / ".xlwings" / "xlwings.conf", '"INTERPRETER_WIN","C:\\py.exe"\n"SHOW CONSOLE","True"\n'
    config.write_text(theirs)
    refused = command("setup")
    assert (refused.status, config.read_text()) == (1, theirs)
    assert "--replace-xlwings" in refused.err
    assert command("setup", "--replace-xlwings").status == 0
    assert sys.executable in config.read_text("locale")
    assert '"SHOW CONSOLE","True"' in config.read_text("locale")
    assert [copy.read_text() for copy in (home / ".assa-xl" / "replaced").iterdir()] == [theirs]


def test_setup_refuses_a_python_whose_add_in_excel_would_not_see(home, command, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12")
    ran = command("setup")
    assert (ran.status, "python.org" in ran.err, (home / "AppData").exists()) == (1, True, False)


def test_setup_says_what_is_missing(home, command, monkeypatch):
    monkeypatch.setattr(connect, "has_excel", lambda: False)
    monkeypatch.setattr(connect, "has_libreoffice", lambda: False)
    ran = command("setup")
    assert ran.status == 1
    assert "need Excel for Windows, or LibreOffice" in ran.err
    assert "assa-xl run" in ran.err


def as_on_windows(monkeypatch, python, reads_in):
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    monkeypatch.setattr(locale, "getpreferredencoding", lambda _: reads_in)
    monkeypatch.setattr(connect, "_short", str)


def test_an_accent_in_the_users_name_stays_out_of_the_settings(home, command, monkeypatch):
    """They start as an earlier setup left them, which xlwings cannot read as UTF-8."""
    import xlwings.utils

    python, config = home / "Zoë Müller" / "assa-xl" / "python.exe", home / ".xlwings" / "xlwings.conf"
    config.write_text(f'"INTERPRETER_WIN","{python}"\n', "cp1252")
    monkeypatch.setattr(connect, "_config", lambda: config)
    monkeypatch.setattr(xlwings, "USER_CONFIG_FILE", config)
    monkeypatch.setenv("USERPROFILE", str(python.parents[1]))
    as_on_windows(monkeypatch, python, "utf-8")
    assert [command("setup").status for _ in range(2)] == [0, 0]
    assert config.read_bytes().isascii()
    assert ntpath.expandvars(xlwings.utils.read_user_config()["interpreter_win"]) == str(python)


@pytest.mark.parametrize(("folder", "reads_in", "status"), [("ë", "cp1252", 0), ("ë", "utf-8", 1), ("Ṱ", "cp1252", 1)])
def test_settings_that_xlwings_could_not_read_are_not_written(home, command, monkeypatch, folder, reads_in, status):
    as_on_windows(monkeypatch, home / folder / "python.exe", reads_in)
    ran = command("setup")
    assert (ran.status, "a plain name" in ran.err) == (status, bool(status))
    assert (home / ".xlwings" / "xlwings.conf").exists() == (not status)


def test_setup_tries_to_import_xlwings(home, command, monkeypatch):
    (home / "xlwings.py").write_text("raise ImportError('DLL load failed')")
    monkeypatch.setenv("PYTHONPATH", str(home))
    monkeypatch.setattr(connect, "_failure", lambda *words: None if "-E" in words else REALLY_RUN(*words))
    ran = command("setup")
    assert (ran.status, "DLL load failed" in ran.err, "Excel: not ready" in ran.out) == (1, True, True)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({(RULES, RULE): "1"}, "forbids Office to start other programs"),
        ({(RULES, RULE): "2"}, None),
        ({(rf"{DEFENDER}\Policy Manager", "ASRRules"): f"other=2|{RULE.upper()}=1"}, "forbids Office to start"),
        ({(POLICY, "RequireAddinSig"): "1"}, "Company policy disables unsigned add-ins"),
        ({(TRUST_CENTER, "VbaWarnings"): "4"}, "Trust Center disables unsigned macros"),
        ({(TRUST_CENTER, "VbaWarnings"): "4", (POLICY, "VbaWarnings"): "2"}, None),
    ],
)
def test_setup_names_the_policy_that_blocks_the_buttons(home, command, monkeypatch, values, said):
    monkeypatch.setattr(policy, "registry", lambda *where: values.get(where))
    ran = command("setup")
    assert ran.status == bool(said)
    assert (said in ran.err and "assa-xl run" in ran.err) if said else not ran.err
