// Lets Python interrupt a search that runs without the GIL.
#pragma once

#include <Python.h>

#include <cstddef>

namespace lifecore {

// Thrown when a Python exception has been set. Cython's `except +` then lets that one through.
struct PythonError {};

inline void look_for_interrupt() {
    PyGILState_STATE state = PyGILState_Ensure();
    int failed = PyErr_CheckSignals();
    PyGILState_Release(state);
    if (failed) throw PythonError();
}

// Looks for Ctrl-C after an evaluation, if it had enough terms to make the look cheap beside it.
inline void answer_interrupts(std::size_t terms) {
    if (terms >= 2000) look_for_interrupt();
}

}  // namespace lifecore
