"""Which sheets and names a formula depends on, found without evaluating it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from assa_xl.cells import DefinedName

_TERM = re.compile(r""""[^"]*"|(?:(?:'((?:[^']|'')+)'|([^\s!'"(),;+\-*/&=<>^{}]+))!)?([\w.\\$:]+)""")


class Mentions(NamedTuple):
    """In lower case. `words` has names and tables, among functions and addresses."""

    sheets: set[str]
    words: set[str]

    @property
    def unbounded(self) -> bool:
        """Whether sheets that are not spelt out may be read too."""
        return "indirect" in self.words or any(":" in sheet for sheet in self.sheets)


def mentions(formulas: Iterable[str], names: Iterable[DefinedName] = ()) -> Mentions:
    """Follows defined names, whatever their scope, and so errs towards too many."""
    targets: dict[str, list[str]] = {}
    for name in names:
        targets.setdefault(name.name.lower(), []).append(name.target)
    found, waiting = Mentions(set(), set()), list(formulas)
    while waiting:
        for quoted, bare, term in _TERM.findall(waiting.pop()):
            if quoted or bare:
                found.sheets.add((quoted.replace("''", "'") or bare).lower())
            for word in set(term.lower().split(":")) - found.words:
                found.words.add(word)
                waiting += targets.get(word, [])
    return found
