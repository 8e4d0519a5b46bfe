/* A function's value and derivatives at one point, in up to three coordinates. */
#ifndef LC_LOCAL_H
#define LC_LOCAL_H

typedef struct {
    double value, gradient[3], hessian[3][3];
    double magnitude; /* of the terms summed, which sets the rounding noise */
} Local;

#endif
