"""The Fit sheet: what calibration may change, what it is compared with, and how it went."""

from collections.abc import Sequence

from assa_xl.sheets.tables import Listing, Report, Table, axis, numbered

SHEET = "Fit"
ANTENATAL, HOUSEHOLD, DEATHS = "Antenatal prevalence", "Household prevalence", "Registered deaths"
SINGLE_SITES = "Sentinel sites"
MOST_PARAMETERS = 80
_NUMBER = "General"
_YES_NO = ("Yes", "No")


def tables(observations: Sequence[str]) -> list[Table]:
    """`observations` are the kinds that the model can be compared with."""
    return [
        Listing(
            "FitObservations",
            "B5",
            numbered("", 1, 8),
            axis("Observations", "Use", "First year", "Last year", "Bias", "Model error"),
            heading="Which observations count",
            title="Observations that count",
            formats=("@", "General", "0", "0", "General", "General"),
            choices={0: tuple(observations), 1: _YES_NO, 4: _YES_NO},
            meaning="The blue cells of these kinds are compared with the model. Empty years mean all. With Bias, they "
            "may all lie above or below the model by one estimated amount. With Model error, they may scatter more "
            "than their standard errors say: Yes estimates by how much, and a number such as 0.1 gives it.",
        ),
        Listing(
            "FitParameters",
            "B16",
            numbered("", 1, MOST_PARAMETERS),
            axis("Assumption", "Use", "Lowest", "Highest", "Prior mean", "Prior s.d."),
            heading="Free parameters",
            title="Free parameter",
            formats=("@", "General", _NUMBER, _NUMBER, _NUMBER, _NUMBER),
            choices={1: _YES_NO},
            meaning="Name a red cell as for --set: RiskShares[STD, Male] or Assumptions!C27. Several cells, or several "
            "names with ; between them, keep their proportions, and the parameter is the largest. The prior is flat "
            "between the bounds, or normal if it has a mean and a standard deviation.",
        ),
        Report(
            "FitQuality",
            "J5",
            numbered("", 1, 8),
            axis("Observations", "Count", "Error before", "Error after", "Log-lik. before", "Log-lik. after", "Notes"),
            heading="The last calibration: mean absolute error and log-likelihood",
            formats=("@", "0", "0.00%", "0.00%", "0.0", "0.0", "@"),
        ),
        Report(
            "FitEstimates",
            "J16",
            numbered("", 1, MOST_PARAMETERS),
            axis("Assumption", "Before", "Fitted", "Standard error", "Prior s.d.", "At a bound", "Not identified"),
            heading="The last calibration: parameters",
            formats=("@", _NUMBER, _NUMBER, _NUMBER, _NUMBER, "General", "@"),
        ),
        Report(
            "FitHistory",
            "B100",
            numbered("", 1, 600),
            axis("Cell", "Calibration", "Earlier value", "Fitted value"),
            heading="Every red cell that calibration has changed, the latest first",
            formats=("@", "0", _NUMBER, _NUMBER),
        ),
    ]
