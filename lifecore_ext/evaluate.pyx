# distutils: language = c++
"""Log density, tails and hazards of the compiled laws, at times inside their support."""

cdef extern from "laws/evaluator.hpp" namespace "lifecore" nogil:
    cdef cppclass Evaluator:
        int size() const
        void values(const double*, int, const double*, double*, Py_ssize_t) const
        void gradients(const double*, int, const double*, double*, Py_ssize_t) const

    const Evaluator* find_evaluator(const char* name)


# In the order of Function, in evaluator.hpp.
LOG_PDF, LOG_SF, LOG_CDF, LOG_HAZARD, LOG_REVERSED_HAZARD = range(5)


cdef const Evaluator* find(str family, tuple parameters, double* unpacked) except NULL:
    cdef const Evaluator* law = find_evaluator(family.encode())
    if law == NULL or law.size() != len(parameters):
        raise ValueError(f"no compiled law {family!r} with {len(parameters)} parameters")
    for j in range(law.size()):
        unpacked[j] = parameters[j]
    return law


def values(str family not None, tuple parameters not None, int function, const double[::1] t,
           double[::1] out):
    cdef double[3] p
    cdef const Evaluator* law = find(family, parameters, p)
    if out.shape[0] != t.shape[0]:
        raise ValueError("array shapes do not match")
    if t.shape[0]:
        with nogil:
            law.values(p, function, &t[0], &out[0], t.shape[0])


def gradients(str family not None, tuple parameters not None, int function, const double[::1] t,
              double[:, ::1] out):
    """Row i is the gradient in the parameters of LOG_PDF, LOG_SF or LOG_CDF at t[i]."""
    cdef double[3] p
    cdef const Evaluator* law = find(family, parameters, p)
    if out.shape[0] != t.shape[0] or out.shape[1] != law.size():
        raise ValueError("array shapes do not match")
    if t.shape[0]:
        with nogil:
            law.gradients(p, function, &t[0], &out[0, 0], t.shape[0])
