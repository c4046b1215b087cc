"""What a workbook's own cells ask of Compare, where the caller does not say."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from assa_xl.analysis.comparison import Case
from assa_xl.errors import InputError
from assa_xl.inputs.input_set import InputSet
from assa_xl.inputs.scenario_table import setting, typed_names
from assa_xl.sheets.scenarios import COMPARE_DRAWS, LAST_YEAR


def typed_cases(inputs: InputSet, most: int | None = None) -> Sequence[Case]:
    return [("", name) for name in typed_names(inputs, most)]


@contextmanager
def typed_settings(inputs: InputSet, to: int | None, draws: int | None) -> Iterator[tuple[int | None, int | None]]:
    """The last year and the draws. A fault in one that was typed names its cell, and not the option."""
    year, count = setting(inputs, LAST_YEAR, to, "--to"), setting(inputs, COMPARE_DRAWS, draws, "--draws")
    cells = {"--to": year.where, "--draws": count.where}
    try:
        yield year.value, count.value
    except InputError as error:
        raise InputError(replace(each, where=cells.get(each.where, each.where)) for each in error.problems) from None
