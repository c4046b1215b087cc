"""The commands and their options. `action` names the function that carries one out."""

from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"assa-xl {version('assa-xl')}")
        parser.exit()


class _Press(Action):
    """Buttons are pressed in the order of the command line, before --to or after it."""

    def __call__(self, parser: ArgumentParser, options: Namespace, button: Any, flag: str | None = None) -> None:
        when = "press" if options.to is None else "then"
        setattr(options, when, [*getattr(options, when), button])
        options.set_midway = options.set_late


class _Set(Action):
    """One that stands between two buttons looks as if it would act between them."""

    def __call__(self, parser: ArgumentParser, options: Namespace, setting: Any, flag: str | None = None) -> None:
        options.set = [*options.set, setting]
        options.set_late = bool(options.press) or options.to is not None


def _count(text: str) -> int:
    if not text.isascii() or not text.isdigit():
        raise ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def _positive(text: str) -> int:
    if not text.isascii() or not text.isdigit() or not int(text):
        raise ArgumentTypeError(f"{text!r} is not a whole number, 1 or more")
    return int(text)


def _share(text: str) -> float:
    try:
        share = float(text.removesuffix("%").replace(",", ".")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share < 1:
        raise ArgumentTypeError(f"{text!r} is not a share below 100%, such as 0.5% or 0.005")
    return share


def _size(text: str) -> float:
    try:
        size = float(text)
    except ValueError:
        size = -1
    if not 0 <= size < float("inf"):
        raise ArgumentTypeError(f"{text!r} is not a number, 0 or more")
    return size


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise ArgumentTypeError(f"{text!r} is not NAME=VALUE, such as Assumptions!C27=500")
    return key.strip(), value


def _command(commands: Any, name: str, action: str, summary: str) -> ArgumentParser:
    command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    command.allow_abbrev = False
    command.set_defaults(action=action)
    return command


def _book(command: ArgumentParser, text: str = "an assa-xl workbook") -> None:
    command.add_argument("book", type=Path, metavar="BOOK", help=text)


def _saving(command: ArgumentParser, optional: bool = True) -> None:
    group = command.add_mutually_exclusive_group()
    group.add_argument("-o", "--output", type=Path, metavar="OUT", help="save here, and leave BOOK as it is")
    if optional:
        group.add_argument("--no-save", action="store_true", help="save no workbook")
    command.set_defaults(no_save=False)


def _csv(command: ArgumentParser) -> None:
    command.add_argument("--csv", metavar="FILE", help="export the results; - is standard output")


def _to(command: Any) -> None:
    command.add_argument("--to", type=_count, metavar="YEAR", help="the last year (default: To specific year)")


def _new(commands: Any) -> None:
    new = _command(commands, "new", "books:new", "make a workbook")
    _book(new, "the file to make: .xlsx, or .xlsm with buttons")
    new.add_argument(
        "--model", default="assa2008", help="assa2008 (default), sa2025, assa2002, assa600, backcalc or partnerships"
    )
    new.add_argument("--variant", default="lite", help="lite (default), full or urban-rural")
    new.add_argument("--province", metavar="CODE", help="EC, FS, GT (GP), KZ (KZN), LM (LP), MP, NC, NW or WC")
    new.add_argument("--example", metavar="NAME", help="a shipped data set, such as botswana")
    new.add_argument("--demography", type=Path, metavar="DIR", help="a folder of your own four demographic tables")


def _demography(commands: Any) -> None:
    summary = "write out a workbook's four demographic tables, to edit for new --demography"
    command = _command(commands, "demography", "books:demography", summary)
    _book(command)
    command.add_argument("folder", type=Path, metavar="DIR", help="where they go; no file is replaced")


def _run(commands: Any) -> None:
    run = _command(commands, "run", "books:run", "project a workbook and write the results into it")
    _book(run)
    length = run.add_mutually_exclusive_group()
    _to(length)
    length.add_argument("--years", type=_count, metavar="N", help="project this many years")
    origins = ("start", "current", "store")
    run.add_argument("--from", dest="origin", choices=origins, default="start", help="where to begin (default: start)")
    run.add_argument("--store", action="store_true", help="store the population at the end")
    run.add_argument("--scenario", metavar="NAME|FILE", help="apply a built-in scenario or a TOML file")
    text = "change an assumption, by name or address; may be repeated"
    run.add_argument("--set", type=_setting, action="append", default=[], metavar="NAME=VALUE", help=text)
    _saving(run)
    _csv(run)
    run.add_argument("--by-age", action="store_true", help="export single ages too")


def _calibrate(commands: Any) -> None:
    calibrate = _command(commands, "calibrate", "calibrate:run", "fit the Fit sheet's parameters to its observations")
    _book(calibrate)
    _saving(calibrate, optional=False)
    calibrate.add_argument("--against", type=Path, metavar="CSV", help="further targets, in the format of the export")


def _compare(commands: Any) -> None:
    compare = _command(commands, "compare", "compare:run", "project scenarios and set them side by side")
    _book(compare)
    text = "built in, in the sheet Scenario Table, a TOML file, or workbook (default: all in that sheet)"
    compare.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=text)
    text = "the last year (default: To specific year, or if it is later ten years after the last change begins)"
    compare.add_argument("--to", type=_count, metavar="YEAR", help=text)
    text = "add 95 per cent intervals, from the same N sets of parameters in every scenario"
    compare.add_argument("--draws", type=_positive, metavar="N", help=text)
    _saving(compare, optional=False)
    _csv(compare)


