"""The long tail of functions, which formulon computes. It is loaded only when one of them is called."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from assa_xl.cells import CellError, Value
from assa_xl.excel.calc import decimal_sign
from assa_xl.excel.calc.functions.signature import Function, Operand, Site, numbers
from assa_xl.excel.calc.limits import LIBRARY_CELLS, Unsupported
from assa_xl.excel.calc.values import Data, Table, as_number, as_text, has_digit

# Required, optional and repeated arguments, in the letters of `Function`. `x` is a number or date, and `s` is text.
_SIGNATURES = {
    "x": """ACOT ACOTH COT COTH CSC CSCH SEC SECH EVEN ODD FACTDOUBLE SQRTPI MUNIT ISEVEN ISODD FISHER FISHERINV GAMMA
        GAUSS PHI ERFC ERF.PRECISE ERFC.PRECISE YEAR MONTH DAY HOUR MINUTE SECOND ISOWEEKNUM CHAR UNICHAR
        DATEVALUE TIMEVALUE""",
    "x x": "ERF DELTA GESTEP WEEKDAY WEEKNUM CEILING.PRECISE FLOOR.PRECISE ISO.CEILING DEC2BIN DEC2HEX DEC2OCT",
    "x xx": "CEILING.MATH FLOOR.MATH FIXED",
    "x xxx": "SEQUENCE",
    "xx": """COMBIN COMBINA PERMUT PERMUTATIONA MROUND QUOTIENT DAYS EDATE EOMONTH EFFECT NOMINAL DOLLARDE DOLLARFR
        CHIDIST CHIINV CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT T.DIST.2T T.DIST.RT T.INV T.INV.2T TINV
        BESSELI BESSELJ BESSELK BESSELY BITAND BITOR BITXOR BITLSHIFT BITRSHIFT""",
    "xx x": "DAYS360 YEARFRAC BASE",
    "xx r": "NETWORKDAYS WORKDAY",
    "xx er": "NETWORKDAYS.INTL WORKDAY.INTL",
    "xx xes": "ADDRESS",
    "xx s": "COMPLEX",
    "xxs": "DATEDIF",
    "xxx": """DATE TIME SLN RRI PDURATION TBILLEQ TBILLPRICE TBILLYIELD STANDARDIZE BINOM.INV CRITBINOM CHISQ.DIST
        CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T EXPON.DIST EXPONDIST F.DIST.RT F.INV F.INV.RT FDIST FINV GAMMA.INV
        GAMMAINV LOGINV LOGNORM.INV LOGNORMDIST NEGBINOMDIST T.DIST TDIST""",
    "xxx x": "BINOM.DIST.RANGE COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD",
    "xxx xx": "NPER BETADIST BETA.INV BETAINV",
    "xxx xxx": "RATE",
    "xxxx": "SYD ISPMT BINOM.DIST BINOMDIST F.DIST HYPGEOMDIST LOGNORM.DIST NEGBINOM.DIST",
    "xxxx x": "DB DDB DISC INTRATE RECEIVED PRICEDISC YIELDDISC ACCRINTM",
    "xxxx xx": "IPMT PPMT BETA.DIST",
    "xxxxx": "HYPGEOM.DIST",
    "xxxxx x": "DURATION MDURATION PRICEMAT YIELDMAT",
    "xxxxxx": "CUMIPMT CUMPRINC",
    "xxxxxx x": "PRICE YIELD",
    "xxxxxx xx": "ACCRINT",
    "xxxxxxx x": "ODDLPRICE ODDLYIELD",
    "xxxxxxxx x": "ODDFPRICE ODDFYIELD",
    "xxxa": "SERIESSUM",
    "xa": "FVSCHEDULE",
    "xaa": "XNPV",
    "xr x": "RANK RANK.AVG RANK.EQ",
    "xss": "CONVERT",
    "e": """BIN2DEC HEX2DEC OCT2DEC IMABS IMAGINARY IMARGUMENT IMCONJUGATE IMREAL IMCOS IMCOSH IMCOT IMCSC IMCSCH IMEXP
        IMLN IMLOG10 IMLOG2 IMSEC IMSECH IMSIN IMSINH IMSQRT IMTAN""",
    "ee": "IMDIV IMSUB",
    "ex": "IMPOWER",
    "e x": "BIN2HEX BIN2OCT HEX2BIN HEX2OCT OCT2BIN OCT2HEX VALUETOTEXT",
    "ea xx": "XMATCH",
    "xs": "TEXT",
    "s": "ARABIC CLEAN CODE PROPER UNICODE",
    "sx": "REPT DECIMAL",
    "ss x": "SEARCH",
    "sss x": "SUBSTITUTE",
    "sxxs": "REPLACE",
    "sss": "NUMBERVALUE",
    "sa xxxe": "TEXTBEFORE TEXTAFTER",
    "sa axxe": "TEXTSPLIT",
    "rxr  r": "TEXTJOIN",
    "r  r": """AVEDEV AVERAGEA DEVSQ HARMEAN KURT MAXA MINA SKEW SKEW.P STDEVA STDEVPA VARA VARPA GCD LCM MULTINOMIAL
        XOR IMPRODUCT IMSUM""",
    "a  a": "MODE MODE.MULT MODE.SNGL HSTACK VSTACK",
    "a": "MDETERM MINVERSE",
    "a x": "IRR ARRAYTOTEXT",
    "a xx": "TOCOL TOROW UNIQUE",
    "a aax": "SORT TREND GROWTH",
    "a axx": "LINEST LOGEST",
    "aa": "COVAR COVARIANCE.P COVARIANCE.S PEARSON RSQ STEYX SUMX2MY2 SUMX2PY2 CHISQ.TEST CHITEST F.TEST FTEST",
    "aa  a": "CHOOSECOLS CHOOSEROWS SORTBY",
    "aa a": "FILTER",
    "aa x": "XIRR",
    "aax x": "PROB",
    "aaxx": "T.TEST TTEST",
    "ax x": "TAKE DROP Z.TEST ZTEST",
    "ax xe": "EXPAND",
    "ax e": "WRAPCOLS WRAPROWS",
    "axx": "MIRR",
    "rx": "PERCENTILE.EXC QUARTILE.EXC TRIMMEAN",
    "rx x": "PERCENTRANK PERCENTRANK.EXC PERCENTRANK.INC",
    "rrr": "DAVERAGE DCOUNT DCOUNTA DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP",
}
_SWITCHES = ("TRUE", "FALSE")
_UNIVERSAL = re.compile(r"\d{4}-\d\d-\d\d(?: \d\d?:\d\d(?::\d\d)?)?|\d\d?:\d\d(?::\d\d)?")


def _holds(operand: Operand, *values: Value) -> bool:
    return any(item in values for item in operand.tables()[0].items)


def _pads_with_error(*given: Any) -> bool:
    return isinstance(given[-1], CellError)


# Where formulon is known to part from Excel, and a user might go.
_DOUBTS: dict[str, tuple[Callable[..., object], str]] = {
    "XMATCH": (
        lambda key, keys, kind=0, step=1: step in (2, -2) and (key is None or _holds(keys, None)),
        "asks for a binary search among empty cells",
    ),
    "DEVSQ": (lambda *ranges: not numbers(ranges), "gives DEVSQ no numbers"),
    "TEXTSPLIT": (
        lambda text, *rest: all(_holds(one, None, "") for one in rest[:2]),
        "splits text at nothing",
    ),
    **dict.fromkeys(("EXPAND", "WRAPCOLS", "WRAPROWS"), (_pads_with_error, "pads an array with an error value")),
}
# The arguments that give the size of a result. formulon answers a huge one with an error value, or even with 0.
_SIZES = {"SEQUENCE": (0, 1), "MUNIT": (0, 0), "EXPAND": (1, 2), "WRAPCOLS": (1,), "WRAPROWS": (1,)}
# These turn numbers into text or back within formulon, which knows only the decimal point.
_POINT_ONLY = {"TEXTJOIN", "VALUETOTEXT", "ARRAYTOTEXT", *_SIGNATURES["rrr"].split()}


def _size(given: Any) -> float:
    return 1 if given is ... else as_number(given)


def _single(name: str, kind: str, value: Value) -> Value:
    """Text that only regional settings could make a number or date is refused here, as by our own functions."""
    is_label = isinstance(value, str) and (not has_digit(value) if name == "TEXT" else value.upper() in _SWITCHES)
    if kind == "x" and not (isinstance(value, str) and _UNIVERSAL.fullmatch(value)) and not is_label:
        as_number(value)
    return as_text(value) if kind == "s" and isinstance(value, float | CellError) else value


def _direct(value: Value) -> tuple[str, Table | None]:
    """Numbers and text go by way of a cell, which loses no digit and needs no quoting, but must not pass for one."""
    if isinstance(value, bool):
        return str(value), None
    return "@+0" if isinstance(value, float) else '@&""' if isinstance(value, str) else "@", Table.of([[value]])


def _check_sign(name: str, tables: list[Table]) -> None:
    """A database function reads the numbers in its conditions, and the others write numbers."""
    if name.startswith("D") and tables:
        for text in (item for item in tables[-1].items if isinstance(item, str)):
            if re.fullmatch(r"[<>=-]*\d*[.,]\d+%?", text) and not (decimal_sign.readable(text) and "." in text):
                raise Unsupported(f'gives {name} the condition "{text}", which depends on regional settings')
    elif any(type(item) is float and "," in as_text(item) for table in tables for item in table.items):
        raise Unsupported(f"has {name} write a number with a decimal comma, which is not supported")


def _call(name: str, letters: Function, date1904: bool, *given: Any) -> tuple[Data, int]:
    arguments: list[tuple[str, Table | None]] = []
    for kind, one in zip(letters.kinds(len(given)), given, strict=True):
        if one is ... or (isinstance(one, Operand) and one.is_empty):
            arguments.append(("1" if name == "SEQUENCE" else "", None))  # there formulon takes nothing for 0
        elif isinstance(one, Operand) and not one.is_direct:
            arguments += [("@", table) for table in (one.tables() if letters.repeated == "r" else [one.table()])]
        else:
            arguments.append(_direct(one.first() if isinstance(one, Operand) else _single(name, kind, one)))
    if name in _POINT_ONLY:
        _check_sign(name, [table for _, table in arguments if table])
    if name in _DOUBTS and _DOUBTS[name][0](*given):
        raise Unsupported(_DOUBTS[name][1])
    if name in _SIZES and math.prod(_size(given[k]) for k in _SIZES[name] if k < len(given)) > LIBRARY_CELLS:
        raise Unsupported(f"asks {name} for more than the limit of {LIBRARY_CELLS:,} cells")
    from assa_xl.excel.calc.functions.sandbox import call

    result, steps = call(name, arguments, date1904)
    return result.items[0] if result.shape == (1, 1) else result, steps


_remembered = lru_cache(maxsize=2**15, typed=True)(_call)


def _run(name: str, letters: Function, site: Site, *given: Any) -> Data:
    """A call takes about a millisecond, and a model repeats most of its calls every year."""
    is_small = name not in (*_SIZES, "VALUETOTEXT") and "s" not in letters.kinds(len(given))
    is_small = is_small and all(isinstance(one, float | bool | None) for one in given)
    result, steps = (_remembered if is_small else _call)(name, letters, site.names.features.date1904, *given)
    site.spend(steps)
    return decimal_sign.grouped(result) if name == "FIXED" and isinstance(result, str) else result


def _text(run: Callable[..., Data], site: Site, value: Any, pattern: Any) -> Data:
    if isinstance(pattern, str):
        return decimal_sign.formatted(pattern, partial(run, site, value))
    return run(site, value, pattern)


def _function(name: str, letters: str) -> Function:
    def make(run: Any, kinds: str) -> Function:
        required, optional, repeated = [*kinds.split(" "), "", ""][:3]
        return Function(run, required, optional, repeated, sited=True)

    run = partial(_run, name, make(None, letters))
    return make(partial(_text, run) if name == "TEXT" else run, re.sub("[xse]", "o", letters))


TABLE = {name: _function(name, letters) for letters, names in _SIGNATURES.items() for name in names.split()}
