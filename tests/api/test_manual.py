"""The manual's Python examples run as they are written, a page at a time."""

import re
import shutil
from pathlib import Path

import matplotlib
import pytest

import assa_xl
from tests.legacy.conftest import standin  # noqa: F401
from tests.legacy.replay.small import small_book

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if EXAMPLE.search(page.read_text("utf-8"))
]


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
