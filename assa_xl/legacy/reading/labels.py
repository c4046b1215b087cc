"""What the labels of an original workbook mean: which sex, risk group, stage, programme, ages or year."""

import re
from collections.abc import Iterator
from functools import cache

from assa_xl.legacy.reading.grid import Context, Datum, Label, Tick, is_year, plain

OPEN = 200  # the upper end of ages such as 85+
_MALE, _FEMALE = r"\b(males?|m[ae]n|boys?)\b|(^|[ (])m\)?$", r"\b(fem|females?|wom[ae]n|girls?)\b|(^|[ (])f\)?$"
ART = r"\b(ha)?art\b|\barvs?\b|anti.?retro"
_OFF_ART = r"\boff\b|discontinu|stopp|ceased"
_DUAL = rf"dual|\bazt\b|(nvp|nevirapine).*({ART})"
_MTCTP = r"mtct|mother.to.child|pregnant"
_NOT_ART = rf"^(?!.*({_DUAL}|{_MTCTP}))"
CHILD = r"child|pa?ed|infant|bab(y|ies)"
FIRST_MONTHS = r"(first|1st|initial).*(months?|half)|(6|six).months?|0 ?- ?6"
_LATER = r"later|after|subsequent|beyond|annual|per (year|annum)|\bp\.?a\b|> ?6|6\+"


def _stage(number: int, numeral: str, more: str = "") -> str:
    return rf"(stages?|who) ?({number}|{numeral})\b|^{number}($|[ .:)]+[a-z(])" + (f"|{more}" if more else "")


# By our own label. A text may match several: `ART` is the roll-out for men, women and children.
_WORDS = {
    "Male": _MALE,
    "Female": _FEMALE,
    "PRO": r"\b(fem|male)?pros?\b",
    "STD": r"\b(fem|male)?std\b",
    "RSK": r"\b(fem|male)?rsk\b",
    "NOT": r"^(males? |females? )?not( group)?$|not at risk|\bnot group|\(not\)",
    "At risk": r"(?<!not )at.risk|(?<!not at risk, )(hiv.?(negative|-$)|uninfected|susceptible)(?!.*not at risk)",
    "Stage 1": _stage(1, "i", "acute"),
    "Stage 2": _stage(2, "ii", "early disease"),
    "Stage 3": _stage(3, "iii", "late disease"),
    "Stage 4": _stage(4, "iv", "^aids( sick)?$"),
    "On ART": _stage(5, "v", rf"^(?!.*({_OFF_ART}))((on|receiving) ({ART}|treat)|art$)"),
    "Off ART": _stage(6, "vi", _OFF_ART),
    "Pre-AIDS": r"pre.?aids",
    "AIDS": rf"^(?!.*(pre.?aids|{_OFF_ART}))(.*\baids\b|.*stage 4)",
    "At birth": r"perinat|(at|before|from) birth|\bborn\b|\bbirths?\b|intra.?partum",
    "Breast milk": r"breast|milk",
    "Adults": r"adult",
    "Children": rf"{CHILD}|perinat|birth",
    "First six months": rf"^(?!.*(after|subsequent|beyond|> ?6|6\+)).*({FIRST_MONTHS})",
    "Later years": rf"^(?!.*({FIRST_MONTHS})).*({_LATER})|after|subsequent|beyond|> ?6|6\+",
    "STD treatment": r"\bst[di]s?\b|sexually transmitted|syndromic",
    "Social marketing": r"\biec\b|social market|information|education",
    "VCT": r"\bvct\b|counsel",
    "MTCTP": rf"^(?!.*({_DUAL})).*({_MTCTP})",
    "Dual therapy": _DUAL,
    "ART men": rf"{_NOT_ART}(?!.*({_FEMALE}|{CHILD})).*({ART})",
    "ART women": rf"{_NOT_ART}(?!.*({_MALE}|{CHILD})).*({ART})",
    "ART children": rf"{_NOT_ART}(?!.*({_MALE}|{_FEMALE}|adult)).*({ART})",
    "Sex workers": r"\bcsws?\b|sex.worker|prostitut",
    "STD clinics": r"\bst[di]s?\b",
    "Asian": r"asian|indian",
    "Black": r"black|\bafrican",
    "Coloured": r"colou?red",
    "White": r"white",
    "urban": r"urban",
    "rural": r"rural",
}
_STAGES = ("Stage 1", "Stage 2", "Stage 3", "Stage 4", "On ART", "Off ART")


def is_word(label: object) -> bool:
    return label in _WORDS


