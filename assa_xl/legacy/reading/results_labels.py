"""What the label of a Results row, or of a column of people, says.

A label is cut into a sex, a risk group, ages, a unit and its remaining words. Those words must be, in any order, one
of the phrases listed here. One unknown word leaves it unrecognised, because a wrong match is worse than none.
"""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from assa_xl.legacy.reading.abbreviations import spelt_out
from assa_xl.outputs.indicators import STANDARD_AGES, Indicator, has_ages
from assa_xl.sheets.axes import bands
from assa_xl.sheets.results import Statistic
from assa_xl.workbook.reading.locate import label_text

Words = frozenset[str]

_PER, _OF = r"(?:\bper|/) ?", r"(?!\d)(?: (?:live )?births| population| people)?"
_UNITS = {
    rf"{_PER}(?:1[ ,]?000[ ,]?000|million){_OF}": 1e6,
    rf"{_PER}100[ ,]?000{_OF}": 1e5,
    rf"{_PER}10[ ,]?000{_OF}": 1e4,
    rf"{_PER}(?:1[ ,]?000|thousand|mille){_OF}|‰": 1e3,
    r"%|per ?cent(?:age)?": 100.0,
    r"(?<![\d,])['’]?000['’]?s?\b|thousands": 1e-3,
    r"millions?": 1e-6,
}
_CHANCE = r"\b(?:prob(?:ability)?|chance|risk)\b\.? (?:that|of) "
_BEFORE = r"before (?:reaching |turning )?(?:age )?(?P<end>\d\d?)\b"
# The chance of dying between two exact ages. `who` is kept, as it may give a sex or a word that we do not know.
_DYING = (
    rf"{_CHANCE}(?:an? )?(?P<first>\d\d?)[ -]?year[ -]?old(?P<who>.*?) (?:will die|dies|dying) {_BEFORE}",
    rf"{_CHANCE}(?:dying|death) between (?:exact )?(?:ages? )?(?P<first>\d\d?) and (?P<end>\d\d?)\b",
    rf"{_CHANCE}(?:dying|death) {_BEFORE}",
)
_NAMED_CHANCES = {(0, 1): "1q0", (0, 5): "5q0", (15, 60): "45q15"}
_SPELLINGS = {
    r"\bper (?:person|individual|capita|head)": "/",
    r"\byoung (people|persons|individuals|men|women)\b": r"youth \1",
    r"\byoung adults?\b": "youth",
    r"born (?:hiv ?\+|hiv.positive|infected|with hiv)": "perinatal",
    r"hiv ?\+(?:ve)?|hiv.positive|\+ve|living with hiv|\bpositive|\bplwh?a?\b": "infected",
    r"hiv.negative|hiv-(?:ve)?(?![a-z])|\bnegative|(?:\bun|\bnon.?|\bnot )infected|healthy|susceptibles?": "clear",
    r"(?:\bnon|\bno|without|excluding).?(?:aids|hiv)|\bnormal|\bother(?: causes)?": "nonaids",
    r"anti.?retrovirals?(?: treatment| therapy)?|\bhaart|\barvs?\b|\barts?\b": "art",
    r"ante.?natal|\bancs?\b": "antenatal",
    r"(?:breast.?|mother['’]?s['’]? )?milk|breast.?feeding": "milk",
    r"all causes?|in the year|at 1 july|mid.?year": "",
    r"expectation of life|life expectancy(?: at birth)?|\be\(?0\)?(?!\w)": "expectancy",
    r"(?:crude )?(birth|death) rates?": r"crude \1",
    r"(infections?|infected|migration|orphans?|sick|art|vct) rates?": r"\1 ratio",
    r"pre.?aids": "preaids",
    r"\bstage ?([1-6])": r"stage\1",
    r"\bq\(?x\)?|\b[n5]qx": "mortality",
    r"net (?:im)?migra(?:nts|tion)|(?:im)?migra(?:nts|tion)": "migrants",
}
_SAME = {
    **dict.fromkeys(("males", "men", "man", "boys", "m"), "male"),
    **dict.fromkeys(("females", "women", "woman", "girls", "fem", "f"), "female"),
    **dict.fromkeys(("accumulated", "cum"), "cumulative"),
    **dict.fromkeys(("discontinued", "stopped"), "off"),
    **dict.fromkeys(("people", "persons", "lives", "individual", "individuals"), "person"),
    **{"newly": "new", "child": "children", "childhood": "children", "double": "dual", "perinatally": "perinatal"},
    **{"receiving": "on", "csw": "pro", "csws": "pro", "prev": "prevalence", "treatment": "art", "baby": "babie"},
}
_FILLERS = """a age aged ages all and among annual at both by combined due for from group groups hiv in indicators no
    number numbers of overall per rate rates risk sexes statistics stats the through to total who whole with year
    years"""
