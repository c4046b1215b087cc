"""verify."""

from argparse import Namespace
from typing import TYPE_CHECKING

from assa_xl.cli.terminal import formatted, print_table, printable, say
from assa_xl.errors import Problem, refuse
from assa_xl.excel.bulk import in_bulk
from assa_xl.legacy.reading.source import Legacy, open_legacy

if TYPE_CHECKING:
    from assa_xl.legacy.finding.conversion import Conversion

_FOR_OUR_MODEL = ("map", "against", "overall", "accept", "output", "absolute_rate")
_QUESTION = (
    "This asks how close our own model, a reconstruction, comes to the workbook's results. "
    "To ask whether its own formulas and macros give them again, add --replay."
)


def run(options: Namespace) -> int:
    if not options.replay:
        _only_without(options, ("answer", "time_limit"), "verify unless --replay is given")
    if options.published:
        _only_without(options, ("book", "replay", *_FOR_OUR_MODEL, "no_save", "tolerance", "absolute"), "--published")
        return _published()
    if options.book is None:
        raise refuse("verify", "give a workbook, or --published")
    if options.replay:
        from assa_xl.cli import replay

        _only_without(options, _FOR_OUR_MODEL, "--replay")
        return replay.verify(options)
    return _with_our_model(options)


@in_bulk()
def _with_our_model(options: Namespace) -> int:
    if options.against:
        _only_without(options, ("accept", "output"), "--against")
    elif options.overall is not None:
        raise refuse("--overall", "this goes with --against")
    source = open_legacy(options.book)
    if source.is_ours:
        _only_without(options, ("map",), "an assa-xl workbook")
        return _own(options)
    return _original(options, source)


def _only_without(options: Namespace, names: tuple[str, ...], what: str) -> None:
    for name in names:
        if getattr(options, name) is not None and getattr(options, name) is not False:
            raise refuse("BOOK" if name == "book" else f"--{name.replace('_', '-')}", f"this does not go with {what}")


def _own(options: Namespace) -> int:
    from assa_xl.cli.verify_figures import against
    from assa_xl.cli.verify_stored import OWN_TOLERANCES, Check
    from assa_xl.legacy.verifying.own import compare_own
    from assa_xl.workbook.files import open_book

    _, book = open_book(options.book)
    if options.against:
        return against(options, book.inputs, book.notices)
    return Check(options, OWN_TOLERANCES).report(compare_own(book), book.design.title)


def _original(options: Namespace, source: Legacy) -> int:
    from assa_xl.cli.verify_figures import against
    from assa_xl.cli.verify_stored import ORIGINAL_TOLERANCES, Check
    from assa_xl.legacy.verifying.original import compare_original

    conversion = _converted(options, source)
    notices = list(conversion.limits)
    if count := len(conversion.checks):
        notices.append(Problem(str(source.path), f"assa-xl convert lists {count:,} things to check in its assumptions"))
    if options.against:
        return against(options, conversion.inputs, notices)
    check = Check(options, ORIGINAL_TOLERANCES)
    comparison = compare_original(source, conversion.inputs, conversion.sheets)
    comparison.notices[:0] = notices
    return check.report(comparison, f"taken as {conversion.layout.title}", _QUESTION)


def _converted(options: Namespace, source: Legacy) -> "Conversion":
    from assa_xl.legacy.finding.conversion import read_legacy

    conversion = read_legacy(source, options.map)
    for problem in conversion.unresolved:
        say(problem)
    if conversion.unresolved:
        advice = "assa-xl convert writes a map file for these inputs. Edit it, and give it here with --map."
        advice += " verify --replay needs none."
        raise refuse("", f"Nothing was compared. {advice}")
    return conversion


def _published() -> int:
    from assa_xl.legacy.verifying.published import published_figures

    every = []
    for heading, figures in published_figures():
        print(printable(heading))
        rows = [
            [each.what, str(each.year)]
            + [formatted(value, each.format) for value in (each.value, each.ours, each.tolerance)]
            + ["yes" if each.fitted else "no", "within" if each.within else "OUTSIDE"]
            for each in figures
        ]
        print_table([["Figure", "Year", "Published", "Ours", "Tolerance", "Fitted to", ""], *rows])
        print()
        every += figures
    outside, fitted = sum(not each.within for each in every), sum(each.fitted for each in every)
    print(f"Outside their tolerance: {outside} of {len(every)} figures.")
    print(f"Our inputs were fitted to {fitted} of the {len(every)}, and agreement with those is not validation.")
    return int(bool(outside))
