"""Say how long a progressive test will last."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from lifecore.cli.output import Output
from lifecore.families.weibull import Weibull
from lifecore.planning.plan import Plan
from lifecore.planning.removals import BinomialRemovals
from lifecore.results import Summary

EXAMPLES = ["-n 20 -m 10 --shape 1.7 --scale 100 --binomial 0.2"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-n", "--units", type=int, required=True)
    parser.add_argument("-m", "--failures", type=int, required=True)
    parser.add_argument("--shape", type=float, required=True)
    parser.add_argument("--scale", type=float, required=True)
    parser.add_argument("--binomial", type=float, metavar="P")


def run(options: Namespace) -> Output:
    removals = None if options.binomial is None else BinomialRemovals(options.binomial)
    plan, law = (
        Plan(options.units, options.failures, removals),
        Weibull(options.shape, options.scale),
    )
    content = {
        "expected_duration": plan.expected_duration(law),
        "duration_ratio": plan.duration_ratio(law),
    }
    return Output([Summary(f"{plan} under {law}", (), list(content.items()))], content)
