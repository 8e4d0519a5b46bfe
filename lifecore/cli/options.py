"""Options that several commands share."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError

from lifecore.families.registry import CLASS_NAMES


def named_value(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not of the form NAME=NUMBER") from None


def numbers(text: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not numbers separated by commas") from None


def add_family(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--family",
        default="weibull",
        metavar="NAME",
        help=f"default: weibull; one of {', '.join(CLASS_NAMES)}",
    )
