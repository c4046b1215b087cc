"""The Life Tables sheet. It stays empty, and costs a run nothing, until its red cell holds a year."""

from typing import NamedTuple

from assa_xl.model.arrays import AGES
from assa_xl.outputs.cohorts import CHANCES, EXPECTANCIES

SHEET = "Life Tables"
YEAR, GROUP, TABLES = "LifeTablesYear", "LifeTablesGroup", "LifeTables"  # defined names
ROWS = ("Birth", *range(AGES))
HEADERS = ("Table", "Age \\ Year")
NOTES = (
    "Age is age last birthday at 1 July of the column's year, so on average x + ½ exactly. Age next birthday is x + 1.",
    "q is the chance that someone alive on that day dies before the next 1 July. Birth is for those born in between.",
    "To follow a life, go one row down and one column right each year. The select tables too are by attained age.",
    "Without AIDS, and AIDS alone, are independent rates: 1 - all causes = (1 - without AIDS) (1 - AIDS alone).",
    "Select lives are HIV-negative at 1 July of the first year. They may be infected later, and die of AIDS.",
    "Those who are never infected have the rates without AIDS. All are rates of the population, not of insured lives.",
    "e is the complete cohort life expectancy. Nobody survives age 90, so it is too low for annuities.",
    "For years past the end of Results, the projection goes on with the same assumptions and any dated changes.",
    "To go to a table, type its name in the Name Box: MaleQAllCauses, MaleQNonAids, FemaleQAids, FemaleQSelect.",
)


class Part(NamedTuple):
    """One table. They stand side by side, after the column of ages."""

    indicator: str
    sex: str

    @property
    def is_chance(self) -> bool:
        return self.indicator in CHANCES

    @property
    def width(self) -> int:
        return AGES if self.is_chance else 1

    @property
    def name(self) -> str:
        return f"{self.sex}_{self.indicator}".title().replace("_", "")

    def label(self, group: str = "") -> str:
        who = f"{group} {self.sex}".strip().capitalize()
        return f"{who} {'q' if self.is_chance else 'e'}, {CHANCES[EXPECTANCIES.get(self.indicator, self.indicator)]}"


PARTS = [Part(indicator, sex) for indicator in (*EXPECTANCIES, *CHANCES) for sex in ("male", "female")]
SHAPE = len(HEADERS) + len(ROWS), 1 + sum(part.width for part in PARTS)
