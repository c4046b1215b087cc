"""Which sheet of an original is which, and so which version and variant of the model it is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from assa_xl.errors import Problem, refuse
from assa_xl.legacy.reading.grid import plain
from assa_xl.legacy.reading.labels import meanings
from assa_xl.legacy.reading.source import Legacy
from assa_xl.outputs.sites import AREAS
from assa_xl.sheets.design import Design, design
from assa_xl.sheets.titles import FRONT, with_group
from assa_xl.sheets.variants.grouped import POPULATION_GROUPS

MODELS = {"600": "assa600", "2000": "assa2002", "2002": "assa2002", "2003": "assa2002", "2008": "assa2008"}
VARIANTS = {"lite": (), "full": POPULATION_GROUPS, "urban-rural": AREAS}
_GROUPS = (*POPULATION_GROUPS, *AREAS)
_SEXES = {"Male": "(males?|men|m)", "Female": "(fem|females?|women|f)"}
_SURVIVAL, _MIGRATION = "(adult)?(hiv)?surv(ival)?", "(net)?(im)?migra(tion|nts)"


def _either_order(sex: str, rest: str) -> str:
    return f"{_SEXES[sex]}{rest}|{rest}{_SEXES[sex]}"


# By our name, or the name in versions that have one sheet for both sexes. Only letters and + are compared.
_SHEETS = {
    "Assumptions": "(main|model|key)?(assumptions?|assump|parameters|inputs?)",
    "Results": "results?|outputs?",
    "Interventions": "interventions?",
    "Population": "(start(ing)?|base|initial)?pop(ulation|n)?",
    "MortTable": "(non(hiv|aids))?mort(ality)?(tables?|rates)|mort|non(hiv|aids)mortality",
    "SexActivity": "sex(ual)?(activity|act|behaviour)",
    "HIVTable": "hivtables?",
    "Male Adult Survival": _either_order("Male", _SURVIVAL),
    "Fem Adult Survival": _either_order("Female", _SURVIVAL),
    "Adult Survival": "adult(hiv)?surv(ival)?",
    "Survival": "(hiv)?survival",
    "Paediatric Survival": "(pa?ed(iatric)?|child(ren)?)(hiv)?surv(ival)?",
    "Staging": "(adult)?staging",
    "Non-HIV Fertility": "(nonhiv|hivneg(ative)?)fert(ility)?",
    "HIV+ Fertility": r"hiv(\+|pos(itive)?)?fert(ility)?",
    "Fertility": "fert(ility)?(tables?|rates)?",
    "Migration": _MIGRATION,
    "Young": "young",
    "Changes": "changes",
    "Scenario Table": "scenariotable",
    "Fit": "fit",
    "Sites": "sites",
    **{f"{sex} HIVTable": _either_order(sex, "hivtables?") for sex in _SEXES},
    **{f"{sex} Staging": _either_order(sex, "staging") for sex in _SEXES},
    **{f"{sex} Migration": _either_order(sex, _MIGRATION) for sex in _SEXES},
    **{
        f"{prefix}{group}": _either_order(sex, group.lower())
        for prefix, sex in (("Male", "Male"), ("Fem", "Female"))
        for group in ("PRO", "STD", "RSK", "NOT", "OLD")
    },
}
_TELLTALE = re.compile(r"(Male|Fem)[A-Z]{3}|MortTable|SexActivity|.*HIVTable|.*HIV.*Fertility|.* Survival|Young")
_STAGED = {"Interventions", "Adult Survival", "Staging", "Male Staging", "Male Adult Survival", "Fem Adult Survival"}


@dataclass(frozen=True)
class Layout:
    version: str
    design: Design
    evidence: str
    kinds: dict[str, tuple[str, str]]  # by the original's sheet: our name for its kind, if any, and its group
    notices: tuple[Problem, ...]

    @property
    def title(self) -> str:
        return f"ASSA{self.version}" + ("" if self.version == "600" else f" {self.design.variant}")

    @property
    def sheets(self) -> dict[str, str]:
        """The original's name, by ours."""
        found = {with_group(*kind): sheet for sheet, kind in reversed(self.kinds.items()) if kind[0]}
        if FRONT in self.design.sheets and "Assumptions" in found:
            found[FRONT] = found.pop("Assumptions")
        return found


