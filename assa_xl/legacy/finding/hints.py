"""How each input is labelled in the original workbooks, and what it is if they have no such cell.

A pattern is a list of regular expressions, parted by spaces, that must all match the words around a cell. One that
starts with `@` must match the cell's own row or column label, and with `!` it must not match. `~a !~b` asks that the
nearest text that names just one of the two names a. The first pattern that finds anything is used.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from assa_xl.legacy.reading.labels import ART, CHILD

PUBLISHED = "published"  # in place of a value: the one that ships with ASSA2002, for inputs that are never fitted


@dataclass(frozen=True)
class Hint:
    sheets: str  # where the guide has it, by our names, parted by commas
    patterns: tuple[str, ...]
    sex: str = ""  # whose table it is; for a matrix, who is in its rows
    copied: bool = False  # a black table shows the year's values under much the same labels
    shared: bool = False  # one value may serve both sexes, or all the ages at infection
    edge: str = ""  # "zero" or "hold", for ages that the original's table does not reach
    optional: tuple[str | int, ...] = ()  # rows or columns that may be absent, and are then left NaN
    least: float = -math.inf  # smaller numbers are something else
    level_with: tuple[str, int] | None = None  # the sheet and row of its column labels, if that is known
    names: tuple[str, ...] = ()  # defined names, besides our own
    absent: Mapping[str, tuple[Any, str]] = field(default_factory=dict)  # by version: its value, and why


def _hint(sheets: str, *patterns: str, **more: Any) -> Hint:
    return Hint(sheets, patterns, **more)


def _in(versions: str, value: Any, why: str) -> dict[str, tuple[Any, str]]:
    return dict.fromkeys(versions.split(), (value, why))


_ALL = "600 2000 2002 2003 2008"
_A, _I, _S = "Assumptions", "Interventions", "SexActivity"
_FERTILITY = "Non-HIV Fertility,Fertility"
_OFF = _in("2000", PUBLISHED, "ASSA2000 has no interventions, so this has no effect")
_NO_STAGES = _in("2000", 1, "ASSA2000 has no stages of disease")
_NO_DEBUT = _in("2000", PUBLISHED, "no effect when all are allocated to the risk groups at 14")
_NO_PARTNER_AGES = _in("600", PUBLISHED, "ASSA600 has no such cell: this is ASSA2002's published value")
_NO_TREND = "ASSA600 has no such trend: the last year's rates continue"
_NO_HIV_FERTILITY = "!impact !ratio !change"
_M2F, _F2M = r"\bm(ale|[ae]n)?.{1,4}(to|>).?(f|wom)", r"\b(f|fem|female|wom[ae]n).{1,4}(to|>).?m"
_RATES = "!improv !ultimate !@project !deaths|recorded|registered !weight"
_VCT = "vct|counsel|test"
_MTCTP = "mtct|mother|pregnan|nevirapine|nvp"
_STOP = r"discontinu|stop|drop.?out|stage.6|\boff\b"
_DEATH = "death|mortality|dying"
_MENS = r"\bman's|\bmen's|\bmale's|female.partner|of.m(ale|en)(?!.partner)"
_MIX = rf"!contact|\bacts\b|transm|new.partner|number.of|condom !{_MENS}"
_SURVEY = "!@target|model|adjusted|factor|error !after.adj|^adjusted|bias.adj|adjusted.for|standard.error|household"
_RECORDED = "!@project|model !completeness"


_ERROR = _hint("HIVTable", "standard.error")


def _switch(words: str) -> Hint:
    return _hint(_I, f"@{words} !odds", absent=_in("2000", 0, "ASSA2000 has no interventions"))


def _effect(*patterns: str, **more: Any) -> Hint:
    return _hint(_I, *patterns, **{**more, "absent": {**more.get("absent", {}), **_OFF}})


def _ours(sheets: str, pattern: str, value: Any, why: str) -> Hint:
    return _hint(sheets, pattern, absent=_in(_ALL, value, why))


def _by_sex(sex: str) -> dict[str, Hint]:
    survival = f"{'Fem' if sex == 'Female' else sex} Adult Survival,Adult Survival"
    return {
        f"{sex}Mortality": _hint("MortTable", rf"mort|\bq.?x {_RATES}", sex=sex, edge="hold"),
        f"{sex}Migration": _hint(f"{sex} Migration,Migration", "migra", sex=sex, edge="zero"),
        f"{sex}StageMedian": _hint(survival, f"~median !~shape !{CHILD}", sex=sex, shared=True),
        f"{sex}StageShape": _hint(survival, f"~shape !~median !{CHILD}", sex=sex, shared=True),
        f"{sex}HouseholdObserved": _hint("HIVTable", "household|hsrc !error", sex=sex),
        f"{sex}HouseholdError": _ERROR,
        f"{sex}DeathsRegistered": _hint(
            "MortTable,HIVTable", f"death record|regist|report|actual {_RECORDED}", sex=sex
        ),
        f"{sex}DeathsCompleteness": _hint("MortTable", "completeness"),
    }


HINTS: dict[str, Hint] = {
    "StartYear": _hint(_A, r"@(start|base|first|initial)(ing)?.?(year|date)|year.of.start"),
    "TargetYear": _ours(_A, "@target.year|specific.year|end.year", 2025, "it only says where a projection ends"),
    "RiskShares": _hint(
        _A,
        "risk.group|distribution|proportion|percent|%|adult|population !migra|partner|condom|transm|contact !@fert",
        shared=True,
    ),
    "ImmigrantRiskShares": _hint(_A, "migra !@fert", shared=True),
    **{
        f"{group}Fert": _hint(_A, rf"@\b{group.lower()}\b @fert", rf"@\b{group.lower()}\b fert !@male|%|share|propor")
        for group in ("PRO", "STD", "RSK")
    },
    "ImportedInfections": _hint(_A, "@import", "import !median", shared=True, names=("ImportedHIV",)),
    "MaleBirthShare": _hint(_A, r"@\b(male|boy)s?\b @birth|born !@ratio|hiv|infect", r"@\bboys\b !@ratio"),
    "PerinatalTransmission": _hint(
        _A,
        r"@perinat|at.birth|born.(hiv|infect)|babies.infected|births.infected|infected.births !@breast|milk|median",
        "@mother.to.child|vertical|hiv.{0,10}(births|mother) !@breast|milk|median",
        copied=True,
    ),
    "BreastMilkTransmission": _hint(_A, "@breast|milk !median|shape", copied=True),
    "DebutCorrelation": _hint(
        _A, "@correl", absent=_in("2000 2002 2003", 0, "debut does not depend on the risk group")
    ),
    "PartnerMix": _hint(_A, f"partner|mixing {_MIX} !{_M2F}|{_F2M}", sex="Female", copied=True),
    "PartnersPerYear": _hint(
        _A,
        r"new.partner|partners.(per|a).(year|annum)|(number|no\.?).of.partners !@contact|\bacts\b|\b(males?|men)\b",
        copied=True,
    ),
    "ContactsPerPartner": _hint(_A, r"contacts|\bacts\b|coital !transm|probab", sex="Female"),
    "CondomEffectiveness": _hint(_A, "condom @effective|efficacy", "condom effective|efficacy"),
    "StageSexFrequency": _hint(_A, r"@frequen|sex.acts|amount.of.sex|^sex$|coital !@unprot|condom", absent=_NO_STAGES),
    "StageUnprotected": _hint(
        _A, "@unprotect|unsafe", copied=True, absent=_in(_ALL, 1, "only counselling changes condom use by stage")
    ),
    "StageInfectivity": _hint(_A, "@infecti(v|ous)|transmiss", absent=_NO_STAGES),
    "YoungSusceptibility": _hint(
        f"{_A},{_S}", "suscept", absent=_in("2000", 1, "ASSA2000 has no extra susceptibility of young women")
    ),
    "CondomGroupFactor": _hint(_A, "condom relative|factor|multipl|ratio !effective"),
    "MaleToFemale": _hint(_A, f"~{_M2F} !~{_F2M} !treat", sex="Female", copied=True),
    "FemaleToMale": _hint(_A, f"~{_F2M} !~{_M2F} !treat", sex="Male", copied=True),
    "CondomUse": _hint(_A, r"condom @\brsk\b", r"condom !@\bpro\b|\bstd\b", copied=True, edge="hold"),
    "ContagionToWomen": _hint(_A, r"contagion|force.of.inf !\b(on|to|of|for|among).m(ale|[ae]n)", sex="Female"),
    "ContagionToMen": _hint(_A, r"contagion|force.of.inf !\b(on|to|of|for|among).(wom|fem)", sex="Male"),
    "SurvivalMedian": _hint(f"{_A},Survival,HIVTable", "~median !~shape"),
    "SurvivalShape": _hint(f"{_A},Survival,HIVTable", "~shape !~median"),
    "StdTreatmentOn": _switch(r"\bst[di]s?\b|sexually.transmitted"),
    "SocialMarketingOn": _switch(r"\biec\b|social.market|information"),
    "VctOn": _switch(r"\bvct\b|voluntary"),
    "MtctpOn": _switch("mtct|mother.to.child"),
    "ArtOn": _switch(ART),
    "YearIntroduced": _effect("@introduc|start|first.year|^year$|begin|commenc !@counselled", "introduc"),
    "PhaseInPace": _ours(_I, "@^pace$", 1, "the phase-in follows its table"),
    "PhaseIn": _effect("phas|roll.?out|coverage|access !~mortality", "!mortality"),
    "ArtMortalityFactor": _effect(
        "~mortality adjust|factor", absent=_in("2002 2003", 1, "mortality on ART does not change with the roll-out")
    ),
    "CondomMultiple": _effect(
        "@condom|odds @multipl|factor|increase|fold|ratio !@revers|apply",
        "market|iec @multipl|factor|increase !@revers",
    ),
    "CondomMultiplesOnOdds": _hint(
        _I,
        "@apply.to.the.odds",
        absent=_in("2000 2002 2003", 0, "this version multiplies condom use itself")
        | _in("2008", 1, "ASSA2008 multiplies the odds of condom use"),
    ),
    "StdTreatmentEffect": _effect(r"\bst[di]s?\b treat|reduc|syndromic", sex="Female"),
    "VctRate": _effect(f"{_VCT} @tested|testing|rate|uptake|access !@reduc|less|changed|men.tested"),
    "VctSexReduction": _effect(rf"{_VCT} @\bsex\b|frequen !@unprot|unsafe|condom"),
    "VctUnprotectedReduction": _effect(f"{_VCT} @unprot|unsafe"),
    "VctRetest": _effect("@re.?test|another.test|(back|return|revert).*untested|tested.again"),
    "VctWearOff": _effect(
        "@wear|forget|wan(e|ing)|former", absent=_in("2002 2003", 0, "counselling does not wear off")
    ),
    "VctBoostFromArt": _effect(
        rf"@vct|testing @{ART} @more|increase|greater|extra|additional|boost",
        absent=_in("2002 2003", 0, "ART does not add to testing"),
    ),
    "MtctpConsent": _effect(
        f"{_MTCTP} @agree|accept|consent|particip !@nevirapine|nvp|formula|feed|counselled",
        absent=_in("2008", 1, "ASSA2008's roll-out is itself the share tested"),
    ),
    "MtctpCounselled": _effect(
        f"{_MTCTP} @counsel|vct !@agree|accept|consent|{ART}|voluntary", absent=_in(_ALL, 1, "all are counselled")
    ),
    "NevirapineUptake": _effect(
        f"{_MTCTP} @nevirapine|nvp|antiretrovirals @uptake|take|taking|accept|receiv|agree !@reduc|fall|also|dual",
        absent=_in("2002 2003", 1, "all who test positive take nevirapine"),
    ),
    "NevirapineEffect": _effect(
        rf"{_MTCTP} @reduc|fall|effic|effect @perinat|birth|nevirapine|nvp !@dual|azt|breast|milk|{ART}"
    ),
    "DualTherapyEffect": _effect(
        rf"{_MTCTP} @reduc|fall|effic|effect @dual|azt|{ART} !@breast|milk|viral|morbid|illness",
        absent=_in("2002 2003", PUBLISHED, "no effect: this version has no dual therapy"),
    ),
    "FeedingEffect": _effect("@breast|milk|feed @reduc|fall|effic|effect"),
    "ArtMorbidityReduction": _effect("@morbid|illness|opportunistic|sick @reduc|fall"),
    "ViralLoadDrop": _effect("@viral.load @reduc|fall|drop|decline !@infecti|transm"),
    "InfectivityPerLog": _effect(
        r"@infecti|transm @\blog", absent=_in(_ALL, PUBLISHED, "the published value: threefold for each log")
    ),
    "ArtReversal": _effect("@revers|disinhib", absent=_in("2002 2003", 0, "ART does not undo social marketing")),
    "ArtCounselled": _effect(
        f"{ART} @counsel|vct !@more|increase|greater|wear|voluntary|mtct|pregnan !mother|mtct",
        absent=_in(_ALL, 1, "all are counselled"),
    ),
    "ArtDeath": _effect(f"{ART} ~{_DEATH} !~{_STOP} !{CHILD}|adjust"),
    "ArtStop": _effect(f"{ART} ~{_STOP} !{CHILD}"),
    "ChildArtDeath": _hint(f"Paediatric Survival,{_I}", f"{CHILD} ~{_DEATH} !~{_STOP} !adjust|median", absent=_OFF),
    "ChildArtStop": _hint(f"Paediatric Survival,{_I}", f"{CHILD} ~{_STOP} !median", absent=_OFF),
    "ArtStageShare": _ours(_I, "@eligible", [0, 0, 0, 1], "ART starts only at AIDS"),
    "StartPopulation": _hint(
        "Population",
        "start|initial|base|1985|distribution !@clear|infected|death|total",
        "population !@clear|infected|hiv|death|total !death|pyramid|project|current|infection",
        copied=True,
        edge="zero",
    ),
    "MortalityImprovement": _hint(
        "MortTable",
        "~improv|reduction.factor !~ultimate mort",
        edge="hold",
        shared=True,
        absent=_in("600", 1, _NO_TREND),
    ),
    "UltimateMortality": _hint("MortTable", "~ultimate !~improv mort", edge="hold", absent=_in("600", 0, _NO_TREND)),
    "InfantSeparation": _ours("MortTable", "infant.deaths.before", PUBLISHED, "it gives the ratio in ASSA's tables"),
    "NonHivFertility": _hint(_FERTILITY, f"fert|asfr !@improv|ultimate {_NO_HIV_FERTILITY}", edge="zero"),
    "FertilityImprovement": _hint(
        _FERTILITY, "fert @improv|factor !@ultimate|scaling", edge="hold", absent=_in("600", 1, _NO_TREND)
    ),
    "UltimateFertility": _hint(
        _FERTILITY, "fert ~ultimate !@improv|factor", edge="zero", absent=_in("600", 0, _NO_TREND)
    ),
    "StartRatio": _hint("HIV+ Fertility", "@start(ing)?.ratio", edge="hold"),
    "InitialImpact": _hint("HIV+ Fertility", "@initial.(impact|factor)", edge="hold"),
    "ReductionFactor": _hint("HIV+ Fertility", "@reduction.factor", edge="hold"),
    "ActivityPosition": _hint(_S, r"@position !@\bmale", r"@^a$", absent=_NO_PARTNER_AGES),
    "ActivityShape": _hint(_S, r"@shape !@\bmale !weibull|surviv|median|stage", r"@^b$", absent=_NO_PARTNER_AGES),
    "ExperiencedAt14": _hint(
        _S,
        r"@experienced|\bactive|had.sex @\b14\b !@rate|chance|becom",
        absent=_in("2000", 1, "all are allocated to the risk groups at 14"),
    ),
    "DebutRateAt14": _hint(_S, r"@debut|becom|first.sex @\b14\b|initial !@increase|rise|step", absent=_NO_DEBUT),
    "DebutRateStep": _hint(_S, "debut|becom|first.sex @increase|rise|step|increment !@suscep", absent=_NO_DEBUT),
    "PartnerAgeShift": _ours(_S, "@added.to.the.mean", PUBLISHED, "inferred from ASSA2008's output"),
    "PartnerAgeOrigin": _ours(_S, "@gamma.starts", PUBLISHED, "inferred from ASSA2008's output"),
    "PartnerAgeCap": _ours(_S, "@older.women.choose", PUBLISHED, "inferred from ASSA2008's output"),
    "PartnerAgeMean": _hint(_S, r"@mean|average|^mu$ !@differ|gap", edge="hold", absent=_NO_PARTNER_AGES),
    "PartnerAgeVariance": _hint(_S, r"@\bvar", edge="hold", absent=_NO_PARTNER_AGES),
    "ClinicFactor": _hint(
        "HIVTable",
        "@factor|adjustment|multipl|ratio clinic|anc|antenatal|adjust",
        edge="hold",
        absent=_in("600", 1, "ASSA600 compares the clinics with all pregnant women"),
    ),
    "ClinicAttendance": _hint("HIVTable", "attend public|clinic !@prevalence|factor|ratio|adjust", "weight"),
    "ChildStageMedian": _hint("Paediatric Survival", "~median !~shape", shared=True),
    "ChildStageShape": _hint("Paediatric Survival", "~shape !~median", shared=True),
    "ChildrenReachAdulthood": _hint(
        "Paediatric Survival",
        "@survive.past",
        absent=_in("2000 2002 2003", 0, "in this version infected children do not reach 14")
        | _in("2008", 1, "in ASSA2008 infected children may reach adulthood"),
    ),
    "AntenatalObserved": _hint("HIVTable", rf"\banc\b|antenatal|\braw\b|survey {_SURVEY} !\bstd\b|csw|sex.work"),
    "AntenatalError": _ERROR,
    "HouseholdObserved": _hint("HIVTable", "household|hsrc both.sexes|total|persons !error"),
    "HouseholdError": _ERROR,
    "HighRiskObserved": _hint("HIVTable", _SURVEY),
    "AidsCasesObserved": _hint("HIVTable,Population,AIDS Age Profile", "cases !@model|project"),
    "SitePooling": _ours("Sites", "how.sites.are.pooled", 0, "it does not change the projection"),
    **_by_sex("Male"),
    **_by_sex("Female"),
}