def _uncertainty(commands: Any) -> None:
    command = _command(commands, "uncertainty", "uncertainty:run", "give medians and 95 per cent intervals")
    _book(command)
    text = "how many sets of parameters to project (default: 1000, or 20000 candidates for backcalc)"
    command.add_argument("--draws", type=_positive, metavar="N", help=text)
    command.add_argument("--seed", type=_count, default=0, metavar="S", help="of the random numbers (default: 0)")
    command.add_argument("--resample", action="store_true", help="draw a new sample even if a stored one matches")
    command.add_argument("--workers", type=_positive, metavar="N", help="how many processes (default: one a core)")
    command.add_argument("--scheduler", metavar="ADDRESS", help="use the Dask cluster with this scheduler instead")
    _to(command)
    _saving(command)
    _csv(command)


def _mortality(commands: Any) -> None:
    command = _command(commands, "mortality", "mortality:run", "give mortality tables and cohort life expectancies")
    _book(command)
    text = "the first year, at 1 July of which the select lives are HIV-negative (default: the sheet's, or this year)"
    command.add_argument("--select-year", type=_count, metavar="YEAR", help=text)
    command.add_argument("--group", metavar="NAME", help="the population group to show on the sheet (default: all)")
    _saving(command)
    _csv(command)


def _provinces(commands: Any) -> None:
    make = _command(commands, "provinces", "books:provinces", "make a workbook of the provinces' assumptions")
    _book(make, "the file to make, such as AssumptionsProv.xlsm")
    paste = _command(commands, "paste", "books:paste", "paste a province's assumptions into a workbook")
    paste.add_argument("source", type=Path, metavar="PROVINCES", help="a workbook made by assa-xl provinces")
    text = "a lite or full workbook (default: as on the Initializer sheet)"
    paste.add_argument("book", type=Path, nargs="?", metavar="BOOK", help=text)
    paste.add_argument("--province", metavar="CODE", help="which province (default: as on the Initializer sheet)")
    _saving(paste, optional=False)


def _aggregate(commands: Any) -> None:
    aggregate = _command(commands, "aggregate", "books:aggregate", "add workbooks up into national results")
    aggregate.add_argument("books", type=Path, nargs="+", metavar="BOOK", help="assa-xl workbooks")
    _to(aggregate)
    text = "project each from the start (default), or go on from where it stands"
    aggregate.add_argument("--from", dest="origin", choices=("start", "current"), default="start", help=text)
    aggregate.add_argument("-o", "--output", type=Path, metavar="OUT", help="save the results in this workbook")
    _csv(aggregate)
    aggregate.add_argument("--by-age", action="store_true", help="export single ages too")


def _convert(commands: Any) -> None:
    convert = _command(commands, "convert", "convert:run", "make an assa-xl workbook from an original ASSA one")
    convert.add_argument("legacy", type=Path, metavar="LEGACY", help="an .xls, .xlsx or .xlsm; it is never changed")
    text = "the file to make: .xlsx, or .xlsm with buttons"
    convert.add_argument("-o", "--output", type=Path, required=True, metavar="BOOK", help=text)
    convert.add_argument("--map", type=Path, metavar="FILE", help="where the inputs are that could not be found")


