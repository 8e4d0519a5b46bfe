# distutils: language = c++
"""Maximum likelihood for every compiled law, under every kind of censoring."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN, exp, fabs, isfinite, isnan, sqrt
from libc.stdint cimport int64_t, uint8_t

from lifecore_ext.newton cimport Ending, Local, Point, Search, climb
from lifecore_ext.status cimport Status

import numpy as np


cdef extern from "laws/model.hpp" namespace "lifecore" nogil:
    enum:
        LOW_LIMIT
        HIGH_LIMIT
        ONE_SHAPE
        FINITE_AT_ZERO
        UNBOUNDED

    enum Support:
        POSITIVE

    enum Kind:
        SHAPE

    const double WIDE
    bint is_logarithm "lifecore::Frame::is_logarithm"(Kind)

    cppclass Coordinate:
        Kind kind
        double low, high
        int limits

    cppclass Scan:
        int coordinate, starts
        double sharp

    cppclass Traits:
        Support support
        int size, flags
        Coordinate* coordinates
        unsigned replaced
        Scan scan

    struct Rows:
        const double* lower
        const double* upper
        const double* weight
        const double* entry
        Py_ssize_t size

    cppclass Frame:
        double log_unit

    cppclass Sample:
        Frame frame
        double failures, exact_failures, last_seen, first_failed
        void read(const Rows&, Support) except +
        void standardise(Support) except +
        size_t terms()

    cppclass Problem:
        Sample sample
        double fixed[3]
        bint natural

    cppclass Model:
        Traits traits
        void start(const Problem&, int, double*) const
        void loglik(const Problem&, const double*, Local*) const
        void parameters(const Problem&, const double*, Local*) const
        void hazards(const Problem&, const double*, double, Local*) const
        void survival_sum(
            const Problem&, const double*, const double*, const double*, Py_ssize_t, Local*
        ) const

    const Model* find_model(const char* name)


cdef enum:
    # With this many terms, one evaluation is long enough to look for Ctrl-C after it.
    INTERRUPTIBLE_TERMS = 2000

# Where a coordinate ended, if not inside its range.
cdef enum:
    UNDETERMINED = 3

ENDED_LOW, ENDED_HIGH, ENDED_UNDETERMINED = LOW_LIMIT, HIGH_LIMIT, UNDETERMINED


cdef struct Candidate:
    Point point
    int ends[3]


cdef class Likelihood:
    """One family's likelihood on one test. `fixed` has NaN for each free parameter."""

    cdef const Model* model
    cdef Traits traits
    cdef Problem problem
    cdef Search search
    cdef Candidate best
    cdef bint any_fixed, ready, overtaken
    cdef object penalty

    def __cinit__(self, str family not None, tuple fixed not None):
        cdef int j
        self.model = find_model(family.encode())
        if self.model == NULL or self.model.traits.size != len(fixed):
            raise ValueError(f"no compiled law {family!r} with {len(fixed)} parameters")
        self.traits = self.model.traits
        self.problem.natural = False
        self.search.objective, self.search.context = objective, <void*>self
        self.search.size = self.traits.size
        for j in range(self.traits.size):
            self.problem.fixed[j] = fixed[j]
            self.search.held[j] = not isnan(self.problem.fixed[j])
            self.any_fixed |= self.search.held[j]
            self.problem.natural |= self.search.held[j] and self.traits.replaced >> j & 1
        for j in range(self.traits.size):
            self.search.low[j] = self.traits.coordinates[j].low
            self.search.high[j] = self.traits.coordinates[j].high
            if self.traits.replaced >> j & 1 and not self.problem.natural:
                self.search.low[j], self.search.high[j] = -WIDE, WIDE

    cdef int load(self, const Rows* rows) except -1 nogil:
        """Refuse the data whose layout alone shows that there is no maximum."""
        cdef Sample* sample = &self.problem.sample
        cdef bint positive = self.traits.support == POSITIVE
        self.ready = False
        sample.read(rows[0], self.traits.support)
        if sample.failures == 0:
            return Status.NO_FAILURES
        if positive and sample.first_failed <= 0 and not (
                sample.first_failed == 0 and self.traits.flags & FINITE_AT_ZERO):
            return Status.FAILURE_AT_ZERO
        if not self.any_fixed:
            if sample.last_seen <= (0 if positive else -INFINITY):
                return Status.NO_SURVIVAL
            if sample.last_seen <= sample.first_failed and not self.traits.flags & ONE_SHAPE:
                return Status.NO_SPREAD
        sample.standardise(self.traits.support)
        self.ready = True
        return Status.FOUND

    cdef int climb_from_start(self, int which, Point* point, const Point* rival) except -1 nogil:
        cdef Search held = self.search
        cdef int scanned = self.traits.scan.coordinate
        point.u[0] = point.u[1] = point.u[2] = 0.0
        point.ending = Ending.FRESH
        self.model.start(self.problem, which, point.u)
        # Reach the ridge first, or every start would slide to the same peak.
        if scanned >= 0 and not held.held[scanned] and (which or self.traits.flags & UNBOUNDED):
            held.held[scanned] = True
            climb(&held, point, True, NULL)
        return climb(&self.search, point, False, rival)

    cdef bint touches_wall(self, const Point* point) except -1 nogil:
        """Where an end of life meets a failure, rounding can pass for the curvature of a peak."""
        cdef Point near = point[0]
        cdef int j = 0, sign
        while j < self.traits.size and self.search.held[j]:
            j += 1
        if not self.traits.flags & UNBOUNDED or j == self.traits.size:
            return False
        for sign in range(-1, 2, 2):
            near.u[j] = point.u[j] + sign * 1e-12 * (1 + fabs(point.u[j]))
            self.search.objective(self.search.context, near.u, &near.local)
            if not isfinite(near.local.value):
                return True
        return False

    cdef bint accept(self, Candidate* found) except -1 nogil:
        """Whether the search ended at a peak, or at a limit that is itself a law."""
        cdef Search held = self.search
        cdef int j, scanned = self.traits.scan.coordinate
        found.ends[0] = found.ends[1] = found.ends[2] = 0
        if (found.point.ending == Ending.FLAT and scanned >= 0 and not held.held[scanned]
                and self.traits.coordinates[scanned].limits):
            if self.traits.flags & UNBOUNDED and found.point.u[scanned] < 0:
                return False
            held.held[scanned], found.ends[scanned] = True, UNDETERMINED
            climb(&held, &found.point, False, NULL)
        if found.point.ending == Ending.PEAK and self.touches_wall(&found.point):
            found.point.ending = Ending.FLAT
        if found.point.ending != Ending.PEAK:
            return False
        for j in range(self.traits.size):
            if not self.search.held[j] and not held.low[j] < found.point.u[j] < held.high[j]:
                found.ends[j] = LOW_LIMIT if found.point.u[j] <= held.low[j] else HIGH_LIMIT
                if not found.ends[j] & self.traits.coordinates[j].limits:
                    found.point.ending = Ending.FLAT
                    return False
        return True

    cdef inline bint on_boundary(self) noexcept nogil:
        return self.best.ends[0] or self.best.ends[1] or self.best.ends[2]

    cdef int solve(self, const Rows* rows) except -1 nogil:
        cdef int status = self.load(rows)
        if status != Status.FOUND:
            return status
        cdef Candidate found
        cdef Scan scan = self.traits.scan
        cdef bint scanning = scan.coordinate >= 0 and not self.search.held[scan.coordinate]
        cdef bint any_found = False
        cdef double highest_refused = -INFINITY, value, margin
        cdef Ending refusal = Ending.UNDEFINED
        cdef int which
        for which in range(scan.starts if scanning else 1):
            self.climb_from_start(which, &found.point, &self.best.point if any_found else NULL)
            if found.point.ending == Ending.REDUNDANT or found.point.ending == Ending.UNDEFINED:
                continue
            if not self.accept(&found):
                if found.point.local.value > highest_refused:
                    highest_refused, refusal = found.point.local.value, found.point.ending
                continue
            value, margin = found.point.local.value, 1e-9 + 1e-13 * found.point.local.magnitude
            if not any_found or value > self.best.point.local.value + margin:
                self.best, any_found = found, True
            if scanning and which == 0 and not self.on_boundary() and (
                    found.point.covariance[scan.coordinate][scan.coordinate] < scan.sharp ** 2):
                break

        self.overtaken = any_found and highest_refused > self.best.point.local.value + 5e-7
        if any_found and (not self.overtaken or self.traits.flags & UNBOUNDED):
            return Status.AT_BOUNDARY if self.on_boundary() else Status.FOUND
        if refusal == Ending.UNDEFINED:
            return Status.IMPOSSIBLE if self.any_fixed else Status.NOT_CONVERGED
        if self.traits.flags & UNBOUNDED and scanning and self.problem.sample.exact_failures:
            return Status.THRESHOLD_HITS_FAILURE
        return Status.RUNS_AWAY if refusal == Ending.FLAT else Status.NOT_CONVERGED

    cdef bint unpack(self, const double* u, Local* linked, double* values) noexcept nogil:
        """The parameters at u, and whether a double can hold them."""
        cdef int j
        cdef bint in_range = True
        self.model.parameters(self.problem, u, linked)
        for j in range(self.traits.size):
            values[j] = linked[j].value
            if self.search.held[j]:
                values[j] = self.problem.fixed[j]
            elif is_logarithm(self.traits.coordinates[j].kind):
                in_range &= fabs(values[j]) < 708
                values[j] = exp(values[j])
            in_range &= isfinite(values[j])
        return in_range

    cdef inline double user_loglik(self, double standardised) noexcept nogil:
        cdef Sample* sample = &self.problem.sample
        return standardised - sample.exact_failures * sample.frame.log_unit

    cdef int fit_rows(self, const Rows* rows, double* out) except -1 nogil:
        """out: the estimates, their errors, the log-likelihood, the correlations."""
        cdef int i, j, a, b, k = self.traits.size, status = self.solve(rows), pair = 2 * k + 1
        cdef Local[3] linked
        cdef double[3] spread, size
        cdef double[3][3] covariance
        if status <= Status.AT_BOUNDARY and not self.unpack(self.best.point.u, linked, out):
            status = Status.OUT_OF_RANGE
        if status > Status.AT_BOUNDARY:
            for i in range(table_rows(k)):
                out[i] = NAN
            return status
        # Each gradient is scaled to 1, so that no variance overflows where its root would not.
        for i in range(k):
            size[i] = 1e-300
            for a in range(k):
                size[i] = max(size[i], fabs(linked[i].gradient[a]))
            for j in range(i + 1):
                covariance[i][j] = 0.0
                for a in range(k):
                    for b in range(k):
                        covariance[i][j] += (
                            linked[i].gradient[a] / size[i] * self.best.point.covariance[a][b]
                            * (linked[j].gradient[b] / size[j])
                        )
            spread[i] = sqrt(covariance[i][i])
            out[k + i] = spread[i] * size[i]
            if is_logarithm(self.traits.coordinates[i].kind):
                out[k + i] *= out[i]
            if self.search.held[i] or status == Status.AT_BOUNDARY:
                out[k + i] = 0.0 if self.search.held[i] else NAN
            for j in range(i):
                out[pair] = 0.0
                if out[k + i] > 0 and out[k + j] > 0:
                    out[pair] = covariance[i][j] / (spread[i] * spread[j])
                pair += 1
        out[2 * k] = self.user_loglik(self.best.point.local.value)
        return status

    def fit(self, const double[::1] lower, const double[::1] upper, const double[::1] weight,
            const double[::1] entry):
        """(status, the column that fit_many describes, where each coordinate ended, overtaken).

        `overtaken` says that the likelihood is higher somewhere that is not a peak.
        """
        cdef Rows rows = checked_rows(lower, upper, weight)
        cdef double[10] out
        cdef int status
        if entry is not None:
            if entry.shape[0] != rows.size:
                raise ValueError("columns must have one length")
            rows.entry = &entry[0]
        with nogil:
            status = self.fit_rows(&rows, out)
        column = tuple([out[i] for i in range(table_rows(self.traits.size))])
        return status, column, [self.best.ends[i] for i in range(self.traits.size)], self.overtaken

    def fit_many(self, const double[::1] lower, const double[::1] upper, const double[::1] weight,
                 const int64_t[::1] offsets, double[:, :] table, uint8_t[::1] status):
        """Test i has rows offsets[i] to offsets[i + 1], and fills column i of the table with
        its estimates, their errors, the log-likelihood and the correlations."""
        cdef Rows whole = checked_rows(lower, upper, weight), rows = whole
        cdef Py_ssize_t i, j, first, tests = status.shape[0]
        cdef double[10] out
        if (offsets.shape[0] != tests + 1 or table.shape[1] != tests
                or table.shape[0] != table_rows(self.traits.size)):
            raise ValueError("array shapes do not match")
        for i in range(tests):
            if not 0 <= offsets[i] <= offsets[i + 1] <= whole.size:
                raise ValueError("offsets must rise, within the rows")
        with nogil:
            for i in range(tests):
                first = offsets[i]
                rows.lower, rows.upper = whole.lower + first, whole.upper + first
                rows.weight, rows.size = whole.weight + first, offsets[i + 1] - first
                status[i] = self.fit_rows(&rows, out)
                for j in range(table.shape[0]):
                    table[j, i] = out[j]

    # What follows works in search coordinates, after fit(). Derivatives come as
    # (value, gradient, Hessian).

    cdef int copy_point(self, u, double* out) except -1:
        if not self.ready:
            raise ValueError("call fit() first")
        out[0] = out[1] = out[2] = 0.0
        for j in range(self.traits.size):
            out[j] = u[j]
        return 0

    cdef object as_arrays(self, const Local* local):
        cdef int i, j, k = self.traits.size
        return (
            local.value,
            np.array([local.gradient[i] for i in range(k)]),
            np.array([[local.hessian[i][j] for j in range(k)] for i in range(k)]),
        )

    @property
    def peak(self):
        return [self.best.point.u[j] for j in range(self.traits.size)]

    def starts(self):
        cdef double[3] u
        self.copy_point(self.peak, u)
        found = []
        for which in range(self.traits.scan.starts):
            self.model.start(self.problem, which, u)
            found.append([u[j] for j in range(self.traits.size)])
        return found

    def values(self, u):
        """The parameters at u; None if a double cannot hold them."""
        cdef double[3] point, values
        cdef Local[3] linked
        self.copy_point(u, point)
        if not self.unpack(point, linked, values):
            return None
        return tuple([values[j] for j in range(self.traits.size)])

    def loglik(self, u):
        cdef double[3] point
        cdef Local local
        self.copy_point(u, point)
        self.model.loglik(self.problem, point, &local)
        local.value = self.user_loglik(local.value)
        return self.as_arrays(&local)

    def parameter(self, u, int index):
        """(whether it is given as its logarithm, its derivatives)."""
        cdef double[3] point
        cdef Local[3] linked
        if not 0 <= index < self.traits.size:
            raise ValueError("no such parameter")
        self.copy_point(u, point)
        self.model.parameters(self.problem, point, linked)
        return is_logarithm(self.traits.coordinates[index].kind), self.as_arrays(&linked[index])

    def hazards(self, u, double t):
        """The logs of the hazard and of the cumulative hazard."""
        cdef double[3] point
        cdef Local[2] logs
        self.copy_point(u, point)
        self.model.hazards(self.problem, point, t, logs)
        return self.as_arrays(&logs[0]), self.as_arrays(&logs[1])

    def survival_sum(self, u, const double[::1] t, const double[::1] weights):
        cdef double[3] point
        cdef Local local
        if t.shape[0] == 0 or weights.shape[0] != t.shape[0]:
            raise ValueError("columns must have one length, above zero")
        self.copy_point(u, point)
        self.model.survival_sum(self.problem, point, &t[0], &weights[0], t.shape[0], &local)
        return self.as_arrays(&local)

    def climb_with(self, u, penalty):
        """Maximise the log-likelihood less penalty(u). Returns where; None if undefined."""
        cdef Point point
        self.copy_point(u, point.u)
        point.ending = Ending.FRESH
        self.penalty = penalty
        try:
            climb(&self.search, &point, False, NULL)
        finally:
            self.penalty = None
        if point.ending == Ending.UNDEFINED:
            return None
        return [point.u[j] for j in range(self.traits.size)]

    cdef int subtract_penalty(self, const double* u, Local* out) except -1:
        cdef int i, j, k = self.traits.size
        value, gradient, hessian = self.penalty([u[i] for i in range(k)])
        out.value -= value
        out.magnitude += fabs(value)
        gradient, hessian = gradient.tolist(), hessian.tolist()
        for i in range(k):
            out.gradient[i] -= gradient[i]
            for j in range(k):
                out.hessian[i][j] -= hessian[i][j]
        return 0


cdef inline int table_rows(int k) noexcept nogil:
    return 2 * k + 1 + k * (k - 1) // 2


cdef Rows checked_rows(const double[::1] lower, const double[::1] upper, const double[::1] weight
                       ) except *:
    cdef Py_ssize_t i, size = lower.shape[0]
    if size == 0 or upper.shape[0] != size or weight.shape[0] != size:
        raise ValueError("columns must have one length, above zero")
    for i in range(size):
        if not lower[i] <= upper[i]:
            raise ValueError("each lower end must be at most its upper end")
    return Rows(&lower[0], &upper[0], &weight[0], NULL, size)


cdef int objective(void* context, const double* u, Local* out) except -1 nogil:
    (<Likelihood>context).model.loglik((<Likelihood>context).problem, u, out)
    if (<Likelihood>context).problem.sample.terms() >= INTERRUPTIBLE_TERMS:
        with gil:
            PyErr_CheckSignals()
    if <void*>(<Likelihood>context).penalty != <void*>None and isfinite(out.value):
        with gil:
            (<Likelihood>context).subtract_penalty(u, out)
    return 0
