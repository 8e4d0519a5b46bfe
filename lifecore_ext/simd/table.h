/* Defines the table named by LC_TABLE, with whatever instructions the compiler was given. */
#include "elementwise.h"
#include "fit_lanes.h"

const lc_kernels LC_TABLE = {
    vector_exp, log_ratio, scaled_power, add_scaled,
    extremes, failure_sums, tilted_sums, weibull_lanes,
    standard_times, standard_sums, fit_lanes, standard_tails, dot,
};
