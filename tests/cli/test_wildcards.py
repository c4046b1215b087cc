"""Patterns as cmd passes them on."""

from pathlib import Path

import pytest

from assa_xl.cli.wildcards import expanded
from assa_xl.errors import InputError


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_only_stars_and_question_marks_are_wild():
    for name in ("B [1].xlsm", "a [1].xlsm", "a 1.xlsm", "~$a 1.xlsm"):
        Path(name).touch()
    Path("folder.xlsm").mkdir()
    assert expanded(["*.xlsm"]) == ["a 1.xlsm", "a [1].xlsm", "B [1].xlsm"]
    assert expanded(["? [1].xlsm", "no-aids"]) == ["a [1].xlsm", "B [1].xlsm", "no-aids"]
    assert expanded(["a [1].xlsm", "c [1].xlsm"]) == ["a [1].xlsm", "c [1].xlsm"]
    with pytest.raises(InputError, match=r"\*\.xls: there is no such file"):
        expanded(["*.xls"])


def test_aggregate_leaves_out_its_own_output_but_never_replaces_a_model(new_book, command):
    data = new_book(".xlsx", "--model", "assa600")
    for name in "abc":
        Path(f"{name}.xlsx").write_bytes(data)
    assert command("aggregate", "*.xlsx", "--to", 1986, "-o", "c.xlsx").status == 2
    assert Path("c.xlsx").read_bytes() == data
    for _ in range(2):
        ran = command("aggregate", "*.xlsx", "--to", 1986, "-o", "total.xlsx")
        assert (ran.status, "Sum of a, b, c " in ran.out) == (0, True)
        assert "*.xlsx stands for a.xlsx, b.xlsx, c.xlsx." in ran.err


def test_compare_takes_scenario_files_in_alphabetical_order(new_book, command):
    Path("book.xlsx").write_bytes(new_book(".xlsx"))
    for name, value in (("without", "false"), ("art", "true")):
        Path(f"{name}.toml").write_text(f'[[change]]\nset = "ArtOn"\nvalue = {value}')
    ran = command("compare", "book.xlsx", "*", "--to", 1986)
    assert (ran.status, "differences from art" in ran.out, "without" in ran.out) == (0, True, True)
