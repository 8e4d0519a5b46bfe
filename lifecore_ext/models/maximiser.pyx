# distutils: language = c++
"""Python's way into the one maximiser. The method itself is in maximiser.hpp and newton.hpp."""

from cython.operator cimport dereference
from libc.math cimport fabs
from libcpp.memory cimport unique_ptr

import numpy as np


cdef extern from "models/maximiser.hpp" namespace "lifecore" nogil:
    enum:
        LOW_LIMIT
        HIGH_LIMIT

    const int UNDETERMINED


cdef extern from "models/estimates.hpp" namespace "lifecore" nogil:
    void fill_errors "lifecore::delta_method"(int, double*, const double*, double*, double*)


cdef extern from "models/callback.hpp" namespace "lifecore" nogil:
    cppclass PenalisedObjective(Objective):
        PenalisedObjective(Objective&, Objective&, int) except +


# Where a coordinate ended, if not inside its range.
ENDED_LOW, ENDED_HIGH, ENDED_UNDETERMINED = LOW_LIMIT, HIGH_LIMIT, UNDETERMINED


cdef tuple as_arrays(const Derivatives& found):
    hessian = np.array(found.hessian).reshape(found.size, found.size)
    return found.value, np.array(found.gradient), hessian


cdef int call_python(void* function, const double* u, Derivatives* out) except -1 with gil:
    """The function returns (value, gradient, Hessian), and perhaps the magnitude of its terms."""
    return from_arrays((<object>function)(np.array([u[i] for i in range(out.size)])), out)


cdef int from_arrays(object returned, Derivatives* out) except -1:
    cdef vector[double] gradient, hessian
    gradient, hessian = returned[1].tolist(), returned[2].ravel().tolist()
    if gradient.size() != out.gradient.size() or hessian.size() != out.hessian.size():
        raise ValueError("the derivatives do not match the number of coordinates")
    out.gradient.swap(gradient)
    out.hessian.swap(hessian)
    out.value = returned[0]
    out.magnitude = returned[3] if len(returned) > 3 else fabs(out.value)
    return 0


cdef class Problem:
    """A log-likelihood in search coordinates, and the box in which to search it.

    Subclasses supply the objective, whose values are `offset` below the log-likelihood.
    """

    cdef vector[double] checked(self, u) except *:
        cdef vector[double] point = u.tolist() if isinstance(u, np.ndarray) else u
        if self.objective == NULL:
            raise ValueError("this problem has no data")
        if point.size() != self.space.ranges.size():
            raise ValueError("the point does not match the number of coordinates")
        return point

    cdef int set_ranges(self, ranges) except -1:
        """From (low, high, whether it is fixed) for each coordinate."""
        cdef Range one
        one.limits = 0
        self.space.ranges.clear()
        for low, high, fixed in ranges:
            one.low, one.high, one.fixed = low, high, fixed
            self.space.ranges.push_back(one)
        return 0

    def loglik(self, u):
        """(value, gradient, Hessian) at u."""
        cdef vector[double] point = self.checked(u)
        cdef Derivatives found = Derivatives(point.size())
        with nogil:
            self.objective.evaluate(point.data(), found)
        found.value += self.offset
        return as_arrays(found)

    def maximise(self, starts):
        """Search from each start. Returns (status, peak, runaway).

        The peak is (u, log-likelihood, covariance of u). The runaway is the highest point at
        which a search stopped that was no peak: (u, log-likelihood, whether it had levelled off).
        Either may be None.
        """
        cdef int size = self.space.ranges.size(), count = len(starts), status
        cdef vector[double] joined, point
        for start in starts:
            point = self.checked(start)
            joined.insert(joined.end(), point.begin(), point.end())
        if count == 0:
            raise ValueError("there must be a start")
        cdef unique_ptr[Maximiser] owner = unique_ptr[Maximiser](new Maximiser(size))
        cdef Maximiser* search = owner.get()
        with nogil:
            status = search.maximise(dereference(self.objective), self.space, joined.data(), count)
        peak = runaway = None
        if search.has_peak:
            covariance = np.array(search.peak.covariance).reshape(size, size)
            peak = np.array(search.peak.u), search.peak.at.value + self.offset, covariance
        if search.runaway.ending != Ending.UNDEFINED:
            runaway = (
                np.array(search.runaway.u),
                search.runaway.at.value + self.offset,
                search.runaway.ending == Ending.FLAT,
            )
        return status, peak, runaway

    def maximise_penalised(self, start, penalty):
        """Where the log-likelihood less penalty(u) peaks; None if it is not defined near `start`.

        `penalty` returns (value, gradient, Hessian).
        """
        cdef int size = self.space.ranges.size()
        cdef Point point = Point(size)
        cdef CallbackObjective cost
        point.u = self.checked(start)
        cost.call, cost.function = call_python, <void*>penalty
        cdef unique_ptr[Maximiser] search = unique_ptr[Maximiser](new Maximiser(size))
        cdef unique_ptr[PenalisedObjective] penalised = unique_ptr[PenalisedObjective](
            new PenalisedObjective(dereference(self.objective), cost, size)
        )
        search.get().newton.maximise(dereference(penalised.get()), self.space.ranges, point)
        return None if point.ending == Ending.UNDEFINED else np.array(point.u)


cdef class CompiledProblem(Problem):
    """A problem whose objective is a CompiledModel."""

    def log_hazards(self, u, double t):
        """The logs of the hazard and of the cumulative hazard."""
        cdef vector[double] point = self.checked(u)
        cdef vector[Derivatives] logs = vector[Derivatives](2, Derivatives(point.size()))
        (<CompiledModel*>self.objective).log_hazards(point.data(), t, logs.data())
        return as_arrays(logs[0]), as_arrays(logs[1])

    def survival_sum(self, u, const double[::1] t, const double[::1] weights):
        """The sum of weights[i] S(t[i]), with each S scaled to 1 at u."""
        cdef vector[double] point = self.checked(u)
        cdef Derivatives found = Derivatives(point.size())
        if t.shape[0] == 0 or weights.shape[0] != t.shape[0]:
            raise ValueError("columns must have one length, above zero")
        (<CompiledModel*>self.objective).survival_sum(
            point.data(), &t[0], &weights[0], t.shape[0], found
        )
        return as_arrays(found)


cdef class PythonProblem(Problem):
    """`function(u)` returns the log-likelihood's (value, gradient, Hessian, magnitude)."""

    cdef CallbackObjective callback
    cdef object function

    def __init__(self, function, ranges):
        self.set_ranges(ranges)
        self.function = function
        self.callback.call, self.callback.function = call_python, <void*>function
        self.objective = &self.callback


def delta_method(jacobian, covariance):
    """The parameters' standard errors, and the lower triangle of their correlations by rows."""
    cdef int size = len(jacobian)
    if jacobian.shape != (size, size) or covariance.shape != (size, size):
        raise ValueError("array shapes do not match")
    cdef vector[double] slopes = jacobian.ravel().tolist(), spread = covariance.ravel().tolist()
    cdef vector[double] errors = vector[double](size)
    cdef vector[double] correlations = vector[double](size * (size - 1) // 2)
    fill_errors(size, slopes.data(), spread.data(), errors.data(), correlations.data())
    return tuple(errors), tuple(correlations)
