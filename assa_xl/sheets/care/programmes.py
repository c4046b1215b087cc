"""The Programmes and Guidelines sheets: what was done, or is planned, in each calendar year."""

from collections.abc import Iterator
from dataclasses import replace

from assa_xl.cells import column_letters
from assa_xl.model.arrays import FIRST_PROGRAMME_YEAR, PROGRAMME_YEARS
from assa_xl.sheets.axes import STAGE
from assa_xl.sheets.tables import FACTOR, PEOPLE, SHARE, Axis, Input, Table, Unit, axis, numbered
from assa_xl.sheets.titles import remarks

YEARS = numbered("Year", FIRST_PROGRAMME_YEAR, FIRST_PROGRAMME_YEAR + PROGRAMME_YEARS - 1)
THEMBISA = "Thembisa 5.0 (Johnson, Dorrington, Kubjane)"
_COMPILED = f"Programme data as compiled for {THEMBISA}"
_GUIDELINES = f"National guidelines, as dated in {THEMBISA}"
_YOURS = "Your choice"
_NUMBER = Unit("a number", "#,##0", 0, 1e10)
_GOAL = "at 1 July. Empty years before a figure lead to it in a straight line."
_FLOW = "in the twelve months from 1 July. An empty year continues the last rate per person."
_IF_FREE = "Where a number or share on ART is given, starts make up for it, and the number stands."


def _column(name: str, label: str | Axis, title: str, meaning: str, unit: Unit, source: str) -> Input:
    columns = axis(label) if isinstance(label, str) else label
    return Input(name, "", YEARS, columns, title=title, meaning=meaning, unit=unit, source=source)


def _optional(name: str, label: str, title: str, meaning: str, unit: Unit, source: str = _COMPILED) -> Input:
    return replace(_column(name, label, title, meaning, unit, source), optional=True)


def _multiple(name: str, label: str, of: str, remark: str = "") -> Input:
    meaning = f"Multiplies it in the twelve months from 1 July. {remark}".strip()
    return _column(f"{name}Multiple", label, f"Multiple of {of}", meaning, FACTOR, _YOURS)


def _side_by_side(blocks: dict[str, list[Input]], row: int = 5) -> Iterator[Table]:
    """Under their headings, all sharing the years in column A."""
    column = 2
    for heading, tables in blocks.items():
        for k, table in enumerate(tables):
            yield replace(
                table, at=f"{column_letters(column)}{row}", label_gap=column - 1, heading="" if k else heading
            )
            column += table.shape[1]
        column += 1


_ON_ART = [
    _optional(
        "PeopleOnArt",
        "All ages",
        "People on ART",
        f"Public and private, with children, {_GOAL} After the last, the mean rates of three years go on.",
        PEOPLE,
    ),
    _optional("ChildrenOnArt", "Under 15", "Children on ART", f"Those under 15 {_GOAL}", PEOPLE),
]
_FLOWS = [
    _optional("AdultTests", "Adults' tests", "HIV tests", f"Of adults, {_FLOW}", _NUMBER),
    _optional("Circumcisions", "Circumcisions", "Medical circumcisions", f"The campaign's operations {_FLOW}", _NUMBER),
    _optional("OralPrepStarts", "Oral PrEP starts", "Starts of oral PrEP", f"Not users, but starts {_FLOW}", _NUMBER),
    _optional(
        "InjectablePrepStarts",
        "Injectable PrEP starts",
        "Starts of injectable PrEP",
        f"Not users, but starts {_FLOW}",
        _NUMBER,
        _YOURS,
    ),
]
_CASCADE = [
    _optional(
        "DiagnosedTarget",
        "Diagnosed (target)",
        "Target for diagnosis",
        f"The share of infected adults, and of children, who are diagnosed {_GOAL} It starts where the tests end.",
        SHARE,
        _YOURS,
    ),
    _optional(
        "TreatedTarget",
        "On ART, of those (target)",
        "Target for treatment",
        f"The share of diagnosed adults, and of children, who are on ART {_GOAL} A number on ART comes first.",
        SHARE,
        _YOURS,
    ),
    *(
        _column(
            f"{name}Suppression",
            f"{who.title()} suppressed",
            f"Viral suppression of {who}",
            "The share of all those on ART who have under 1,000 copies.",
            SHARE,
            f"{_COMPILED}, with the odds times 2.6 to give the 94% of the 2022 household survey",
        )
        for name, who in (("Adult", "adults"), ("Child", "children"))
    ),
]
_MULTIPLES = [
    _multiple("Start", "Starting ART", "the rate of starting ART", "It acts only after the last number or target."),
    _multiple("Interruption", "Interruption", "the rate of interruption", _IF_FREE),
    _multiple("Return", "Return", "the rate of return to ART", _IF_FREE),
    _multiple("Testing", "Testing", "testing", "It does not act on the way to a target for diagnosis."),
    _multiple("Circumcision", "Circumcision", "medical circumcision"),
    _multiple("Prep", "PrEP", "starts of PrEP"),
]

