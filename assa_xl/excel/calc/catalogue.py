"""What functions read, and why some are not calculated here."""

from assa_xl.excel.calc.functions import REGISTRY

VOLATILE = frozenset(("NOW", "RAND", "RANDARRAY", "RANDBETWEEN", "TODAY"))

_OUTSIDE = ("CALL", "CELL", "FILTERXML", "IMAGE", "INFO", "REGISTER.ID", "RTD", "STOCKHISTORY", "WEBSERVICE")
_OTHERS = (
    "AMORDEGRC AMORLINC DOLLAR ENCODEURL FORECAST.ETS FORECAST.ETS.CONFINT FORECAST.ETS.SEASONALITY FORECAST.ETS.STAT "
    "PERCENTOF REGEXEXTRACT REGEXREPLACE REGEXTEST ROMAN TRIMRANGE VDB"
)
# These read nothing but their arguments. Any other function, VBA above all, may read any cell.
SELF_CONTAINED = frozenset((*REGISTRY, *VOLATILE, *_OTHERS.split())) - {"OFFSET", "INDIRECT", "ANCHORARRAY"}


def why_refused(function: str) -> str:
    if function in VOLATILE:
        return f"uses {function}, whose result changes by itself, so a run could not be reproduced"
    if function in _OUTSIDE:
        return f"uses {function}, which may look outside the workbook's values, and is not supported"
    if function in SELF_CONTAINED or function in ("FORMULATEXT", "GETPIVOTDATA", "SHEET", "SHEETS"):
        return f"uses {function}, which is not one of the supported functions"
    return f"uses {function}, which is a user-defined (VBA) function or one that is not supported"
