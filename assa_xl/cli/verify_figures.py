"""verify --against."""

from argparse import Namespace
from collections.abc import Sequence

from assa_xl.analysis.observed.agreement import Pair, agreement, breakdown, paired, split
from assa_xl.analysis.observed.targets import read_figures
from assa_xl.cli.terminal import print_table, report_notices
from assa_xl.errors import Problem
from assa_xl.inputs.input_set import InputSet
from assa_xl.legacy.verifying.figures import Tolerances
from assa_xl.outputs.indicators import COUNT
from assa_xl.projection import Projection, plan

_DETAILED, LARGEST = 3, 10  # how many indicators are broken down, and how many figures are listed
_TOLERANCES = Tolerances(relative=0.01, people=0.0, rates=0.0)


def tolerances(options: Namespace, defaults: Tolerances) -> Tolerances:
    given = (options.tolerance, options.absolute, options.absolute_rate)
    return Tolerances(*(default if own is None else own for own, default in zip(given, defaults, strict=True)))


def figure_text(value: float) -> str:
    return "no number" if value != value else f"{value:,.6g}" if abs(value) < 1e5 else f"{value:,.0f}"


def against(options: Namespace, inputs: InputSet, notices: list[Problem]) -> int:
    points = read_figures(options.against, inputs, notices)
    projection = Projection(plan(inputs, int(max(point.year for point in points))))
    pairs = paired(points, projection.series)
    report_notices(notices)
    indicators = split(pairs, lambda point: point.indicator)
    _print_agreement("Indicator", indicators)
    print("Error is the sum of absolute differences over the sum of their values. Bias is the same with signs.")
    errors = {name: agreement(own).error for name, own in indicators.items()}
    for name in sorted(errors, key=errors.__getitem__, reverse=True)[:_DETAILED]:
        for title, parts in breakdown(indicators[name]) if errors[name] or len(errors) <= _DETAILED else ():
            print()
            _print_agreement(f"{name} by {title.lower()}", parts)
    allowed = tolerances(options, _TOLERANCES)
    absolute = {
        name: allowed.people if inputs.design.indicators[name].format == COUNT else allowed.rates for name in indicators
    }
    outside = [
        pair
        for pair in pairs
        if not pair.within(allowed.relative) and not abs(pair.difference) <= absolute[pair.theirs.indicator]
    ]
    _print_largest(outside, indicators)
    print(f"\n{len(outside):,} of {len(pairs):,} figures differ by more than {allowed.relative * 100:g}%.")
    if options.overall is None:
        return int(bool(outside))
    failed = [name for name, error in errors.items() if error > options.overall]
    print(f"The error is above {options.overall * 100:g}% for {', '.join(failed) or 'no indicator'}.")
    return int(bool(failed))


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
        + [figure_text(value) for value in (point.value, ours)]
        for point, ours in ranked[:LARGEST]
    ]
    if rows:
        print()
        print_table([["Largest differences", "Year", "Theirs", "Ours"], *rows])
