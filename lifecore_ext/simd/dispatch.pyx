"""Chooses the instruction set once, at import. LIFECORE_SIMD overrides the choice."""

import os


cdef extern from "simd/cpu.h" nogil:
    int lc_best_level()
    int lc_level_for(unsigned features, unsigned extended, unsigned saved)
    const lc_kernels* lc_table(int level)


NAMES = ("baseline", "avx2", "avx512")
AVAILABLE = NAMES[:lc_best_level() + 1]
ACTIVE = os.environ.get("LIFECORE_SIMD", "").strip().lower() or AVAILABLE[lc_best_level()]
if ACTIVE not in AVAILABLE:
    raise ImportError(
        f"LIFECORE_SIMD is {ACTIVE!r}, which this processor cannot run. "
        f"Unset it, or choose from: {', '.join(AVAILABLE)}."
    )

cdef const lc_kernels* table = lc_table(AVAILABLE.index(ACTIVE))


cdef const lc_kernels* kernels() noexcept nogil:
    return table


def best_for(unsigned features, unsigned extended, unsigned saved):
    """The choice for any processor, from the bits that cpu.h describes."""
    return NAMES[lc_level_for(features, extended, saved)]


def exp(double[::1] x):
    """Replace x by exp(x)."""
    if x.shape[0]:
        with nogil:
            table.exp(&x[0], &x[0], x.shape[0])


def log(double[::1] x):
    """Replace x by ln(x)."""
    if x.shape[0]:
        with nogil:
            table.log_ratio(&x[0], 1.0, &x[0], x.shape[0])


def scaled_power(double[::1] x, double exponent, double factor):
    """Replace x by factor * x ** exponent."""
    if x.shape[0]:
        with nogil:
            table.scaled_power(&x[0], exponent, factor, x.shape[0])


EXTREME, LOGISTIC, NORMAL, GAMMA = LC_EXTREME, LC_LOGISTIC, LC_NORMAL, LC_GAMMA
WIDTH = LC_WIDTH


def standard_times(double[::1] hazard, int law, double location, double spread, bint in_logs):
    """Replace each cumulative hazard by location + spread * z, or by the exp of that.

    Returns False, and changes nothing, unless they all lie from 1e-300 to 1e300.
    """
    cdef double[2] ends = [1.0, 1.0]
    cdef Py_ssize_t size = hazard.shape[0]
    with nogil:
        if size:
            table.extremes(&hazard[0], size, ends)
        if size and 1e-300 <= ends[0] and ends[1] <= 1e300:
            table.standard_times(law, &hazard[0], location, spread, in_logs, size)
    return 1e-300 <= ends[0] and ends[1] <= 1e300


def standard_sums(int law, const double[::1] y not None, const double[::1] weight not None,
                  double p, double q):
    """The sum of weight * ln S(p + q y), then its derivatives in p, q, pp, pq and qq."""
    cdef double[LC_SUMS] sums
    if not (y.shape[0] == weight.shape[0] > 0 == y.shape[0] % LC_WIDTH):
        raise ValueError("the arrays must have one length, a multiple of WIDTH")
    if not LC_EXTREME <= law <= LC_NORMAL:
        raise ValueError("no such law")
    with nogil:
        table.standard_sums(law, &y[0], &weight[0], y.shape[0], p, q, sums)
    return sums
