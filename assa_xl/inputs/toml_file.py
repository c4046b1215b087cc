"""The one reader for users' TOML files, in whatever encoding Notepad or PowerShell saved them."""

import tomllib
from pathlib import Path
from typing import Any

from assa_xl.errors import InputError, refuse
from assa_xl.inputs.csv_file import decode_text, read_bytes

_HINT = 'Text goes in straight quotes, as in "ArtOn" or "50%", and numbers take a decimal point'


def read_toml(path: Path) -> dict[str, Any]:
    data = read_bytes(path, "TOML")
    try:
        text = decode_text(path, data) if data.strip() else ""
    except InputError:
        raise refuse(path, "this is empty or is not a text file, as a TOML file must be") from None
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise refuse(path, f"this is not valid TOML: {error}. {_HINT}") from None
