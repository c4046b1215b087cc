"""What verify prints when it compares with our model."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from assa_xl.analysis.observed.agreement import Pair, agreement, breakdown
from assa_xl.cli.terminal import formatted, print_table, printable, report_notices, say
from assa_xl.jobs import verify as job
from assa_xl.legacy.finding.conversion import UnresolvedError
from assa_xl.legacy.verifying.against import Against
from assa_xl.legacy.verifying.figures import Figure, Line
from assa_xl.legacy.verifying.published import published_figures
from assa_xl.legacy.verifying.verdict import Verdict

_DETAILED, _LARGEST, _MOST_ROWS = 3, 10, 40  # how many indicators are broken down, and figures and rows listed
_QUESTION = (
    "This asks how close our own model, a reconstruction, comes to the workbook's results. "
    "To ask whether its own formulas and macros give them again, add --replay."
)


def published() -> bool:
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
    return not outside


def with_our_model(options: Namespace) -> bool:
    given: dict[str, Any] = {name: getattr(options, name) for name in ("map", "tolerance", "absolute", "absolute_rate")}
    try:
        if options.against:
            return _against(job.verify_against(options.book, options.against, overall=options.overall, **given))
        result = job.verify(options.book, accept=options.accept, output=options.output, save=options.save, **given)
    except job.NothingComparedError as error:
        _print_heading(options.book, error.found)
        raise
    except UnresolvedError as error:
        raise error.told(say) from None
    _print_heading(options.book, result)
    _print_worst(result.verdict)
    print("", *map(printable, result.verdict.findings()), sep="\n", flush=True)
    if result.saved:
        say(f"The comparison is in {result.saved}.")
    return result.passed


def _print_heading(book: object, result: job.Compared) -> None:
    report_notices(result.notes)
    print(printable(f"{book}: {result.title}."), *[_QUESTION] * result.is_original, sep="\n")
    comparison = result.verdict.comparison
    skipped = [reading for reading in comparison.readings if not reading.compared]
    if comparison.readings:
        print(
            f"{len(comparison.readings) - len(skipped):,} of {len(comparison.readings):,} rows of Results are compared."
        )
    if skipped:
        print()
        rows = [[str(reading.cell), reading.label] for reading in skipped[:_MOST_ROWS]]
        more = [[f"and {len(skipped) - _MOST_ROWS:,} more", ""]] * (len(skipped) > _MOST_ROWS)
        print_table([["Not recognised", "Label"], *rows, *more], left=2)


def _print_worst(verdict: Verdict) -> None:
    """The largest of each line, so that one row does not fill the list."""
    worst: dict[Line, Figure] = {}
    for figure in verdict.largest:
        worst.setdefault(figure.line, figure)
    rows = [
        [str(each.cell), each.what, str(each.year), _figure(each.theirs), _figure(each.ours), f"{each.relative:+.2%}"]
        for each in list(worst.values())[:_LARGEST]
    ]
    if rows:
        print()
        print_table([["Largest differences", "Figure", "Year", "Stored", "Ours", "Difference"], *rows], left=2)


def _against(result: Against) -> bool:
    indicators, errors, outside = result.indicators, result.errors, result.outside
    report_notices(result.notes)
    _print_agreement("Indicator", indicators)
    print("Error is the sum of absolute differences over the sum of their values. Bias is the same with signs.")
    for name in sorted(errors, key=errors.__getitem__, reverse=True)[:_DETAILED]:
        for title, parts in breakdown(indicators[name]) if errors[name] or len(errors) <= _DETAILED else ():
            print()
            _print_agreement(f"{name} by {title.lower()}", parts)
    _print_largest(outside, indicators)
    print(
        f"\n{len(outside):,} of {len(result.pairs):,} figures differ by more than {result.allowed.relative * 100:g}%."
    )
    if result.overall is not None:
        print(f"The error is above {result.overall * 100:g}% for {', '.join(result.failed) or 'no indicator'}.")
    return result.passed


def _print_agreement(title: str, parts: dict[str, list[Pair]]) -> None:
    found = {name: agreement(own) for name, own in parts.items()}
    rows = [[name, f"{each.figures:,}", f"{each.error:.2%}", f"{each.bias:+.2%}"] for name, each in found.items()]
    print_table([[title, "Figures", "Error", "Bias"], *rows])


def _print_largest(outside: Sequence[Pair], indicators: dict[str, list[Pair]]) -> None:
    """Against the indicator's mean size, so that figures near zero do not fill the list."""
    sizes = {name: sum(abs(pair.theirs.value) for pair in own) / len(own) or 1.0 for name, own in indicators.items()}
    ranked = sorted(outside, key=lambda pair: abs(pair.difference) / sizes[pair.theirs.indicator], reverse=True)
    rows = [
        [f"{point.indicator}, {point.group}, {point.sex}, {point.ages}", f"{point.year:.0f}"]
        + [_figure(value) for value in (point.value, ours)]
        for point, ours in ranked[:_LARGEST]
    ]
    if rows:
        print()
        print_table([["Largest differences", "Year", "Theirs", "Ours"], *rows])


def _figure(value: float) -> str:
    return "no number" if value != value else f"{value:,.6g}" if abs(value) < 1e5 else f"{value:,.0f}"