def kind_of(sheet: str) -> tuple[str, str]:
    words = re.findall(r"[a-z]+|\+|\d+", plain(sheet))
    groups = [_GROUPS[k] for word in words for k in meanings(word, _GROUPS)]
    rest = "".join(word for word in words if word != "all" and not meanings(word, _GROUPS))
    kind = next((kind for kind, pattern in _SHEETS.items() if re.fullmatch(pattern, rest)), "")
    return kind, groups[0] if groups else ""


def recognise(source: Legacy, version: str = "", variant: str = "", renamed: dict[str, str] | None = None) -> Layout:
    """`renamed` gives the original's name for some of our sheets."""
    kinds = {sheet: kind_of(sheet) for sheet in source.sheet_names()}
    kinds |= {theirs: kind_of(ours) for ours, theirs in (renamed or {}).items()}
    if not any(kind == "MortTable" for kind, _ in kinds.values()):  # beside a MortTable, Mortality is a chart
        kinds |= {s: ("MortTable", kinds[s][1]) for s in kinds if re.fullmatch(r"mortality( ?- ?\w+)?", plain(s))}
    present = {kind for kind, _ in kinds.values()}
    if not version and sum(bool(_TELLTALE.fullmatch(kind)) for kind in present) < 2:
        raise refuse(
            source.path,
            "this does not look like an ASSA workbook: it lacks sheets such as MortTable, SexActivity and FemPRO. "
            'If its sheets were renamed, give --map a file with a line such as version = "2008".',
        )
    groups = {group for kind, group in kinds.values() if kind}
    variant = variant or next((name for name, own in VARIANTS.items() if len(groups & {*own}) > 1), "lite")
    notices: list[Problem] = []
    evidence = "the map file"
    if not version:
        version, evidence = _version(source, kinds, notices)
    if variant == "urban-rural" and version != "2008":
        raise refuse(source.path, 'only ASSA2008 has an urban-rural variant. To use it, map version = "2008".')
    return Layout(version, design(MODELS[version], variant), evidence, kinds, tuple(notices))


def _version(source: Legacy, kinds: dict[str, tuple[str, str]], notices: list[Problem]) -> tuple[str, str]:
    def words(sheets: Iterable[str]) -> str:
        return "\n".join(plain(v) for sheet in sheets for v in source.values(sheet).values() if isinstance(v, str))

    def of_kind(wanted: str) -> list[str]:
        return [sheet for sheet, (kind, _) in kinds.items() if kind == wanted]

    present, front = {kind for kind, _ in kinds.values()}, words(of_kind("Assumptions"))
    if own := re.search(r"^assa(600|2002|2008)(?: [a-z-]+)?: assumptions", front, re.MULTILINE):
        return own[1], "its title"
    if present & _STAGED:
        by_sex = bool(present & {"Male Adult Survival", "Fem Adult Survival"})
        new = re.search(r"\bodds\b|mortality adjustment", words(of_kind("Interventions")))
        possible = ["2008"] if by_sex and new else ["2008", "2003", "2002"] if by_sex else ["2003", "2002", "2008"]
        structure = "stages of disease, with survival " + ("by sex" if by_sex else "the same for both sexes")
    elif re.search("contagion|force of infection", front) and "contacts" not in front:
        possible, structure = ["600"], "a contagion matrix"
    else:
        possible = ["2000", "2008", "2003", "2002", "600"]
        structure = "neither stages nor interventions"
    notice = words(sheet for sheet in kinds if "copyright" in sheet.lower())
    for text, where in ((front, "its title"), (notice, "its copyright notice"), (source.path.name.lower(), "its name")):
        named = [each[:2] + "0" if len(each) == 3 else each for each in re.findall(r"assa[ _-]?(60\d|200[0238])", text)]
        if agreed := [version for version in possible if version in named]:
            return agreed[0], f"{where}; it has {structure}"
        if named:
            notices.append(Problem("Version", f"{where} says ASSA{named[0]}, but it has {structure}"))
    if len(possible) > 1:
        notices.append(
            Problem("Version", f"nothing names it, so it is taken as ASSA{possible[0]}. A map can say otherwise")
        )
    return possible[0], f"it has {structure}"
