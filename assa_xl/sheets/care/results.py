"""The rows of SA2025's Results sheet."""

from assa_xl.sheets import results
from assa_xl.sheets.results import Sections, Statistic, by_sex

_CASCADE = {
    "infected diagnosed": "diagnosed_share",
    "diagnosed on ART": "on_art_of_diagnosed",
    "treated suppressed": "suppressed_share",
    "infected on ART": "art_coverage",
    "infected suppressed": "suppressed_of_infected",
}
_FLOWS = {
    "diagnosed": "diagnoses",
    "starting ART": "starting_art",
    "interrupting ART": "interrupting_art",
    "returning to ART": "restarting_art",
    "newly reaching AIDS": "new_aids",
}
_STAGES = ("Stage 1, never treated", "Stage 2, never treated", "Stage 3, never treated", "Stage 4, never treated")
_CHILD_STAGES = ("Pre-AIDS, never treated", "AIDS, never treated")
_TREATED = ("On ART", "Interrupted")

SECTIONS: Sections = {
    **results.SECTIONS,
    "Prevention and treatment programmes": [
        *by_sex("On ART", "on_art"),
        Statistic("Children on ART (0-14)", "on_art", "both", "0-14"),
        Statistic("Adults' HIV tests", "hiv_tests", "both", "15+"),
        *(
            Statistic(f"{who} {label}", indicator, "both", ages)
            for who, ages in (("Adults", "15+"), ("Children", "0-14"))
            for label, indicator in _FLOWS.items()
        ),
        Statistic("Medical circumcisions", "circumcisions", "male"),
        Statistic("HIV-negative men circumcised at 15-49", "circumcised_share", "male", "15-49"),
        *by_sex("PrEP users", "prep_users"),
        Statistic("Injectable PrEP users", "injectable_prep_users"),
        Statistic("Pregnant women tested", "mtctp_tested", "female"),
        Statistic("Mothers given antiretrovirals", "mtctp_treated", "female"),
        Statistic("Children infected by their mothers", "child_infections"),
        Statistic("Children's AIDS deaths (0-14)", "aids_deaths", "both", "0-14"),
    ],
    "Stages of HIV disease": [
        *results.stages("Adults (15+)", "15+", enumerate(_STAGES + _TREATED, 1)),
        *results.stages("Children (0-14)", "0-14", enumerate(_CHILD_STAGES + _TREATED, 3)),
    ],
    "The 95-95-95 cascade": [
        *(row for label, name in _CASCADE.items() for row in by_sex(f"Adults: share of {label}", name, "15+")),
        *(Statistic(f"Children: share of {label}", name, "both", "0-14") for label, name in _CASCADE.items()),
        Statistic("ART coverage", "art_coverage"),
    ],
}
HEADLINES = [*results.HEADLINES[:6], Statistic("ART coverage", "art_coverage"), *results.HEADLINES[6:]]
