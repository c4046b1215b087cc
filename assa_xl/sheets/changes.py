"""The Changes sheet: assumptions that differ from one year to another."""

from assa_xl.sheets.tables import Listing, Output, Table, axis, numbered

_LINES = numbered("", 1, 200)

TABLES: list[Table] = [
    Listing(
        "Schedule",
        "B4",
        _LINES,
        axis("From year", "Assumption", "Value"),
        heading="Changes that start in a given year",
        title="Scheduled change",
        formats=("0", "@", "General"),
        meaning="From this year on, the assumption takes this value instead of the one in its red cell. Name it "
        "as for --set: ArtOn, PhaseIn[ART men, 10] or Assumptions!C27. A value such as x0.8 multiplies it.",
    ),
    Output(
        "EarlierValues",
        "G4",
        _LINES,
        axis("From", "To", "Assumption", "Value"),
        heading="Values used in earlier years, before a red cell was changed",
        compute=lambda v: v.earlier_values(200),
        format=("0", "0", "@", "General"),
        common=True,
    ),
]
