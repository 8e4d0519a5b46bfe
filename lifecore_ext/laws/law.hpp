// What a law's kernel declares. Laws see standardised times, x = (t - origin) / unit, and
// "natural" coordinates: the parameters on that scale, in logs where they are positive.
//
// template <class T> struct MyLaw {
//     static constexpr Traits traits;
//     explicit MyLaw(const T* natural);
//     T log_pdf(Time) const, log_sf(Time) const, log_cdf(Time) const;
//     double log_hazard(Time) const, log_reversed_hazard(Time) const;  // for T = double
//     static void from_search(T* u);   // search coordinates to natural ones, in place
//     static void start(int which, const Sketch&, double* u);          // search coordinates
// };
//
// Search coordinates straighten the likelihood's ridges, most often by replacing one parameter
// with the height of the distribution function at the reference time.
#pragma once

#include "maths/standard.hpp"

namespace lifecore {

constexpr int MOST_PARAMETERS = 3;

struct Time {
    double x, log_x;  // log_x is set for POSITIVE laws only
};

// Where a law lives decides how times are standardised for a fit.
enum Support {
    POSITIVE,    // origin 0; the typical failure is the reference, at x = 1
    SHIFTED,     // the first failure is the origin; the typical failure is at x = 1
    WHOLE_LINE,  // the typical failure is the origin and the reference; the unit is the spread
};

constexpr Time REFERENCE{1.0, 0.0};

// How a parameter changes with the unit of time, and whether its coordinate is a logarithm.
enum Kind {
    SHAPE,         // ln
    SCALE,         // ln, time
    RATE,          // ln, 1 / time
    COEFFICIENT,   // ln, 1 / time to the power of the next parameter
    LOG_LOCATION,  // a log time
    LOCATION,      // a time
    THRESHOLD,     // a time, searched as the log of its distance before the first failure
    REAL,
    LINEAR_RATE,  // 1 / time
};

// The ends of a range at which the law tends to another law, and so may hold the best fit.
// A search that reaches any other end has found that no maximum exists.
enum Limits { NO_LIMIT = 0, LOW_LIMIT = 1, HIGH_LIMIT = 2, BOTH_LIMITS = 3 };

constexpr double WIDE = 1e6;

struct Coordinate {
    Kind kind;
    double low = -WIDE, high = WIDE;
    int limits = NO_LIMIT;
};

constexpr Coordinate LOG_SHAPE{SHAPE, -20, 36};
constexpr Coordinate LOG_SPREAD{SCALE, -36, 36};
constexpr Coordinate GAP{THRESHOLD, -23, 16, HIGH_LIMIT};

// Extra starts along a coordinate in which the likelihood may have several peaks.
struct Scan {
    int coordinate = -1, starts = 1;
    double sharp = 0;  // skip them when the first peak's standard error is below this
};

enum Flags {
    ONE_SHAPE = 1,       // cannot narrow to a point, so tied failures have an estimate
    FINITE_AT_ZERO = 2,  // a failure at time zero is possible
    UNBOUNDED = 4,       // the estimate is the highest interior peak, not the supremum
};

struct Traits {
    Support support;
    int size;
    Coordinate coordinates[MOST_PARAMETERS];
    unsigned replaced = 0;  // bit j: search coordinate j is not natural coordinate j
    Scan scan = {};
    int flags = 0;
};

// A rough extreme-value fit at the reference time, from which each law finds its start.
struct Sketch {
    double hazard;  // cumulative
    double slope;   // of ln(hazard), against ln x for POSITIVE laws and against x for the rest

    // The same height and slope, as z and dz/dx of another standard law.
    template <class Standard> void match(double& z, double& z_slope) const {
        z = Standard::at_hazard(hazard);
        z_slope = slope * std::exp(std::log(hazard) - Standard::log_hazard(z));
    }
};

}  // namespace lifecore
