"""verify."""

from argparse import Namespace

from assa_xl.jobs.verify import check_options


def run(options: Namespace) -> int:
    options.save = not options.no_save
    check_options(**vars(options))
    if options.replay:
        from assa_xl.cli.replay import verify

        return verify(options)
    from assa_xl.cli.verify_figures import published, with_our_model

    return int(not (published() if options.published else with_our_model(options)))
