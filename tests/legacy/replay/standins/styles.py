"""The stand-ins. Each has the macros ResetProj, ProjectOneYear and ProjectToYear, unless its buttons say otherwise.

LibreOffice is not Excel, so they keep clear of what it does differently:

- Calculate on a sheet or a range calculates the whole workbook, so `piecemeal` asks for each part in the order needed.
- Its macros have no Value2, and cannot find a name that a sheet defines for itself.
- A call of a Sub that is followed by a colon is taken for a label, even in the middle of a line.
- A For loop whose limit is a plain variable follows changes to it.
- Copy with a larger Destination pastes once, where Excel repeats.
- Its macros read -x ^ 2 as (-x) ^ 2.
- Goto "R5C2" goes to the first sheet rather than the active one.
- End(xlToLeft) from far beyond the last used column overshoots to column A.
"""

import re

from tests.legacy.replay.standins.book import MACROS, Book
from tests.legacy.replay.standins.model import SEXES, controls, group, lite, results

BUTTONS = {
    "Reset Projection to Zero": "ResetProj",
    "Project One Year": "ProjectOneYear",
    "To specific year": "ProjectToYear",
}
GROUPS = {"Asian": 0.03, "Black": 1.0, "Coloured": 0.11, "White": 0.14}
IDIOMS = re.findall(r"^Sub (\w+)", (MACROS / "idioms.bas").read_text(encoding="ascii"), re.MULTILINE)


def loops():
    """Declared variables, With and names. It copies a cell at a time, which only manual calculation makes right."""
    more = {"5": "Project5", "10": "Project10", "Store Population": "StorePop"}
    book = lite(Book(("loops",), BUTTONS | more | {"Reset Projection from Store": "ResetFromStore"}))
    for sex in SEXES:
        tops = {"Before": 5, "After": 22, "Start": 39, "Store": 56}
        book.names |= {f"{sex}{table}": f"{sex}!$B${top}:$F${top + 11}" for table, top in tops.items()}
    return book


def arrays():
    """Arrays in VBA and array formulas in cells, with automatic calculation."""
    book = lite(Book(("arrays",), BUTTONS, automatic=True))
    book.fill("Assumptions", {"H5:K8": 0, "I5": "=1-C11", "J6": "=1-D11", "K7": "=1-E11", "K8": "=1-F11"})
    for sex, (partners, column) in SEXES.items():
        blocks = {
            "L5:O16": "{=MMULT(C5:F16,Assumptions!H5:K8)}",
            "D23:F33": "{=M5:O15*(1-I5:I15)}",
            "H5:H16": f"{{=1-EXP(-Assumptions!{column}6*H3*{partners}!G17*IF(A5:A16<20,A5:A16-13,7)/6)}}",
            "J5:J16": "{=MMULT(C5:F16,TRANSPOSE(Assumptions!C11:F11))*(1-I5:I16)}",
            "L19:W19": "{=TRANSPOSE(J5:J16)}",
        }
        book.fill(sex, blocks)
    rows = {
        "Infected women over 19": "{=SUM(IF(Female!A5:A16>19,Female!C5:F16,0))}",
        "Worst age": "{=INDEX(Male!A5:A16,MATCH(MAX(Male!B5:B16*Male!H5:H16),Male!B5:B16*Male!H5:H16,0))}",
        "Ages with deaths": "=SUMPRODUCT(--(Male!L19:W19>2))",
    }
    for row, (label, formula) in enumerate(rows.items(), 10):
        book.fill("Results", {f"A{row}": label, f"B{row}": formula})
    book.fill("Results", {"A13": "NB: Any additions must be inserted above this line!"})
    return book


def functions():
    """Functions written in VBA fill blocks of cells. Calculation is automatic, and the macro relies on it."""
    book = lite(Book(("functions", "automatic"), BUTTONS, automatic=True))
    for sex, (partners, column) in SEXES.items():
        blocks = {
            "G17": "=Infected(B17:F17)",
            "H5:H16": f"=Infection(Assumptions!${column}$6*$H$3,{partners}!$G$17,Activity(A5))",
            "I5:I16": f'=Makeham(A5,Assumptions!${column}$7,"{sex}")*Improvement(CurrYear-StartYear)',
            "J5:J16": "=Weighted(C5:F5,Assumptions!$C$11:$F$11)*(1-I5)",
        }
        book.fill(sex, blocks)
    return book