def _macro_options(command: ArgumentParser) -> None:
    text = "the reply to a question that a macro asks; may be repeated"
    command.add_argument("--answer", action="append", metavar="TEXT", help=text)
    text = "how long one button may run (default: 120)"
    command.add_argument("--time-limit", type=_positive, metavar="SECONDS", help=text)


def _replay(commands: Any) -> None:
    replay = _command(commands, "replay", "replay:run", "run an original workbook's own formulas and macros")
    replay.add_argument("original", type=Path, metavar="ORIGINAL", help="an .xls, .xlsx or .xlsm; it is never changed")
    replay.add_argument("--list", action="store_true", help="show its buttons and macros, and what could not be run")
    text = "first change the cells of a name, an address or a range; may be repeated"
    replay.add_argument("--set", type=_setting, action=_Set, default=[], metavar="KEY=VALUE", help=text)
    text = "press a button, by its caption or its macro's name; may be repeated"
    replay.add_argument("--press", action=_Press, default=[], metavar="BUTTON", help=text)
    text = "reset an ASSA workbook, and project it to this year with its own buttons"
    replay.add_argument("--to", type=_count, metavar="YEAR", help=text)
    replay.add_argument("-o", "--output", type=Path, metavar="OUT", help="save the outcome as an .xlsx or .xlsm")
    _csv(replay)
    _macro_options(replay)
    replay.set_defaults(then=[], set_late=False, set_midway=False)


def _verify(commands: Any) -> None:
    verify = _command(commands, "verify", "verify:run", "compare our results with a workbook's, or with other figures")
    text = "an original ASSA workbook, or one of ours; it is never changed"
    verify.add_argument("book", type=Path, nargs="?", metavar="BOOK", help=text)
    text = "run an original's own macros from the reset, instead of our model, and compare every stored value"
    verify.add_argument("--replay", action="store_true", help=text)
    verify.add_argument("--map", type=Path, metavar="FILE", help="where an original's inputs are, as for convert")
    verify.add_argument("--against", type=Path, metavar="CSV", help="use these figures, in the format of the export")
    verify.add_argument("--published", action="store_true", help="compare our shipped models with published figures")
    verify.add_argument("--accept", type=Path, metavar="FILE", help="a TOML file of accepted differences")
    saving = verify.add_mutually_exclusive_group()
    text = "the workbook of differences (default: a new file beside BOOK)"
    saving.add_argument("-o", "--output", type=Path, metavar="OUT", help=text)
    saving.add_argument("--no-save", action="store_true", help="save no workbook of differences")
    text = "how far a figure may differ (default: 0.1%% for an original, 0.0001%% for ours, 1%% with --against)"
    verify.add_argument("--tolerance", type=_share, metavar="SHARE", help=text)
    text = "a number of people may always differ by so many (default: 0.5 for an original)"
    verify.add_argument("--absolute", type=_size, metavar="N", help=text)
    text = "any other figure, with rates as fractions, may always differ by so much (default: 1e-6 for an original)"
    verify.add_argument("--absolute-rate", type=_size, metavar="X", help=text)
    text = "judge each indicator by its sum of absolute differences over its sum of values instead"
    verify.add_argument("--overall", type=_share, metavar="SHARE", help=text)
    _macro_options(verify)


def _setup(commands: Any) -> None:
    setup = _command(commands, "setup", "buttons:setup", "connect the buttons of workbooks to this installation")
    text = "replace the xlwings add-in and its choice of Python, keeping copies"
    setup.add_argument("--replace-xlwings", action="store_true", help=text)


def parsed(arguments: Sequence[str] | None) -> Namespace:
    top = parser()
    options, unknown = top.parse_known_args(arguments)
    if unknown:
        is_year = "to" in options and any(word.partition("=")[0] in ("--year", "--until", "--end") for word in unknown)
        top.error(f"unrecognized arguments: {' '.join(unknown)}" + ". For the last year, use --to YEAR" * is_year)
    return options


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="assa-xl", description="The ASSA AIDS and Demographic model.", allow_abbrev=False)
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _new(commands)
    _demography(commands)
    _run(commands)
    _book(_command(commands, "check", "books:check", "list the problems in a workbook, without changing it"))
    _compare(commands)
    _calibrate(commands)
    _uncertainty(commands)
    _mortality(commands)
    _provinces(commands)
    _aggregate(commands)
    _convert(commands)
    _replay(commands)
    _verify(commands)
    _setup(commands)
    return top
