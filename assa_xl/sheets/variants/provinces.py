"""The provinces, and the sheets of the AssumptionsProv workbook that hold each one's assumptions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from assa_xl.cells import column_letters
from assa_xl.sheets.design import Design, design
from assa_xl.sheets.tables import Input, Observed, Table, Unit, axis

MODEL = "assa2008"
PROVINCES = {
    "EC": "Eastern Cape",
    "FS": "Free State",
    "GT": "Gauteng",
    "KZ": "KwaZulu-Natal",
    "LM": "Limpopo",
    "MP": "Mpumalanga",
    "NC": "Northern Cape",
    "NW": "North West",
    "WC": "Western Cape",
}
_OTHER_CODES = {"GP": "GT", "GAU": "GT", "KZN": "KZ", "LP": "LM", "LIM": "LM", "MPU": "MP", "NWP": "NW"}
GROUPS = axis("Asian", "Black", "Coloured", "White", title="Group")
ATTENDANCE = "ClinicAttendance"  # only a full workbook has it
INITIALIZER = "Initializer"
# The defined names of its two red cells.
PROVINCE, DESTINATION = "Province", "Destination"


def province_code(text: str) -> str:
    """Our code for a province's name, or for another code in use, such as KZN. Other text comes back in capitals."""

    def letters(name: str) -> str:
        return "".join(filter(str.isalpha, name.upper()))

    known = {**_OTHER_CODES, **{letters(name): code for code, name in PROVINCES.items()}}
    return known.get(letters(text), text.strip().upper())


GROUP_SHARES = Input(
    "GroupShares",
    "B4",
    GROUPS,
    axis("Share"),
    title="Population by group",
    meaning="Used only for a full workbook, to divide the province among its groups. They are scaled to add to 100%.",
    unit=Unit("a share", "0.0%", 0.0001, 1),
    source="Statistics South Africa, 1996 census",
)
GROUP_PREVALENCE = Input(
    "GroupPrevalence",
    "B4",
    GROUPS,
    axis("Prevalence"),
    title="Relative risk by group",
    meaning="Used only for a full workbook. The groups' shares at risk are in proportion to these.",
    unit=Unit("a share", "0.0%", 0.0001, 1),
    source="National prevalence at ages 15-49 in the mid-2000s, from Kenyon and others (2013)",
)

# Each inner tuple is a stack of tables, and the stacks stand side by side.
_COMMON = (
    ("GroupShares", "GroupPrevalence", "ClinicFactor", "AidsCasesObserved"),
    ("AntenatalObserved", "HouseholdObserved", "MaleHouseholdObserved", "FemaleHouseholdObserved"),
    ("AntenatalError", "HouseholdError", "MaleHouseholdError", "FemaleHouseholdError"),
    ("HighRiskObserved",),
    ("MaleDeathsRegistered", "FemaleDeathsRegistered"),
    ("MaleDeathsCompleteness", "FemaleDeathsCompleteness"),
)
_ALL = (
    (
        *("StartYear", "RiskShares", "ImmigrantRiskShares", "ImportedInfections", "PROFert", "STDFert", "RSKFert"),
        *("CondomGroupFactor", "CondomEffectiveness", "YoungSusceptibility"),
    ),
    ("MaleToFemale", "FemaleToMale", "PartnerMix", "PartnersPerYear", "ContactsPerPartner"),
    ("ActivityPosition", "ActivityShape", "ExperiencedAt14", "DebutRateAt14", "DebutRateStep"),
    ("PartnerAgeMean", "PartnerAgeVariance", "PartnerAgeShift", "PartnerAgeOrigin", "PartnerAgeCap"),
    ("CondomUse",),
    ("PhaseIn", "YearIntroduced", "PhaseInPace", "CondomMultiple", "VctWearOff"),
    ("StartPopulation",),
    ("MortalityImprovement",),
    ("UltimateMortality",),
    ("FertilityImprovement", "UltimateFertility", "StartRatio", "InitialImpact", "ReductionFactor"),
    # Nothing stands to the right of these, so that years can be added.
    ("NonHivFertility", "MaleMortality", "FemaleMortality", "MaleMigration", "FemaleMigration"),
)


def _stacked(code: str, sheet: str, stacks: Iterable[Iterable[str]]) -> Iterator[Table]:
    known = {**design(MODEL).inputs, **{table.name: table for table in (GROUP_SHARES, GROUP_PREVALENCE)}}
    left = 2
    for stack in stacks:
        tables, top = [known[name] for name in stack], 5
        for table in tables:
            at, name = f"{column_letters(left)}{top}", f"{table.name}_{code}"
            yield replace(
                table, name=name, at=at, sheet=sheet, group=code, heading=table.title, label_gap=1, header=True
            )
            top += table.shape[0] + 3
        left += max(table.shape[1] for table in tables) + 2


@cache
def province_design(code: str) -> Design:
    """One province's two sheets. Its tables are the lite model's, with names such as `RiskShares_KZ`."""
    layouts = {f"{code} - Common": _COMMON, f"{code} - All": _ALL}
    sheets = {sheet: tuple(_stacked(code, sheet, stacks)) for sheet, stacks in layouts.items()}
    return Design(MODEL, "lite", sheets, groups=(code,), results={}, charts=(), conflicts=lambda _: ())


def is_pasted(table: Input) -> bool:
    """Every blue cell is, so that no other region's observation is left beside a province's results."""
    stacks = (*_COMMON, *_ALL, (ATTENDANCE,))
    return isinstance(table, Observed) or any(table.base_name in stack for stack in stacks)
