"""An epidemic in twelve ages and four durations, laid out as the guide lays out the original.

On Male and Female, B is clear and C:F infected. BEFORE is in rows 5-16, AFTER 22-33, START 39-50 and STORE 56-67.
"""

START_YEAR = 1985
AGES = list(range(14, 26))
SEXES = {"Male": ("Female", "C"), "Female": ("Male", "D")}  # the partners, and the column of Assumptions


def controls(book, sheet="Assumptions"):
    book.fill(sheet, {"B38:C40": ["Start year", START_YEAR, "Specific year", 1990, "Stored year", START_YEAR]})
    book.names |= {"StartYear": f"'{sheet}'!$C$38", "SpecYear": f"'{sheet}'!$C$39", "StoreYear": f"'{sheet}'!$C$40"}


def results(book, sheet, rows, year=START_YEAR):
    """Year is row 3, and the rows follow it."""
    lines = {"STATISTIC": "LATEST", "Year": year, **rows, "NB: Any additions must be inserted above this line!": None}
    book.fill(sheet, {f"A2:B{len(lines) + 1}": [cell for line in lines.items() for cell in line]})


def group(book, suffix="", size=1.0, year=START_YEAR):
    inputs = f"'Assumptions{suffix}'!"
    book.fill(
        f"Assumptions{suffix}",
        {
            "B5:D8": [
                *(None, "Male", "Female"),
                *("Transmission", 0.9 + size / 10, 1.3),
                *("Mortality at 14", 0.004, 0.003),
                *("Entrants", 41000 * size, 42500 * size),
            ],
            "B11:F11": ["AIDS mortality", 0.01, 0.04, 0.11, 0.27],
            "B14:C16": ["Condoms", "Yes", "From", 1988, "Effect", 0.35],
            "B27:D27": ["Imported HIV", 300, 250],
        },
    )
    for sex, (partners, column) in SEXES.items():
        own, other = f"{inputs}${column}$", f"'{partners}{suffix}'!"
        book.fill(
            f"{sex}{suffix}",
            {
                "A4:J4": ["BEFORE", "Clear", 0, 1, 2, 3, None, "Infection", "Mortality", "AIDS deaths"],
                "A5:A16": AGES,
                "B5:F16": 0,
                "B17:F17": "=SUM(B5:B16)",
                "G17": "=IF(SUM(B17:F17)>0,SUM(C17:F17)/SUM(B17:F17),0)",
                "H3": f'=IF(AND({inputs}C14="Yes",CurrYear>={inputs}C15),1-{inputs}C16,1)',
                "H5:H16": f"=1-EXP(-{own}6*$H$3*{other}$G$17*(A5-13)/6)",
                "I5:I16": f"={own}7*1.08^(A5-14)*0.99^(CurrYear-StartYear)",
                "J5:J16": f"=SUMPRODUCT(C5:F5,{inputs}$C$11:$F$11)*(1-I5)",
                "A21": "AFTER",
                "B22": f"={own}8*1.02^(CurrYear-StartYear)",
                "C22:F22": 0,
                "B23:B33": "=B5*(1-H5)*(1-I5)",
                "C23:C33": "=B5*H5*(1-I5)",
                "D23:E33": f"=C5*(1-$I5)*(1-{inputs}C$11)",
                "F23:F33": f"=(E5*(1-{inputs}E$11)+F5*(1-{inputs}F$11))*(1-I5)",
                "A38": "START",
                "B39:B50": f"={own}8*0.97^(A5-14)-C39",
                "C39:C50": f"={own}27/12",
                "D39:F50": 0,
                "A55": "STORE",
            },
        )
    male, female = f"'Male{suffix}'!", f"'Female{suffix}'!"
    rows = {
        "Total population": f"=SUM({male}B17:F17,{female}B17:F17)",
        "Total HIV+": f"=SUM({male}C17:F17)+SUM({female}C17:F17)",
        "AIDS deaths": f"=SUM({male}J5:J16,{female}J5:J16)",
        "New infections": f"=SUM({male}C22:C33,{female}C22:C33)",
        "Prevalence": "=IF(B4=0,0,B5/B4)",
        "Stage of the epidemic": '=IF(B8>0.005,"general","early")',
    }
    results(book, f"Results{suffix}", rows, year)


def lite(book):
    """Results is rows 3-9, and the sheets' code names are Sheet1 to Sheet4: Assumptions, Male, Female, Results."""
    controls(book)
    group(book)
    book.names["CurrYear"] = "Results!$B$3"
    return book
