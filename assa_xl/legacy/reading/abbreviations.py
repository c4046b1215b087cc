"""The short forms that fit a narrow column, spelt out so that one list of words serves for finding everything."""

import re
from functools import cache

# Only those with one likely meaning in this model. `inf` may be infected or infection, and both start alike.
_FULL = {
    "accum|cumul": "cumulative",
    "adj": "adjustment",
    "assumps?": "assumptions",
    "av[eg]": "average",
    "b/?milk": "breast milk",
    "b/f|b/?feeding": "breastfeeding",
    "corr": "correlation",
    "curr": "current",
    "decr": "decrease",
    "disc|discont": "discontinued",
    "distn": "distribution",
    "eff": "effectiveness",
    "freq": "frequency",
    "immigs?|migs?|migr": "migrants",
    "impr": "improvement",
    "incr": "increase",
    "inf": "infected",
    "infs": "infections",
    "init": "initial",
    "intro": "introduced",
    "kids?": "children",
    "mat": "maternal",
    "mkt?g": "marketing",
    "mort": "mortality",
    "mths?": "months",
    "pat": "paternal",
    "popn?": "population",
    "posn": "position",
    "propn?s?": "proportion",
    "p(?:t|rt)nr": "partner",
    "p(?:t|rt)nrs": "partners",
    "redn|reduc": "reduction",
    "rel": "relative",
    "rx|tx|trt|tmt": "treatment",
    "soc": "social",
    "tot": "total",
    "ult": "ultimate",
    "unprot": "unprotected",
    "vl": "viral load",
    "yr": "year",
    "yrs": "years",
}
_SHORT = re.compile(rf"\b(?:{'|'.join(f'({short})' for short in _FULL)})\b\.?")
_WORDS = tuple(_FULL.values())


@cache
def spelt_out(text: str) -> str:
    """Of text in lower case."""
    text = re.sub(r"\b6 ?m(?:ths?)?\b", "6 months", text)
    text = _SHORT.sub(lambda found: f"{_WORDS[(found.lastindex or 0) - 1]} ", text)
    return re.sub(r" (?=[),:/])", "", " ".join(text.split()))