_WHO = {"adult": ("15+", "14+", "15-49", "20-64", "14-59"), "children": ("0-14", "0-13", "0-17")}
_SHEETS = {"young": "0-13", "old": "60+"}
_BANDS = {**_SHEETS, "youth": "15-24"}
_RISK_GROUPS = ("pro", "std", "rsk", "not")

_PHRASES = {
    "population": "population | size population | clear infected | clear infected population",
    "hiv_positive": "infected | infected population | infections",
    "hiv_negative": "clear | clear population",
    "prevalence": "prevalence | prevalence population",
    "antenatal_prevalence": "antenatal | antenatal prevalence | antenatal clinics | antenatal clinic prevalence",
    "aids_sick": "aids sick | sick | aids sick population",
    "deaths": "deaths",
    "aids_deaths": "aids deaths",
    "non_aids_deaths": "nonaids deaths",
    "cumulative_aids_deaths": "cumulative aids deaths",
    "new_infections": "new infections | new infected",
    "incidence": "incidence | incidence population",
    "infections_at_birth": "babies infected birth | infected birth | perinatal infections | infected perinatal",
    "infections_by_breast_milk": "babies infected milk | infected milk | milk infections | babies new infected milk",
    "births": "births | live births",
    "births_to_hiv_positive": "births infected mothers",
    "crude_birth_rate": "crude birth | cbr",
    "crude_death_rate": "crude death | crude mortality | cdr",
    "crude_aids_death_rate": "crude extra mortality | crude extra mortality aids | crude aids death",
    "total_fertility": "fertility | tfr | fertility tfr",
    "growth_rate": "growth | population growth",
    "net_migrants": "migrants",
    "dependency_ratio": "dependency ratio",
    "life_expectancy": "expectancy",
    "infant_mortality": "infant mortality | imr | infant mortality imr | 1q0 | infant mortality 1q0 | q0",
    "child_mortality": "5q0 | mortality 5q0 | u5mr | under five mortality | under five mortality 5q0",
    "adult_mortality": "45q15 | mortality 45q15",
    "mortality_rate": "mortality | chance dying | probability dying | prob dying",
    "maternal_orphans": "maternal orphans",
    "paternal_orphans": "paternal orphans",
    "dual_orphans": "dual orphans",
    "new_maternal_orphans": "new maternal orphans",
    "on_art": "on art | art | on art population",
    "starting_art": "starting art | new art | new on art",
    "new_aids": "new aids | new aids cases | new aids sick | new reaching aids",
    "vct_tests": "vct | tested vct | on vct | vct tests",
    "mtctp_tested": "pregnant tested",
    "stage_1": "stage1",
    "stage_2": "stage2",
    "stage_3": "stage3 | preaids",
    "stage_4": "stage4",
    "stage_5": "stage5 | stage5 on art",
    "stage_6": "stage6 | off art | stage6 off art",
}


class Label(NamedTuple):
    """`ages` has several when only a word such as "adults" gives them. `unit` is what a fraction is multiplied by."""

    words: Words
    sex: str = ""
    risk_group: str = ""
    ages: tuple[str, ...] = ()
    unit: float | None = None

    def under(self, heading: "Label", words: Words) -> "Label":
        return Label(words, *(own or other for own, other in zip(self[1:], heading[1:], strict=True)))  # type: ignore[arg-type]


@cache
def read_label(value: object) -> Label:
    # The risk group is in capitals, which tells "NOT infected" from "not infected".
    text, unit = label_text(re.sub(r"\bNOT\b", "NOTs", value) if isinstance(value, str) else value), None
    text = spelt_out(text)
    for pattern, size in _UNITS.items():
        text, count = re.subn(pattern, " ", text)
        unit = unit or (size if count else None)
    text = re.sub(r"(?:under|<)[ -]?(?:5|five)(?= mortality)", "under five", text)
    for pattern in _DYING:
        text = re.sub(pattern, _chance_of_dying, text)
    for pattern, word in _SPELLINGS.items():
        text = re.sub(pattern, f" {word} ", text)
    text, ages = _without_ages(text)
    fillers = _FILLERS.split()
    found = [_SAME.get(word, word) for word in re.findall(r"[^\W_]+|[/*=>≤]", text) if word not in fillers]
    words = {word.removesuffix("s") if word not in ("aids", "nonaids", "preaids") else word for word in found}
    sexes, groups = words & {"male", "female"}, words & {*_RISK_GROUPS}
    if len(groups) > 1 or len(ages) > 1 or len(words & {*_WHO, "youth"}) > 1 or len(words & {*_BANDS}) > 1:
        return Label(frozenset(words | {"?"}))
    ages = ages or [span for word, span in _BANDS.items() if word in words]
    ages = ages or [span for word, spans in _WHO.items() if word in words for span in spans]
    sex = "both" if len(sexes) > 1 else "".join(sexes)
    return Label(frozenset(words - sexes - groups - {*_WHO, *_BANDS}), sex, "".join(groups), tuple(ages), unit)