def lookups():
    """Blocks of formulas whose sources change with the year, or with a word."""
    book = lite(Book(("cursor",), BUTTONS))
    book.fill(
        "Assumptions", {"B18:C19": ["Mortality", "Table", "Activity", "peaked"], "H4:K4": [1985, 1988, 1991, 1994]}
    )
    book.fill("Assumptions", {"G5:G16": "=ROW()+9", "H5:K16": "=0.002*1.07^($G5-14)*(1-(H$4-1985)/50)"})
    book.fill("Assumptions", {"G19:H22": [1985, 0, 1987, 0.2, 1990, 0.7, 1993, 1]})
    book.names |= {"PhaseIn": "Assumptions!$G$19:$H$22", "Elapsed": "Results!$B$3-Assumptions!$C$38"}
    for sex, (partners, column) in SEXES.items():
        shape = 'CHOOSE(MATCH(Assumptions!$C$19,{"Flat","Rising","Peaked"},0),1,(A5-13)/6,2-ABS(A5-20)/4)'
        blocks = {
            "A1:B1": ["Partners", partners],
            "H3": '=1-IF(UPPER(LEFT(Assumptions!C14,1))="Y",VLOOKUP(CurrYear,PhaseIn,2)*Assumptions!C16,0)',
            "K5:K16": '=SUM(INDIRECT($B$1&"!C"&ROW()&":F"&ROW()))'
            '/MAX(1,SUM(INDIRECT("\'"&$B$1&"\'!B"&ROW()&":F"&ROW())))',
            "H5:H16": f"=1-EXP(-Assumptions!${column}$6*$H$3*AVERAGE(OFFSET(K5,0,0,MIN(3,26-A5),1))*{shape})",
            "I5:I16": '=IF(Assumptions!$C$18="table",'
            "VLOOKUP(A5,Assumptions!$G$5:$K$16,1+MATCH(CurrYear,Assumptions!$H$4:$K$4),FALSE),"
            "OFFSET(Assumptions!$H$4,A5-13,MIN(3,INT(Elapsed/2))))",
            "D23:E33": "=OFFSET($B$4,ROW()-22,D$4)*(1-$I5)*(1-INDEX(Assumptions!$C$11:$F$11,D$4))",
            "L5:L16": '=IF(H5>0.01,"high",IF(A5<16,"young",A5))',
            "M5:M16": "=HLOOKUP(CurrYear,Assumptions!$H$4:$K$16,A5-12,FALSE)",
            "N5:N16": '=IF(ISNA(M5),SUMIF($A$5:$A$16,"<="&A5,$J$5:$J$16),COUNTIF($L$5:$L$16,"high"))',
        }
        book.fill(sex, blocks)
    return book


def piecemeal():
    """Sheets go by their code names, and only a sheet or a range is ever calculated."""
    return lite(Book(("piecemeal",), BUTTONS))


def pasted():
    """The macros write, paste and fill formulas, and leave some of them behind."""
    book = lite(Book(("pasted",), BUTTONS, automatic=True))
    book.fill("Results", {"A12:A16": ["Growth", "Deaths so far", "Share of the start", "Label", "Men infected"]})
    book.fill("Working", {"A1": "Workings", "D2": "=D5/(1+$C5)+Male!D$4"})
    return book


def groups():
    """Four population groups with their own sheets, and names that each sheet defines for itself."""
    more = {"Show All Population Groups": "ShowAll", "Hide All Population Groups": "HideAll"}
    book = Book(("groups",), BUTTONS | more)
    controls(book, "Assumptions - All")
    book.names["CurrYear"] = "Results!$B$3"
    labels = dict(enumerate(["Total population", "Total HIV+", "AIDS deaths", "New infections"], 4))
    totals = {label: "=" + "+".join(f"'Results - {name}'!B{row}" for name in GROUPS) for row, label in labels.items()}
    results(book, "Results", totals | {"Prevalence": "=IF(B4=0,0,B5/B4)"})
    book.names["Latest_All"] = "Results!$B$3:$B$8"
    for name, size in GROUPS.items():
        group(book, f" - {name}", size, year="=CurrYear")
        book.names[f"Latest_{name}"] = f"'Results - {name}'!$B$3:$B$9"
        for sex in SEXES:
            sheet = f"'{sex} - {name}'"
            book.names |= {f"{sheet}!Totals": f"{sheet}!$B$17:$F$17", f"After_{sex}_{name}": f"{sheet}!$B$22:$F$33"}
            book.fill(f"{sex} - {name}", {"G17": "=IF(SUM(Totals)>0,1-INDEX(Totals,1)/SUM(Totals),0)"})
    return book


def unhelpful():
    """Neither captions nor macros' names say what they do, and two of the buttons are no part of a projection."""
    return lite(Book(("unhelpful",), {f"Button {k}": f"Macro{k}" for k in (1, 2, 3, 4, 5)}))


def idioms():
    """No model: a few lines of VBA at a time, each with a sheet to itself."""
    book = Book(("idioms",), {}, automatic=True)
    for name in IDIOMS:
        book.fill(name, {"A1:C4": list(range(1, 13)), "D1:D4": "=SUM(A1:C1)", "A6:C6": ["PRO", "STD", "RSK"]})
    return book


STYLES = {style.__name__: style for style in (loops, arrays, functions, lookups, piecemeal, pasted, groups, unhelpful)}
