# How a fit ended. status.pyx gives Python the same names.
cdef enum Status:
    FOUND = 0
    AT_BOUNDARY = 1
    NO_FAILURES = 2
    NO_SURVIVAL = 3
    NO_SPREAD = 4
    FAILURE_AT_ZERO = 5
    RUNS_AWAY = 6
    THRESHOLD_HITS_FAILURE = 7
    NOT_CONVERGED = 8
    OUT_OF_RANGE = 9
    IMPOSSIBLE = 10
