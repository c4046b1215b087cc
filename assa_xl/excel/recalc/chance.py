"""RAND, NOW and their kin, which a user's Results row may not use but an original's formulas may."""

import math
import random
from collections.abc import Callable
from datetime import datetime, timedelta

from assa_xl.cells import Area, Cell
from assa_xl.excel.calc.functions.signature import Operand
from assa_xl.excel.calc.limits import Unsupported
from assa_xl.excel.calc.values import NUM, Result, Table, as_number, attempt


class Chance:
    """The same numbers are drawn in every run, so that it can be repeated. They are not Excel's."""

    def __init__(self, read: Callable[[Area], Table], date1904: bool) -> None:
        self.draws = 0
        self._read, self._random = read, random.Random(0)
        self._epoch = datetime(1904, 1, 1) if date1904 else datetime(1899, 12, 30)

    def functions(self) -> dict[str, Callable[[Cell, list[Result]], Result]]:
        return {
            "RAND": lambda cell, arguments: self._drawn(self._random.random()),
            "RANDBETWEEN": lambda cell, arguments: attempt(self._between, arguments),
            "NOW": lambda cell, arguments: self._now(),
            "TODAY": lambda cell, arguments: self._now() // 1,
        }

    def _drawn(self, number: float) -> float:
        self.draws += 1
        return number

    def _now(self) -> float:
        return self._drawn((datetime.now() - self._epoch) / timedelta(days=1))

    def _between(self, arguments: list[Result]) -> Result:
        operands = [Operand(argument, self._read) for argument in arguments]
        if [operand.shape for operand in operands] != [(1, 1)] * 2:
            raise Unsupported("gives RANDBETWEEN something other than two numbers")
        low, high = (as_number(operand.table().items[0]) for operand in operands)
        if low > high:
            return NUM
        return self._drawn(float(self._random.randint(math.ceil(low), max(math.ceil(low), math.floor(high)))))
