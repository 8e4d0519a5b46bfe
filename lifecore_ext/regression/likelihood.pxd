from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from lifecore_ext.models.maximiser cimport (
    CompiledModel,  # no-cython-lint
    CompiledProblem,
    Derivatives,
    Maximiser,
    SearchSpace,
)
from lifecore_ext.models.rows cimport Rows
from lifecore_ext.models.status cimport Status
from lifecore_ext.simd.dispatch cimport lc_kernels


cdef extern from "regression/model.hpp" namespace "lifecore" nogil:
    cppclass Design:
        int collinear
        double log_jacobian

    cppclass RegressionLoglik:
        Design design
        void load(
            const Rows&, const double*, int, const double*, bint, const vector[Py_ssize_t]&
        ) except +
        bint failures_have_full_rank(int) except +

    cppclass RegressionModel(CompiledModel):
        RegressionModel(int, bint, int, const vector[double]&, const lc_kernels*, int) except +
        RegressionLoglik loglik
        int p, size
        SearchSpace space
        Maximiser maximiser
        Status fit(double*) except +
        void parameter(const double*, int, Derivatives&) except +
        void choose(const double*, double, int)
        void set_levels(const int64_t*) except +


cdef class Regression(CompiledProblem):
    cdef RegressionModel* model
    cdef const double[::1] lower, upper, weight, entry
