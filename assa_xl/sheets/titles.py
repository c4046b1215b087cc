"""What each sheet is about, for its first row."""

import re

import numpy as np

from assa_xl.sheets.tables import UNLABELLED, Title, axis

FRONT = "Assumptions - All"
_SEXES = {"Male": "Men", "Fem": "Women"}
_GROUPS = {
    "PRO": "aged 14-59 in PRO, the group at highest risk",
    "STD": "aged 14-59 in STD, who often have other sexually transmitted diseases",
    "RSK": "aged 14-59 in RSK, the others at risk",
    "NOT": "aged 14-59 in NOT, who are not at risk",
    "OLD": "aged 60 and over",
}
_TITLES = {
    "MortTable": "Non-AIDS mortality, and registered deaths",
    "SexActivity": "Sexual activity",
    "Male HIVTable": "Survival of infected males",
    "Female HIVTable": "Survival of infected females",
    "HIVTable": "Antenatal prevalence, and surveys",
    "Male Adult Survival": "Stages of HIV disease in men",
    "Fem Adult Survival": "Stages of HIV disease in women",
    "Male Staging": "Infected men by stage of disease",
    "Female Staging": "Infected women by stage of disease",
    "Paediatric Survival": "Stages of HIV disease in children",
    "Non-HIV Fertility": "Fertility of HIV-negative women",
    "HIV+ Fertility": "Fertility of HIV-positive women",
    "Male Migration": "Male migration",
    "Female Migration": "Female migration",
    "Young": "Children aged 0-13",
    "Programmes": "Programmes and plans, by calendar year",
    "Guidelines": "Eligibility for ART, and prevention of mother-to-child transmission",
    "Care": "Rates of diagnosis and treatment, and the effects of prevention",
    "Care Surveys": "Surveys of treatment, diagnosis and children",
    "ChartData": "What the charts plot",
    "Fit": "Calibration: these parameters are fitted to these observations",
    "Sites": "HIV prevalence at sentinel antenatal sites",
    "Pooled Sites": "Pooled sentinel sites, and the model",
    "Scenario Table": "Scenarios, and the settings of Compare and Intervals",
    "Changes": "Assumptions that change from year to year",
    **{f"{prefix}{group}": f"{who} {text}" for prefix, who in _SEXES.items() for group, text in _GROUPS.items()},
}


def group_label(group: str) -> str:
    return group[:1].upper() + group[1:]


def with_group(text: str, group: str) -> str:
    """The name of a group's sheet, or the title of its chart."""
    return f"{text} - {group_label(group)}" if group else text


def title_of(sheet: str) -> str:
    """A population group's sheet keeps its suffix: `Young - Asian` is `Children aged 0-13 - Asian`."""
    base, dash, group = sheet.partition(" - ")
    return f"{_TITLES.get(base, base)}{dash}{group}"


def remarks(name: str, at: str, *lines: str) -> Title:
    """Fixed text, a line to a row."""
    return Title(name, at, axis(*[""] * len(lines)), compute=lambda _: np.array(lines, object), common=True)


def dated_title(sheet: str, group: str = "") -> Title:
    name = re.sub(r"\W", "", sheet.partition(" - ")[0])
    return Title(
        f"{name}Title_{group}" if group else f"{name}Title",
        "A1",
        UNLABELLED,
        sheet=sheet,
        group=group,
        compute=lambda view: np.array([f"{title_of(sheet)} (projected to {view.year})"], object),
    )
