cdef extern from "maths/local.h" nogil:
    ctypedef struct Local:
        double value
        double gradient[3]
        double hessian[3][3]
        double magnitude


ctypedef int (*Objective)(void* context, const double* u, Local* out) except -1 nogil


cdef struct Search:
    Objective objective
    void* context
    int size
    double low[3]
    double high[3]
    bint held[3]


cdef enum Ending:
    FRESH  # not yet evaluated
    PEAK  # a strict maximum, with some coordinates perhaps at an end of their range
    FLAT  # no more gain is to be had, but the point is not determined
    STUCK  # no step helps, or the steps ran out
    REDUNDANT  # heading for the rival, or for somewhere lower
    UNDEFINED  # the objective is not finite at or near the start


cdef struct Point:
    double u[3]
    Local local
    Ending ending
    double covariance[3][3]  # at a PEAK: minus the inverse Hessian, in the coordinates still free


cdef int climb(const Search* search, Point* point, bint rough, const Point* rival) except -1 nogil
