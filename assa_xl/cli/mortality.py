"""mortality."""

from argparse import Namespace

from assa_xl.cli.terminal import csv_file, finish, print_table, printable, report_notices
from assa_xl.jobs.mortality import mortality
from assa_xl.outputs.cohorts import CHANCES, EXPECTANCIES

_AGES = (20, 30, 40, 50, 60)


def run(options: Namespace) -> None:
    given = {name: getattr(options, name) for name in ("select_year", "group", "output")}
    done = mortality(options.book, save=not options.no_save, csv=csv_file(options.csv), **given)
    report_notices(done.notes)
    if finish(done.saved, options.csv, done.csv_text):
        print(printable(f"{done.title}: cohort life expectancy at 1 July {done.tables.year}"))
        rows = [["Age last birthday", *map(str, _AGES)]]
        for sex in ("male", "female"):
            for indicator, chance in EXPECTANCIES.items():
                values = done.tables.table(indicator, sex, done.group, done.tables.shown(indicator))[1:, 0]
                rows.append([f"{sex.title()}, {CHANCES[chance]}", *(f"{values[age]:.1f}" for age in _AGES)])
        print_table(rows)
