"""The sheet on which scenarios are typed, and what Compare and Intervals are asked for."""

from assa_xl.sheets.tables import UNLABELLED, Listing, Table, axis, numbered

SHEET = "Scenario Table"  # not Scenarios, which many users call a sheet of their own
LINES, SETTINGS = "ScenarioLines", "ScenarioSettings"
NAME, KEY, VALUE, MULTIPLY, FROM = "Scenario", "Assumption", "Value", "Multiply by", "From year"
LAST_YEAR, COMPARE_DRAWS, INTERVAL_DRAWS = "Compare to year", "Draws: Compare", "Draws: Intervals"

TABLES: list[Table] = [
    Listing(
        SETTINGS,
        "D4",
        UNLABELLED,
        axis(LAST_YEAR, COMPARE_DRAWS, INTERVAL_DRAWS),
        heading="Settings, which may be left empty",
        title="Setting",
        formats=("0", "0", "0"),
        meaning="The last year of a comparison; how many draws give its differences intervals (empty for none); and "
        "how many draws Intervals projects. On the command line, --to and --draws override these.",
        requests=True,
    ),
    Listing(
        LINES,
        "B15",
        numbered("", 1, 100),
        axis(NAME, KEY, VALUE, MULTIPLY, FROM),
        heading="Scenarios to compare with the workbook",
        title="Scenario",
        formats=("@", "@", "General", "General", "0"),
        meaning="A line for each change, with either a value or a multiple. Name the assumption as for --set, or "
        "name a built-in scenario. A line with no scenario's name belongs to the line above.",
        requests=True,
    ),
]

HELP = (
    "Type a line for each change. Compare sets each scenario against the workbook, and changes no red cell.",
    "Scenario: any name. Leave it empty to add a change to the scenario on the line above.",
    "Assumption: the name at the foot of a red cell's note, or its address, such as Assumptions!C27.",
    "Give either a Value, or a number under Multiply by: 0.8 is a fall of a fifth.",
    "From year: the change starts on 1 July of this year. If it is empty, the change rewrites the past too.",
    "A built-in scenario needs only its name. To build on one, put its name under Assumption, and add lines.",
)
