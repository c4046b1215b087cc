"""The sheet that says whose work this is, and the key to the colours."""

from collections.abc import Mapping

from assa_xl.workbook.making.page import Entry, Page, Role

NOTICE_SHEET = "CopyrightMacro"

_NOTICE = {
    "An independent implementation": (
        "This workbook was made by assa-xl, an independent implementation of the ASSA AIDS and Demographic model, "
        "written from the model's published descriptions. Its results are not those of the Actuarial Society of "
        "South Africa (ASSA), which has neither reviewed nor endorsed it. Do not quote them as the Society's."
    ),
    "A caution from ASSA": (
        "In 2012 ASSA advised against quoting the ASSA2008 model's estimates of AIDS mortality and of "
        "mother-to-child transmission for years beyond 2008."
    ),
    "The model": (
        "Johnson LF and Dorrington RE (2006), Modelling the demographic impact of HIV/AIDS in South Africa and the "
        "likely impact of interventions, Demographic Research. The note on each assumption gives its source."
    ),
    "Licence": "assa-xl is free software under the MIT licence. It comes with no warranty.",
}


def notice(own: Mapping[str, str] | None = None) -> Page:
    paragraphs = {**own, "Licence": _NOTICE["Licence"]} if own else _NOTICE
    page = Page(NOTICE_SHEET, widths={(1, 1): 110})
    page.put(1, 1, Entry(Role.TITLE, "Copyright notice"))
    for k, (heading, text) in enumerate(paragraphs.items(), 1):
        page.put(3 * k, 1, Entry(Role.HEADING, heading))
        page.put(3 * k + 1, 1, Entry(Role.PARAGRAPH, text))
    return page


def colour_key(page: Page) -> None:
    page.put(2, 2, Entry(Role.REMARK, "Marked cells have a note. Colours:"))
    key = {Role.ASSUMPTION: "Assumption", Role.OBSERVATION: "Observation", Role.CALCULATED: "Calculated"}
    for column, (role, text) in enumerate(key.items(), 3):
        page.put(2, column, Entry(role, text))
