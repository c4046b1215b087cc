"""Stop `pip install` with a reason where it would end in a compiler's error. No marker can tell a 32-bit Python."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class RequireSuitablePython(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        runpy.run_path(str(Path(self.root, "scripts", "bootstrap.py")))["require"]()
