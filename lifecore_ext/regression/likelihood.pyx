# distutils: language = c++
"""The likelihood of a regression, under every kind of censoring. See model.hpp."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from lifecore_ext.models.maximiser cimport CompiledProblem, as_arrays
from lifecore_ext.models.rows cimport checked_rows, start_of
from lifecore_ext.simd.dispatch cimport LC_EXTREME, LC_NORMAL, kernels


cdef extern from "models/estimates.hpp" namespace "lifecore" nogil:
    int column_size(int)


cdef class Regression(CompiledProblem):
    """`rows` is (lower, upper, weight, entry or None), and every row must say something of life.

    `x` has a line for each free coefficient. `offset` is the known part of each row's location, or
    None. The rows lie in order of their groups, each of which has an end in `ends`, and a value in
    `sigmas` that is NaN if it is free.
    """

    def __cinit__(self, int law, bint log_time, rows, const double[:, ::1] x not None,
                  const double[::1] offset, vector[Py_ssize_t] ends, vector[double] sigmas,
                  int threads):
        self.lower, self.upper, self.weight, self.entry = rows
        cdef Rows given = checked_rows(self.lower, self.upper, self.weight, self.entry)
        cdef int columns = x.shape[0]
        cdef size_t i
        if not (LC_EXTREME <= law <= LC_NORMAL and x.shape[1] == given.size
                and 0 < ends.size() == sigmas.size() and ends.back() == given.size):
            raise ValueError("array shapes do not match")
        for i in range(ends.size()):
            if not (ends[i - 1] if i else 0) <= ends[i]:
                raise ValueError("the ends must rise")
        cdef const double* values = &x[0, 0] if columns else NULL
        cdef const double* known = NULL
        if offset is not None:
            known = start_of(offset, given.size)
        self.model = new RegressionModel(law, log_time, columns, sigmas, kernels(), threads)
        self.space = self.model.space
        with nogil:
            self.model.loglik.load(given, values, columns, known, log_time, ends)

    def __dealloc__(self):
        del self.model

    @property
    def collinear(self):
        """The first column that those before it determine; -1 if there is none."""
        return self.model.loglik.design.collinear

    def failures_have_full_rank(self, bint with_time):
        return self.model.loglik.failures_have_full_rank(self.model.p + with_time)

    def fit(self):
        """(status, the estimates, their errors, the log-likelihood and the correlations)"""
        cdef vector[double] column = vector[double](column_size(self.model.size))
        cdef int status
        if self.collinear >= 0:
            raise ValueError("the columns are collinear")
        with nogil:
            status = self.model.fit(column.data())
        if status == Status.FOUND:
            self.objective, self.offset = self.model, self.model.loglik.design.log_jacobian
        return status, tuple(column)

    def peak(self):
        return self.model.maximiser.peak.u

    def choose(self, vector[double] x, double offset, int group):
        """Sets the conditions under which the hazards are given."""
        if not (<int>x.size() == self.model.p and 0 <= group < self.model.size - self.model.p):
            raise ValueError("no such conditions")
        self.model.choose(x.data(), offset, group)

    def set_levels(self, const int64_t[::1] numbers not None):
        """Rows under the same conditions have the same number."""
        if numbers.shape[0] != self.lower.shape[0]:
            raise ValueError("array shapes do not match")
        self.model.set_levels(&numbers[0])

    def parameter(self, u, int index):
        """A coefficient, or the log of a sigma, as (value, gradient, Hessian)."""
        cdef vector[double] point = self.checked(u)
        cdef Derivatives found = Derivatives(self.model.size)
        if not 0 <= index < self.model.size:
            raise ValueError("no such parameter")
        self.model.parameter(point.data(), index, found)
        return as_arrays(found)
