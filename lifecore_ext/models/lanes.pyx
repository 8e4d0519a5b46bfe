"""Fits many samples side by side, one in each vector lane. See simd/fit_lanes.h.

Each function fills a column of `table` for each sample: (mu, sigma), or the gamma's (shape,
scale); their errors; the log-likelihood; and their correlation. The first is NaN for a sample that
is in any way unusual, which the general route must then fit or refuse.
"""

from libc.math cimport INFINITY, NAN
from libc.stdint cimport int64_t

from lifecore_ext.simd.dispatch cimport (
    LC_EXTREME,
    LC_GAMMA,
    LC_LANES,
    LC_OUTPUTS,
    kernels,
    lc_lanes,
)

import numpy as np

# Above this many rows, the lanes would fall out of the cache.
MAX_ROWS = 2048


cdef class Lanes:
    cdef lc_lanes lanes
    cdef double[:, ::1] memory
    cdef Py_ssize_t room
    cdef bint[LC_LANES] usual

    def __cinit__(self, int law, bint log_time, Py_ssize_t rows):
        if not (LC_EXTREME <= law <= LC_GAMMA and 0 < rows <= MAX_ROWS):
            raise ValueError("no such law, or too many rows")
        # The odd 72 keeps the arrays from lying a multiple of 4 kB apart, which slows the cache.
        self.memory, self.room = np.empty((6, rows * LC_LANES + 72)), rows
        self.lanes = lc_lanes(
            &self.memory[0, 0], &self.memory[1, 0], &self.memory[2, 0], &self.memory[3, 0],
            &self.memory[4, 0], &self.memory[5, 0], rows, law, log_time, False,
        )

    cdef void solve(self, double[:, :] table, Py_ssize_t first) noexcept nogil:
        cdef double found[LC_OUTPUTS][LC_LANES]
        cdef Py_ssize_t j, lane
        kernels().fit_lanes(&self.lanes, found)
        for lane in range(min(<Py_ssize_t>LC_LANES, table.shape[1] - first)):
            for j in range(LC_OUTPUTS):
                table[j, first + lane] = found[j][lane]
            if not self.usual[lane]:
                table[0, first + lane] = NAN

    def fit_progressive(self, const double[:, :] times not None,
                        const int64_t[:, :] removed not None, double[:, :] table not None):
        cdef Py_ssize_t size = times.shape[0], m = times.shape[1], first = 0, sample, lane, i
        if not (removed.shape[0] == size == table.shape[1] and table.shape[0] == LC_OUTPUTS
                and 0 < m == removed.shape[1] <= self.room):
            raise ValueError("array shapes do not match")
        cdef double* time = self.lanes.time
        cdef double* running = self.lanes.running
        # The kernel changes only the times, so what the samples share is laid out once.
        cdef bint shared = removed.strides[0] == 0
        self.lanes.rows, self.lanes.inspected = m, False
        with nogil:
            for i in range(m * LC_LANES):
                self.lanes.failed[i] = 1.0
            while first < size:
                for lane in range(LC_LANES):
                    sample = min(first + lane, size - 1)
                    for i in range(m):
                        time[i * LC_LANES + lane] = times[sample, i]
                    for i in range(0 if shared and first > 0 else m):
                        running[i * LC_LANES + lane] = removed[sample, i]
                    self.usual[lane] = True
                self.solve(table, first)
                first += LC_LANES

    cdef bint load(self, const double* lower, const double* upper, const double* weight,
                   Py_ssize_t count, Py_ssize_t lane) noexcept nogil:
        """Whether the sample suits the lanes. Its rows come last, so that the withdrawals of
        every sample tend to share one row."""
        cdef lc_lanes lanes = self.lanes
        cdef Py_ssize_t i, at = lane
        cdef double last_seen = 0, first_failed = INFINITY, start, end, units
        cdef double filler = lower[0] if lower[0] > 0 else upper[0]
        cdef bint usual = count <= lanes.rows, failed
        if not usual:
            count = 0
        for _ in range(lanes.rows - count):
            lanes.time[at], lanes.failed[at], lanes.running[at] = filler, 0, 0
            if lanes.inspected:
                lanes.end[at], lanes.unseen[at] = filler, 0
            at += LC_LANES
        for i in range(count):
            start, end, units = lower[i], upper[i], weight[i]
            failed = end < INFINITY
            lanes.time[at] = end if start == 0 else start
            lanes.failed[at], lanes.running[at] = units if failed else 0, 0 if failed else units
            if failed and (start < end) != lanes.inspected:
                usual = False
            if lanes.inspected:
                lanes.end[at], lanes.unseen[at] = end if failed else start, start == 0
                if units > 0:
                    last_seen, first_failed = max(last_seen, start), min(first_failed, end)
            at += LC_LANES
        # Unless some unit outlived the first failure, inspections have no estimate.
        return usual and (last_seen > first_failed or not lanes.inspected)

    def fit_stacked(self, const double[::1] lower not None, const double[::1] upper not None,
                    const double[::1] weight not None, const int64_t[::1] offsets not None,
                    double[:, :] table not None):
        """Test i has rows offsets[i] to offsets[i + 1]."""
        cdef Py_ssize_t size = table.shape[1], first = 0, sample, lane, i, rows, start
        if not (0 < lower.shape[0] == upper.shape[0] == weight.shape[0]
                and offsets.shape[0] == size + 1 and table.shape[0] == LC_OUTPUTS):
            raise ValueError("array shapes do not match")
        for i in range(size):
            if not 0 <= offsets[i] < offsets[i + 1] <= lower.shape[0]:
                raise ValueError("offsets must rise, within the rows")
        # The samples of one batch were all inspected, or none was. The first failure shows which.
        i = 0
        while i < lower.shape[0] - 1 and upper[i] == INFINITY:
            i += 1
        self.lanes.inspected = lower[i] < upper[i]
        if self.lanes.inspected and self.lanes.law == LC_GAMMA:
            table[0, :] = NAN
            return
        with nogil:
            while first < size:
                rows = 1
                for sample in range(first, min(first + LC_LANES, size)):
                    if offsets[sample + 1] - offsets[sample] <= self.room:
                        rows = max(rows, offsets[sample + 1] - offsets[sample])
                self.lanes.rows = rows
                for lane in range(LC_LANES):
                    sample = min(first + lane, size - 1)
                    start = offsets[sample]
                    self.usual[lane] = self.load(
                        &lower[start], &upper[start], &weight[start], offsets[sample + 1] - start,
                        lane,
                    )
                self.solve(table, first)
                first += LC_LANES
