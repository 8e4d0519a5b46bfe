from libc.stdint cimport int64_t


cdef extern from "models/sample.hpp" namespace "lifecore" nogil:
    struct Rows:
        const double* lower
        const double* upper
        const double* weight
        const double* entry
        Py_ssize_t size


cdef inline const double* start_of(const double[::1] column, Py_ssize_t size) except NULL:
    if column is None or not 0 < size == column.shape[0]:
        raise ValueError("columns must have one length, above zero")
    return &column[0]


cdef inline int check_order(const Rows& rows) except -1:
    cdef Py_ssize_t i
    for i in range(rows.size):
        if not rows.lower[i] <= rows.upper[i]:
            raise ValueError("each lower end must be at most its upper end")
    return 0


cdef inline Rows checked_rows(const double[::1] lower, const double[::1] upper,
                              const double[::1] weight, const double[::1] entry) except *:
    """Pointers into the columns, which must outlive them. `entry` may be None."""
    cdef Py_ssize_t size = 0 if lower is None else lower.shape[0]
    cdef Rows rows = Rows(
        start_of(lower, size), start_of(upper, size), start_of(weight, size), NULL, size
    )
    if entry is not None:
        rows.entry = start_of(entry, size)
    check_order(rows)
    return rows


cdef inline int check_offsets(const int64_t[::1] offsets, const Rows& rows) except -1:
    """For tests that lie end to end: test i has rows offsets[i] to offsets[i + 1]."""
    cdef Py_ssize_t i
    for i in range(offsets.shape[0] - 1):
        if not 0 <= offsets[i] <= offsets[i + 1] <= rows.size:
            raise ValueError("offsets must rise, within the rows")
    return 0


cdef inline Rows rows_at(const Rows& rows, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
    cdef Rows part = rows
    part.lower, part.upper = rows.lower + first, rows.upper + first
    part.weight, part.size = rows.weight + first, end - first
    if rows.entry != NULL:
        part.entry = rows.entry + first
    return part
