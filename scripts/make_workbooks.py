"""Rebuild the ready workbooks in workbooks/ from templates/."""

import sys
from pathlib import Path

from assa_xl.cli import main as assa_xl

FOLDER = Path(__file__).resolve().parents[1] / "workbooks"
# The command that makes each, and its options.
READY = {
    "sa2025.xlsm": ("new", "--model", "sa2025"),
    "assa2008-lite.xlsm": ("new", "--model", "assa2008"),
    "assa2008-full.xlsm": ("new", "--variant", "full"),
    "assa2008-urban-rural-botswana.xlsm": ("new", "--variant", "urban-rural", "--example", "botswana"),
    "assa2002-lite.xlsm": ("new", "--model", "assa2002"),
    "assa600.xlsm": ("new", "--model", "assa600"),
    "backcalc-botswana.xlsm": ("new", "--model", "backcalc", "--example", "botswana"),
    "partnerships.xlsm": ("new", "--model", "partnerships"),
    "AssumptionsProv.xlsm": ("provinces",),
}


def make(name: str, folder: Path) -> int:
    command, *options = READY[name]
    (folder / name).unlink(missing_ok=True)
    return assa_xl([command, str(folder / name), *options])


if __name__ == "__main__":
    sys.exit(max(make(name, FOLDER) for name in sys.argv[1:] or READY))