@cache
def meanings(label: Label, known: tuple[str, ...]) -> tuple[int, ...]:
    """Which of our labels this one stands for."""
    if isinstance(label, Tick):
        if known[0] == "First six months":  # a table by years in the stage
            return (int(label.low > 0),) if label.first <= 1 else ()
        numbered = label.first == 1 and label.last <= len(_STAGES) and _STAGES[label.low - 1] in known
        return (known.index(_STAGES[label.low - 1]),) if numbered else ()
    if span := re.search(r"stages? ([1-6]) ?(?:-|to|and|&) ?([1-6])", label):
        stages = _STAGES[int(span[1]) - 1 : int(span[2])]
        return tuple(k for k, own in enumerate(known) if own in stages)
    found = tuple(k for k, own in enumerate(known) if re.search(_WORDS[own], label))
    if "Breast milk" in known and len(found) > 1:  # "those not infected at birth who are infected by milk"
        return (known.index("Breast milk"),)
    return found


def sex_in(text: str) -> str:
    if re.search(r"\b[mf] ?(to|-?>|[-/&+]|and) ?[mf]\b", text):
        return ""
    found = meanings(text, ("Male", "Female"))
    return ("Male", "Female")[found[0]] if len(found) == 1 else ""


@cache
def sex_of(context: Context) -> str:
    return next(filter(None, map(sex_in, (context.top, context.side, *surroundings(context)))), "")


def surroundings(context: Context) -> Iterator[str]:
    """Nearest first."""
    yield from (*context.outer_side, *context.headings, *context.corners, plain(context.sheet))


@cache
def ages(label: Label) -> tuple[int, int] | None:
    if isinstance(label, Tick):
        return None if is_year(label.low) else (label.low, label.high)
    if re.search(r"stage|month", label):
        return None
    if match := re.search(r"\b(\d\d?) ?(?:-|to|and) ?(\d\d?)\b", label):
        return int(match[1]), int(match[2])
    if match := re.search(r"\b(\d\d?) ?(?:\+|plus|(?:and|or|&) (?:over|older|above))|(?:>=|\u2265) ?(\d\d?)\b", label):
        return int(match[1] or match[2]), OPEN
    if match := re.search(r"(<=?|under|below|younger than|less than) ?(?:age )?(\d\d?)\b", label):
        return 0, int(match[2]) - (match[1] != "<=")
    if match := re.search(r"(?:>|over|above|older than) ?(?:age )?(\d\d?)\b", label):
        return int(match[1]) + 1, OPEN
    match = re.fullmatch(r"aged? ?(\d\d?)", label)
    return (int(match[1]), int(match[1])) if match else None


def year(label: Label) -> int | None:
    if isinstance(label, Tick):
        return label.low if is_year(label.low) else None
    match = re.fullmatch(r"(?:[a-z]+ )?((?:19|20)\d\d)(?: ?\+| ?\(?[a-z]+\)?)?", label)
    return int(match[1]) if match else None


def count(label: Label) -> int | None:
    """A year of roll-out, counted from 1, or a calendar year."""
    if isinstance(label, Tick):
        return label.low + (label.first == 0 and not is_year(label.low))
    match = re.fullmatch(r"(?:year|yr) ?(\d\d?) ?\+?|(\d\d?) ?(?:\+|(?:st|nd|rd|th)(?: year)?)", label)
    return int(match[1] or match[2]) if match else year(label)


def own_rows(datum: Datum, sex: str) -> bool | None:
    """Whether a matrix has the people of this sex in its rows, and their partners in its columns; None if unsaid."""
    context = datum.context

    def is_own(text: str) -> bool | None:
        if len(text.split()) > 6 or re.search(r"transm|contact|contagion|probab|force|treat|proportion", text):
            return None
        if re.search(r"'s partner|partners? of", text):
            return False if (named := sex_in(text)) == sex else None
        if named := sex_in(text):
            return named == sex
        return False if re.search(r"partner|infect(ing|or)|^from\b", text) else None

    for text in (*context.corners, *context.headings):
        if len(parts := re.split(r"\s*[\\/]\s*", text)) == 2:
            if (rows := is_own(parts[0])) is not None:
                return rows
            if (columns := is_own(parts[1])) is not None:
                return not columns
        for direction, are_rows in (("rows?|down", True), ("columns?|across", False)):
            said = re.search(
                rf"\b(?:{direction}) ?[:=] ?([a-z' ]+)|([a-z']+(?: partners?)?) \(?(?:in )?(?:{direction})\b", text
            )
            if said and (own := is_own(said[1] or said[2])) is not None:
                return own == are_rows
    for text in (context.side, *context.outer_side, *context.corners[:1]):
        if (own := is_own(text)) is not None:
            return own
    for text in (context.top, *context.headings[:1]):
        if (own := is_own(text)) is not None and (text == context.top or len(context.headings) > 1):
            return not own
    return None
