"""The functions that may be used. Each is compared with LibreOffice by the tests."""

from assa_xl.excel.calc.functions import aggregates, criteria, library, logic, lookup, rounding, text
from assa_xl.excel.calc.functions.signature import Function

REGISTRY: dict[str, Function] = {
    name: function
    for module in (aggregates, criteria, library, logic, lookup, rounding, text)
    for name, function in module.TABLE.items()
}
FUNCTIONS = tuple(sorted(REGISTRY))
