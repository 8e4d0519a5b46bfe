"""Writes lifecore_ext/simd/mills.h: a polynomial for the normal law's tail over its density."""

from __future__ import annotations

from pathlib import Path

import mpmath as mp

HEADER = Path(__file__).parents[1] / "lifecore_ext" / "simd" / "mills.h"
CENTRE, TERMS = 5, 24

TEMPLATE = """\
/* Mills's ratio R(x) = S(x) / f(x) of the normal law, for x >= 0. With c the centre,
   (x + c) R(x) is this polynomial in (x - c) / (x + c). scripts/mills.py writes this file. */
#define LC_MILLS_CENTRE {centre}.0
#define LC_MILLS_TERMS {terms}

static const double LC_MILLS[LC_MILLS_TERMS] = {{
{rows}
}};
"""


def scaled_ratio(t: mp.mpf) -> mp.mpf:
    x = CENTRE * (1 + t) / (1 - t)
    return (x + CENTRE) * mp.ncdf(-x) / mp.npdf(x)


def header() -> str:
    """The polynomial meets the function at Chebyshev's nodes."""
    with mp.workdps(50):
        nodes = [mp.cos(mp.pi * (i + 0.5) / TERMS) for i in range(TERMS)]
        powers = mp.matrix([[t**n for n in range(TERMS)] for t in nodes])
        numbers = [repr(float(x)) for x in mp.lu_solve(powers, list(map(scaled_ratio, nodes)))]
    rows = ["    " + ", ".join(numbers[i : i + 3]) + "," for i in range(0, TERMS, 3)]
    return TEMPLATE.format(centre=CENTRE, terms=TERMS, rows="\n".join(rows))


if __name__ == "__main__":
    HEADER.write_text(header(), encoding="utf-8")
