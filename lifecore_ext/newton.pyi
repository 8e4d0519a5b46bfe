# Used from Cython only; see newton.pxd.