_BLOCKS = {
    "On ART at 1 July": _ON_ART,
    "Numbers in the year from 1 July": _FLOWS,
    "95-95-95 at 1 July": _CASCADE,
    "Multiples of rates, in the year from 1 July (1 is no change)": _MULTIPLES,
}
_EMPTY = remarks(
    "ProgrammesKey",
    "B2",
    "Type in any shaded cell. Empty is not 0. Numbers on ART and targets: empty years lead in a straight line to the "
    "next figure, and after the last the rates continue.",
    "Tests, circumcisions and PrEP: an empty year continues the last rate per person. Type 0 to stop a programme.",
)
PROGRAMMES = [*_side_by_side(_BLOCKS, 6), _EMPTY]

GUIDELINES = list(
    _side_by_side(
        {
            "Adults eligible for ART": [
                _column(
                    "AdultEligibility",
                    STAGE.part(0, 4),
                    "Adults eligible for ART",
                    "The stages stand for CD4 counts of 500 or more, 350-499, 200-349 and under 200.",
                    SHARE,
                    f"{_GUIDELINES}. That 30% of stage 3 are always eligible is our choice",
                )
            ],
            "Children eligible before AIDS": [
                _column(
                    "ChildEligibility",
                    axis("Infants", "1-4", "5-14"),
                    "Children eligible for ART",
                    "Before AIDS, at which all are eligible.",
                    SHARE,
                    f"{_GUIDELINES}. That 30% are always eligible is our choice",
                )
            ],
            "AIDS or infant": [
                _column(
                    "FastTrack",
                    "Fast track to ART",
                    "Fast track to ART",
                    "Of the diagnosed or interrupted who have AIDS or are infants, the share who start in each quarter "
                    "before the other places are shared out.",
                    SHARE,
                    "Our choice",
                )
            ],
            "Prevention of mother-to-child transmission": [
                _column("PregnantTested", "Mothers tested", "Pregnant women tested", "For HIV.", SHARE, _COMPILED),
                _column(
                    "PregnantStartingArt",
                    "Mothers starting ART",
                    "Mothers who start ART in pregnancy",
                    "Of those who test positive and are not on it. It protects the baby, and adds nobody to the "
                    "number on ART.",
                    SHARE,
                    f"Uptake from {THEMBISA}, times our shares eligible: 20%, 45% at CD4 350, and all under Option B",
                ),
                _column(
                    "ProphylaxisEffect",
                    "Effect of prophylaxis",
                    "Fall in infection at birth by prophylaxis",
                    "Among mothers who test positive and do not start ART.",
                    SHARE,
                    "Our choice: 35% with nevirapine, and 60% with dual therapy",
                ),
                _column(
                    "InfantsTested",
                    "Infants tested",
                    "Infants tested early",
                    "The share of those infected at birth who are diagnosed at once.",
                    SHARE,
                    f"{_COMPILED}: the higher of the shares tested at birth and at six weeks",
                ),
            ],
        }
    )
)