def _chance_of_dying(found: re.Match[str]) -> str:
    parts = found.groupdict()
    first, end = int(parts.get("first", 0)), int(parts["end"])
    return f" {_NAMED_CHANCES.get((first, end), f'mortality {first}-{end - 1}')} {parts.get('who', '')} "


def _without_ages(text: str) -> tuple[str, list[str]]:
    ages: list[str] = []
    text = re.sub(r"(?<=\d)[ -]?years?(?:[ -]?olds?| of age)?\b", " ", text).replace("  ", " ")
    forms = {
        r"\b(\d\d?) ?(?:-|to) ?(\d\d?)\b": lambda found: f"{int(found[1])}-{int(found[2])}",
        r"\b(\d\d?) ?(?:\+|plus\b|(?:and|or|&) (?:over|older|above))": lambda found: f"{int(found[1])}+",
        r"(?:>=|≥) ?(\d\d?)\b": lambda found: f"{int(found[1])}+",
        r"\b(\d\d?) ?(?:and|or|&) (?:under|younger|below)": lambda found: f"0-{int(found[1])}",
        r"(?:under|below|younger than|<)[ -]?(?:age )?(\d\d?)\b": lambda found: f"0-{int(found[1]) - 1}",
        r"\b(\d\d?)\b": lambda found: str(int(found[1])),
    }
    for pattern, spell in forms.items():
        ages += map(spell, re.finditer(pattern, text))
        text = re.sub(pattern, " ", text)
    return text, ages


def phrases(table: Mapping[str, str]) -> dict[Words, str]:
    """From each name's phrases, which `|` separates, to the name. "People" or the like may be added to any."""
    known = {read_label(phrase).words: name for name, listed in table.items() for phrase in listed.split("|")}
    return {words - {"population"} | {"person"}: name for words, name in known.items()} | known


@cache
def _indicators() -> dict[Words, str]:
    known = phrases(_PHRASES)
    tables = {words: name for words, name in known.items() if "mortality" in name or "expectancy" in name}
    return known | {words | {"nonaids"}: f"{name}_no_aids" for words, name in tables.items()}


def in_section(label: Label, heading: Label) -> Label:
    """`Infected` under `Births` is something else, but not under `Clear and infected`."""
    joint = label.words | heading.words
    is_part = joint in _indicators() and not (label.words <= heading.words and label.words in _indicators())
    return label.under(heading, joint if is_part else label.words)


def meanings(label: Label, heading: Label, above: Label | None, indicators: Mapping[str, Indicator]) -> list[Statistic]:
    """What a row may be, given its section's heading and the last row `above` it there that named a measure."""
    if label.words:
        readings = [in_section(label, heading)]
    elif not label.ages or set(label.ages) & {*STANDARD_AGES, *bands(0, 89), *_SHEETS.values(), "65+"}:
        # "Males" may break down the row above, or the whole section.
        readings = [label.under(each, each.words) for each in (above, heading) if each]
    else:  # "15-65" alone is a user's own row, whatever it stands under
        readings = [label.under(heading, heading.words)] if label.ages[0].isdigit() else []
    if not label.words and above and above.words not in _indicators():
        return []
    known = (each for each in readings if each.words in _indicators())
    return list(dict.fromkeys(statistic for each in known for statistic in _statistics(each, indicators)))


def _statistics(label: Label, indicators: Mapping[str, Indicator]) -> list[Statistic]:
    name, ages = _indicators()[label.words], label.ages
    if name.startswith("mortality_rate") and ages in _WHO.values():
        name = name.replace("mortality_rate", "adult_mortality" if ages == _WHO["adult"] else "child_mortality")
    if name.startswith(("adult_", "child_")) and ages in _WHO.values():
        ages = ()
    name += f"_{label.risk_group}" if label.risk_group else ""
    if name not in indicators:
        return []
    indicator = indicators[name]
    sex = label.sex or ("both" if "both" in indicator.sexes else indicator.sexes[0])
    if name == "total_fertility":
        sex = label.sex or "female"
    spans = [span for span in ages or indicator.ages[:1] if has_ages(name, span, indicators)]
    if sex not in indicator.sexes or (name.startswith("mortality_rate") and not ages):
        return []
    if name != "prevalence" and name != "incidence" and len(ages) > 1:
        spans = spans[:2]
    return [Statistic("", name, sex, span) for span in spans]
