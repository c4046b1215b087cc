"""Draw the posterior sample that is shipped for a model's new workbook, into templates/posterior.

    python scripts/sample_posterior.py MODEL

Run it after any change to the model's defaults, observations, Fit sheet or equations. If it is stopped, it resumes,
except with --surrogate. A sample with poor diagnostics is not written.
"""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from assa_xl.analysis.posterior import Posterior
from assa_xl.analysis.sampling.drawing import Run
from assa_xl.analysis.sampling.stored_sample import shipped_path
from assa_xl.cli.progress import Terminal
from assa_xl.inputs.defaults import default_inputs
from assa_xl.jobs.uncertainty import draw, workers_of
from scripts.surrogate_sampling import draw_by_surrogate


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model")
    parser.add_argument("--variant", default="lite")
    parser.add_argument("--draws", type=int, default=2000)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--scheduler")
    parser.add_argument("--surrogate", action="store_true", help="for partnerships, whose sampler would take hours")
    options = parser.parse_args()
    inputs = default_inputs(options.model, options.variant)
    sampler = Run(Posterior.of(inputs, []), options.draws, seed=0)
    if options.surrogate:
        sample = draw_by_surrogate(sampler.density.posterior, options.draws, seed=0)
    else:
        with workers_of(options.workers, options.scheduler, Terminal()) as workers:
            sample = draw(sampler, workers, Terminal())
    diagnostics = sample.diagnostics.of_draws(options.draws)
    print(diagnostics.summary)
    if diagnostics.warning:
        print(f"Nothing was written: {diagnostics.warning}.", file=sys.stderr)
        return 1
    path = shipped_path(inputs.design)
    path.parent.mkdir(exist_ok=True)
    path.write_text(sample.text(), encoding="utf-8", newline="\n")
    sampler.checkpoint.remove()
    print(f"Wrote {path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
