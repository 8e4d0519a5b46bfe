// What a law's header declares.
//
// A law sees standardised times, x = (t - origin) / unit, so no result depends on the unit of
// time. It sees its parameters as "natural" coordinates: their values on that standardised scale,
// in logs where `Kind` below says so. T is double for values, or a Jet, which carries first and
// second derivatives through the same formulas.
//
// template <class T> struct MyLaw {                // in my_law.hpp: the file's name in CamelCase
//     static constexpr Traits traits;
//     explicit MyLaw(const T* natural);
//     T log_pdf(Time) const, log_sf(Time) const, log_cdf(Time) const;
//     double log_hazard(Time) const, log_reversed_hazard(Time) const;   // for T = double only
//     T mean() const;                             // optional; its log, for a POSITIVE law
//     static void from_search(T* u);              // search coordinates to natural ones, in place
//     static void start(int which, const PilotFit&, double* u);         // in search coordinates
// };
//
// Newton's method works in "search" coordinates. They may simply be the natural ones, and then
// from_search does nothing. But under heavy censoring the data fix little more than the fraction
// failed at a typical failure time, so the likelihood has a long, curved ridge along which that
// fraction is constant. Searching for that fraction in place of one parameter makes the ridge
// straight, and Newton's method then needs few steps.
#pragma once

#include "maths/standard.hpp"
#include "models/objective.hpp"

namespace lifecore {

struct Time {
    double x, log_x;  // log_x is set for POSITIVE laws only
};

// Where a law lives decides how times are standardised for a fit.
enum Support {
    POSITIVE,    // origin 0; the typical failure is the reference time, at x = 1
    SHIFTED,     // the first failure is the origin; the typical failure is at x = 1
    WHOLE_LINE,  // the typical failure is the origin and the reference; the unit is the spread
};

constexpr Time REFERENCE{1.0, 0.0};

// How a parameter changes with the unit of time, and whether its coordinate is a logarithm.
enum Kind {
    SHAPE,         // the log of a pure number
    SCALE,         // the log of a time
    RATE,          // the log of 1 / time
    COEFFICIENT,   // the log of 1 / time^p, where p is the next parameter, which must be REAL
    LOG_LOCATION,  // a log time, such as the lognormal's mu
    LOCATION,      // a time
    THRESHOLD,     // a time, searched as the log of its distance before the first failure
    REAL,          // a pure number
    LINEAR_RATE,   // 1 / time
};

constexpr bool is_logarithm(Kind kind) { return kind <= COEFFICIENT; }

constexpr double WIDE = 1e6;

// One parameter. The search keeps its coordinate between low and high; see Limits for the rest.
struct Coordinate {
    Kind kind;
    double low = -WIDE, high = WIDE;
    int limits = NO_LIMIT;
};

constexpr Coordinate LOG_SHAPE{SHAPE, -20, 36};
constexpr Coordinate LOG_SPREAD{SCALE, -36, 36};
constexpr Coordinate LOG_GAP{THRESHOLD, -23, 16, HIGH_LIMIT};

// For a likelihood that may have several peaks: `start` is called with which = 0 .. count - 1.
// SearchSpace, in models/objective.hpp, describes the other two.
struct MultiStart {
    int profiled = -1, count = 1;
    double decisive_error = 0;
};

enum Flags {
    ONE_SHAPE = 1,       // cannot narrow to a point, so tied failures have an estimate
    FINITE_AT_ZERO = 2,  // a failure at time zero is possible
    UNBOUNDED = 4,       // the estimate is the highest interior peak, not the supremum
};

// Only the size of the list in Traits; nothing else depends on it.
constexpr int MAX_LAW_PARAMETERS = 8;

struct Traits {
    Support support;
    int size;                                    // the number of parameters
    Coordinate coordinates[MAX_LAW_PARAMETERS];  // in the order of the Python class
    unsigned replaced = 0;                       // bit j is set if from_search changes u[j]
    MultiStart starts = {};
    int flags = 0;
    StandardLaw standard = NOT_STANDARD;  // for a location-scale law, which has exact bounds

    constexpr bool replaces(int j) const { return replaced >> j & 1; }
};

// A rough Weibull or extreme-value fit to the data, from which each law finds its start.
struct PilotFit {
    double hazard;  // the cumulative hazard at the reference time
    double slope;   // of ln(hazard), against ln x for POSITIVE laws and against x for the rest

    // The same height and slope, as z and dz/dx of another standard law.
    template <class Standard> void match(double& z, double& z_slope) const {
        z = Standard::at_hazard(hazard);
        z_slope = slope * std::exp(std::log(hazard) - Standard::log_hazard(z));
    }
};

}  // namespace lifecore
