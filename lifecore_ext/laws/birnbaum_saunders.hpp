// F = Phi((sqrt(t / scale) - sqrt(scale / t)) / shape), and the same after a threshold.
#pragma once

#include "transformed.hpp"

namespace lifecore {

template <class T>
struct BirnbaumSaunders : Transformed<BirnbaumSaunders<T>, StandardNormal, T> {
    static constexpr Traits traits{POSITIVE, 2, {{SHAPE, -36, 36}, {SCALE}}};
    T log_shape, log_scale, inverse_shape;

    explicit BirnbaumSaunders(const T* p)
        : log_shape(p[0]), log_scale(p[1]), inverse_shape(exp(-p[0])) {}

    T z(Time t) const {
        T half = 0.5 * (t.log_x - log_scale);
        double difference = 2 * std::sinh(value(half)), sum = 2 * std::cosh(value(half));
        return chain(half, difference, sum, difference) * inverse_shape;
    }
    T log_dz(Time t) const {
        T log_age = t.log_x - log_scale;
        return softplus(log_age) - 0.5 * log_age - log_shape - (LN2 + t.log_x);
    }

    static void from_search(T*) {}
    static void start(int, const Sketch& sketch, double* u) {
        // z = rising sqrt(x) - falling / sqrt(x)
        double z, slope;
        sketch.match<StandardNormal>(z, slope);
        double rising = std::max(slope + z / 2, slope / 20);
        double falling = std::max(rising - z, slope / 20);
        u[0] = -0.5 * std::log(rising * falling);
        u[1] = std::log(falling / rising);
    }
};

template <class T>
struct BirnbaumSaunders3 : Shifted<BirnbaumSaunders3<T>, StandardNormal, T> {
    T scale, log_factor, factor;

    explicit BirnbaumSaunders3(const T* p)
        : Shifted<BirnbaumSaunders3<T>, StandardNormal, T>(p),
          scale(exp(p[1])), log_factor(-p[0] - 0.5 * p[1]), factor(exp(log_factor)) {}

    T z(Time t) const { return (t.x - this->centre) * factor / sqrt(t.x - this->threshold); }
    T log_dz(Time t) const {
        T age = t.x - this->threshold;
        return log_factor + log(age + scale) - 1.5 * log(age) - LN2;
    }
};

}  // namespace lifecore
