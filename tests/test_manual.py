"""The manual's examples run as they are written, a page at a time, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import matplotlib
import pytest

import assa_xl
from tests.legacy.conftest import standin  # noqa: F401
from tests.legacy.replay.small import small_book

ROOT = Path(__file__).parents[1]
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [page for page in MANUAL if EXAMPLE.search(page.read_text("utf-8"))]


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in assa_xl.__all__ if not re.search(rf"(`|assa_xl\.){name}\b", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, standin):  # noqa: F811
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    readers_files = {
        "model.xlsm": assa_xl.new,
        "original.xlsm": small_book,
        "old.xlsx": lambda path: shutil.copy(standin("lite").xlsx, path),
    }
    for name, make in readers_files.items():
        if f'"{name}"' in text:
            make(tmp_path / name)
    names = {}
    for example in EXAMPLE.finditer(text):
        above = "\n" * text.count("\n", 0, example.start(1))  # so that a failure gives the page's own line
        exec(compile(above + example[1], str(page), "exec"), names)
    assert names["assa_xl"] is assa_xl


def test_the_worked_tasks_run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs/tasks.md").read_text("utf-8")
    small_book(tmp_path / "original.xlsm")
    for name, content in re.findall(r"as `(\S+)`:\n\n```toml\n(.*?)```", text, re.DOTALL):
        (tmp_path / name).write_text(content)
    said = {}
    for line in re.findall(r"^assa-xl (.*)", text, re.MULTILINE):
        ran = command(*shlex.split(line))
        assert ran.status == 0, f"{line}\n{ran.out}{ran.err}"
        said[line.split()[0]] = ran.out + ran.err
    assert "additional" in said["compare"].lower()
    assert "not used" not in said["calibrate"]
    assert "q_select" in (tmp_path / "mortality.csv").read_text("utf-8")


def test_every_link_has_its_page_and_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)}

    broken = []
    for page in MANUAL:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
