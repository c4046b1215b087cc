"""What the installer decides. tests/windows runs it."""

import ast
import platform
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from scripts import bootstrap


@pytest.mark.parametrize(
    ("unlike", "said"),
    [
        ({"version_info": (3, 10, 9)}, "is Python 3.10"),
        ({"maxsize": 2**31 - 1}, "32-bit"),
        ({"platform": "darwin", "version_info": (3, 14, 0)}, "Intel Mac"),
        ({"base_prefix": r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12"}, "Microsoft Store"),
    ],
)
def test_a_python_that_will_not_do_is_told_why(monkeypatch, capsys, unlike, said):
    assert bootstrap.main("check") == 0
    monkeypatch.setattr(bootstrap, "sys", SimpleNamespace(**vars(sys) | unlike))
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    assert bootstrap.main("check") == 1
    assert said in capsys.readouterr().out


def test_an_old_python_can_read_the_script():
    assert ast.parse(Path(bootstrap.__file__).read_text("utf-8"), feature_version=(3, 7)).body


def test_cmd_can_read_the_installer_in_any_code_page():
    script = (bootstrap.ROOT / "Install on Windows.cmd").read_bytes()
    assert script.isascii()
    assert script.count(b"\n") == script.count(b"\r\n")


def test_a_folder_of_the_users_is_not_installed_over(tmp_path):
    mine = tmp_path / bootstrap.PROGRAMS / "mine.py"
    mine.parent.mkdir()
    mine.write_text("mine")
    with pytest.raises(SystemExit, match="holds other files"):
        bootstrap.install(tmp_path, ".")
    assert [*tmp_path.rglob("*")] == [mine.parent, mine]


def test_a_broken_environment_is_made_again_and_a_workbook_in_it_kept(tmp_path, monkeypatch):
    (tmp_path / bootstrap.LIBRARY / "for another Python").mkdir(parents=True)
    for name in ("pyvenv.cfg", "mine.xlsm"):
        (tmp_path / name).write_text("")
    made = []
    monkeypatch.setattr(bootstrap.venv, "create", lambda folder, with_pip: made.append(folder))
    monkeypatch.setattr(bootstrap, "python", lambda *arguments, **options: 0)
    bootstrap.install(tmp_path, ".")
    assert made == [tmp_path]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mine.xlsm", "pyvenv.cfg"]


def test_an_environment_works_only_once_it_has_pip(tmp_path):
    bootstrap.venv.create(tmp_path, symlinks=sys.platform != "win32")
    assert not bootstrap.works(tmp_path, for_buttons=True)
    (next(tmp_path.glob("**/site-packages")) / "pip.py").write_text("")
    assert bootstrap.works(tmp_path, for_buttons=True)
