"""Sarhan and Al-Ruzaizaa's sums 4.2, 4.5 and 4.6 for the expected duration, as corrected."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport fabs, pow, tgamma
from libc.stdint cimport int64_t

cdef enum:
    SIZE = 57  # binomial coefficients are exact in a double up to C(56, 28)

MOST_UNITS = SIZE - 1


cdef struct Sums:
    double value
    double magnitude  # the same sum with every term made positive, which bounds the rounding


cdef class NestedSum:
    cdef double choose[SIZE][SIZE]
    cdef Sums integral[SIZE]  # of x f(x) F(x)^(h - 1), for a Weibull of scale 1
    cdef const double[:, :, :] chance
    cdef int m
    cdef int64_t visits

    cdef Sums below(self, int stage, int spare, int h) except * nogil:
        """The sums over r and l for this failure and all later ones."""
        cdef Sums total = Sums(0.0, 0.0), inner
        cdef bint last = stage == self.m - 1
        cdef int removed, taken, next_h
        cdef double weight, factor
        self.visits += 1
        if self.visits % (1 << 20) == 0:
            with gil:
                PyErr_CheckSignals()
        for removed in range(spare if last else 0, spare + 1):
            weight = self.m - stage + spare
            if not last:
                weight *= self.chance[stage, spare, removed]
            if weight == 0:
                continue
            for taken in range(removed + 1):
                next_h = h + taken + 1
                factor = weight * self.choose[removed][taken]
                if last:
                    inner = self.integral[next_h]
                else:
                    inner = self.below(stage + 1, spare - removed, next_h)
                    factor /= next_h
                total.value += (-factor if taken % 2 else factor) * inner.value
                total.magnitude += factor * inner.magnitude
        return total


def expected_duration(int n, int m, double shape, const double[:, :, :] chance):
    """(the sum for scale 1, the sum of its terms' magnitudes).

    chance[i, spare, r] is the probability of removing r of `spare` units at failure i.
    """
    if not 1 <= m <= n < SIZE:
        raise ValueError("need 1 <= m <= n <= MOST_UNITS")
    if chance.shape[0] < m - 1 or min(chance.shape[1], chance.shape[2]) <= n - m:
        raise ValueError("the table of chances is too small")
    cdef NestedSum sums = NestedSum()
    cdef int h, k
    cdef double term
    cdef Sums total
    sums.m, sums.chance = m, chance
    for h in range(n + 1):
        sums.choose[h][0] = 1.0
        for k in range(1, h + 1):
            sums.choose[h][k] = sums.choose[h - 1][k - 1] + sums.choose[h - 1][k]
        for k in range(h):
            term = sums.choose[h - 1][k] * tgamma(1 + 1 / shape) / pow(k + 1, 1 + 1 / shape)
            sums.integral[h].value += -term if k % 2 else term
            sums.integral[h].magnitude += fabs(term)
    with nogil:
        total = sums.below(0, n - m, 0)
    return total.value, total.magnitude
