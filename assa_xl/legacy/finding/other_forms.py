"""Tables that an original may have in place of ours. A map can pin them by these names."""

from dataclasses import replace

from assa_xl.legacy.finding.findings import Finding
from assa_xl.legacy.finding.hints import Hint
from assa_xl.legacy.finding.resolver import Resolver
from assa_xl.legacy.reading.labels import CHILD
from assa_xl.sheets.axes import ADULT_AGE, ADULT_AGES, AGE, AGE_AT_INFECTION, AT_RISK, ROUTE, SEX, STAGE
from assa_xl.sheets.tables import FACTOR, PEOPLE, SHARE, UNLABELLED, Axis, Input, Unit, axis, numbered

DURATIONS = numbered("Duration", 0, 40)
_SURVIVAL = "Assumptions,HIVTable,Survival,Male HIVTable,Female HIVTable"
_TOTAL = r"population|people start|initial|base|total|1985 !current|project|infect|import"
_YOUNG = rf"{CHILD}|perinat|birth|born|milk|breast"
_YEARS = Unit("a number", "0.00", 0.1, 100)
_PERIOD = axis("First six months", "Later years")


def _form(
    name: str, rows: Axis, columns: Axis, unit: Unit, sheets: str, pattern: str, shared: bool = False, least: float = 0
) -> tuple[str, tuple[Input, Hint]]:
    table = Input(name, "A1", rows, columns, title=name, meaning="", unit=unit)
    return name, (table, Hint(sheets, (pattern,), shared=shared, least=least))


FORMS = dict(
    [
        _form("StartTotal", UNLABELLED, UNLABELLED, PEOPLE, "Assumptions,Population", f"{_TOTAL} !@male", least=1000),
        _form("StartTotalBySex", UNLABELLED, SEX, PEOPLE, "Assumptions,Population", _TOTAL, least=1000),
        _form("CondomUseByGroup", ADULT_AGE, AT_RISK, SHARE, "Assumptions", "condom"),
        _form("StageCondomOdds", STAGE, UNLABELLED, FACTOR, "Assumptions", "@odds|condom"),
        _form("TreatedInfectivity", STAGE.part(4), UNLABELLED, FACTOR, "Assumptions", "@infecti(v|ous)"),
        _form("DebutByAge", AGE.part(14, 24), UNLABELLED, SHARE, "SexActivity", "@debut|becom|first.sex|rate !@suscep"),
        _form(
            "ExperiencedByAge",
            AGE.part(14, 25),
            UNLABELLED,
            SHARE,
            "SexActivity",
            "experienced|sexually.active|had.sex !@debut|becom|rate|suscep|to.(pro|std|rsk)",
        ),
        _form("PartnerAgeDeviation", ADULT_AGES, UNLABELLED, _YEARS, "SexActivity", r"@\bs\.?d\b|dev|sigma"),
        *(
            _form(name, UNLABELLED, _PERIOD, SHARE, "Paediatric Survival", f"@pre.?aids ~{own} !~{other}")
            for name, own, other in (
                ("PreAidsRateAtBirth", "perinat|birth", "milk|breast"),
                ("PreAidsRateByMilk", "milk|breast", "perinat|birth"),
            )
        ),
        _form("AdultMedian", AGE_AT_INFECTION, SEX, _YEARS, _SURVIVAL, f"~median !~shape !@{_YOUNG}", True),
        _form("AdultShape", AGE_AT_INFECTION, SEX, _YEARS, _SURVIVAL, f"~shape !~median !@{_YOUNG}", True),
        _form("ChildMedian", ROUTE, UNLABELLED, _YEARS, _SURVIVAL, f"~median !~shape {_YOUNG} !@adult", True),
        _form("ChildShape", ROUTE, UNLABELLED, _YEARS, _SURVIVAL, f"~shape !~median {_YOUNG} !@adult", True),
        _form(
            "SurvivalCurve", DURATIONS, axis("Adults", "Children"), SHARE, _SURVIVAL, "surviv|alive !@death|mort|rate"
        ),
    ]
)


def read_form(resolver: Resolver, name: str, group: str, optional: tuple[str | int, ...] = ()) -> Finding:
    table, hint = FORMS[name]
    return resolver.read(replace(table, name=f"{name}_{group}" if group else name, group=group), hint, optional)
