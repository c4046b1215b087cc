"""Seeded sequences of ordinary edits. Each ends in the right results or a message at the place, and loses nothing."""

from collections import Counter

from assa_xl.excel.xlsx import Package
from tests.workbook.edits.judging import Unedited, judge, same
from tests.workbook.office import in_office
from tests.workbook.ours.rearranging import slimmed

YEARS = (1988, 1990, 1993)


def test_edits_between_runs(new_book):
    outcomes = Counter()
    for options, seeds in ((("--model", "assa600"), range(22)), (("--variant", "urban-rural"), range(2))):
        unedited = Unedited(slimmed(new_book(".xlsx", *options)))
        outcomes.update(edit_and_run_twice(unedited, seed) for seed in seeds)
    assert outcomes["right"] > outcomes.total() / 2, outcomes


def edit_and_run_twice(unedited, seed):
    user = unedited.user(seed)
    for year in user.random.sample(YEARS, 2):
        user.work(steps=4, tables=seed % 3)
        print(f"seed {seed}, to {year}:", user.edits)
        if (outcome := judge(unedited, user, user.book, year)) == "refused":
            break
    return outcome


def test_edits_in_libreoffice(new_book, soffice, tmp_path):
    package = Package.from_bytes(new_book(".xlsx", "--model", "assa600"), "book")
    unedited = Unedited(package)
    users = {tmp_path / f"{seed}.xlsx": unedited.user(seed) for seed in (0, 5)}
    for path, user in users.items():
        package.save(path)
        user.work(steps=12, tables=3)
    copies = in_office(soffice, {path: user.edits for path, user in users.items()})
    outcomes = [judge_file(unedited, user, copy) for user, copy in zip(users.values(), copies, strict=True)]
    assert set(outcomes) != {"refused"}


def judge_file(unedited, user, path):
    """LibreOffice must first agree with the imitation, which says whose each cell is."""
    package = Package.open(path)
    for sheet, cells in user.book.cells.items():
        held = {at: value for at, value in package.values(sheet).items() if value != ""}
        assert [at for at in {*cells, *held} if not same(cells.get(at), held.get(at))] == [], (sheet, user.edits)
    outcome = judge(unedited, user, package, user.random.choice(YEARS))
    package.save(path)
    saved = Package.open(path)
    for sheet in {edit[0] for edit in user.edits}.intersection(package.sheet_names()):
        assert (saved.values(sheet), saved.formulas(sheet)) == (package.values(sheet), package.formulas(sheet))
    return outcome
