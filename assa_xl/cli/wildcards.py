"""Names with * or ?, which cmd and PowerShell pass on as they were typed."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from assa_xl.cli.terminal import say
from assa_xl.errors import refuse
from assa_xl.excel.xlsx import same_file


def expanded(names: Iterable[str | Path], *others: str | Path | None) -> list[str]:
    """A pattern stands for its files in alphabetical order, less the `others` that the command reads or writes."""
    taken = [Path(other) for other in others if other]
    return [match for name in names for match in _matches(str(name), taken)]


def _matches(name: str, taken: list[Path]) -> list[str]:
    if not {"*", "?"} & set(name) or os.path.lexists(name):
        return [name]
    files = [
        match
        for match in sorted(glob.glob(name.replace("[", "[[]")), key=str.casefold)
        if (path := Path(match)).is_file()
        and not path.name.startswith("~$")
        and not any(same_file(path, other) for other in taken)
    ]
    if not files:
        raise refuse(name, "there is no such file to read.")
    say(f"{name} stands for {', '.join(files)}.")
    return files
