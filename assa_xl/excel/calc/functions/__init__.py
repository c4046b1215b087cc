"""The functions that may be used. The tests compare each with Excel's stored results or with LibreOffice."""

from assa_xl.excel.calc.functions import (
    aggregates,
    bridged,
    criteria,
    lambdas,
    library,
    logic,
    lookup,
    numeric,
    places,
    rounding,
    text,
)
from assa_xl.excel.calc.functions.signature import Function

REGISTRY: dict[str, Function] = {
    name: function
    for module in (aggregates, bridged, criteria, lambdas, library, logic, lookup, numeric, places, rounding, text)
    for name, function in module.TABLE.items()
}
REGISTRY |= places.totals(REGISTRY)
FUNCTIONS = tuple(sorted(name for name in REGISTRY if "(" not in name))
