from libc.stdint cimport int64_t, uint8_t


cdef extern from "simd/kernels.h" nogil:
    enum:
        LC_LANES
        LC_MOMENTS
        LC_SHAPE
        LC_SCALE
        LC_SHAPE_SE
        LC_SCALE_SE
        LC_LOGLIK
        LC_CORRELATION
        LC_OUTPUTS
        LC_WIDTH
        LC_SUMS
        LC_EXTREME
        LC_LOGISTIC
        LC_NORMAL
        LC_GAMMA

    ctypedef struct lc_batch:
        const double* times
        const int64_t* removed
        Py_ssize_t samples, failures
        Py_ssize_t time_sample_stride, time_stride, removed_sample_stride, removed_stride

    ctypedef struct lc_lanes:
        double* time
        double* failed
        double* running
        double* end
        double* unseen
        double* work
        Py_ssize_t rows
        int law, log_time, inspected

    ctypedef struct lc_kernels:
        void (*exp)(const double*, double*, Py_ssize_t) noexcept nogil
        void (*log_ratio)(const double*, double, double*, Py_ssize_t) noexcept nogil
        void (*scaled_power)(double*, double, double, Py_ssize_t) noexcept nogil
        void (*add_scaled)(const double*, double, double*, Py_ssize_t) noexcept nogil
        void (*extremes)(const double*, Py_ssize_t, double*) noexcept nogil
        void (*failure_sums)(
            const double*, const double*, const uint8_t*, Py_ssize_t, double*
        ) noexcept nogil
        void (*tilted_sums)(
            const double*, const double*, Py_ssize_t, double, double, double*
        ) noexcept nogil
        void (*weibull_lanes)(const lc_batch*, double*, double[][LC_LANES]) noexcept nogil
        void (*standard_times)(int, double*, double, double, int, Py_ssize_t) noexcept nogil
        void (*standard_sums)(
            int, const double*, const double*, Py_ssize_t, double, double, double*
        ) noexcept nogil
        void (*fit_lanes)(lc_lanes*, double[][LC_LANES]) noexcept nogil


cdef const lc_kernels* kernels() noexcept nogil
