"""Newton's method in a box, for up to three coordinates.

It tells a true peak, where the steps shrink, from a slope that only levels off, where the gain
vanishes but the steps do not. Such a slope is followed to the end of the box.
"""

from libc.math cimport copysign, fabs, isfinite, sqrt

cdef enum:
    MOST_STEPS = 400
    MOST_BACKTRACKS = 40
    MOST_IDLE_STEPS = 12

cdef double SETTLED_GAIN = 1e-10, SETTLED_STEP = 1e-5, ROUGH_GAIN = 0.02


# The Hessian's principal axes among the free coordinates, and Newton's step along each.
cdef struct Axes:
    int size
    double direction[3][3]  # direction[k] is axis k, in the search's own coordinates
    double curvature[3]
    double slope[3]
    double step[3]
    int longest
    bint concave
    double gain  # twice what the full step would gain


cdef inline double stride(double u) noexcept nogil:
    return 1.0 + 0.25 * fabs(u)


cdef bint is_finite(const Search* search, const Local* local) noexcept nogil:
    cdef int i, j
    cdef double total = local.value
    for i in range(search.size):
        for j in range(i + 1):
            if not (search.held[i] or search.held[j]):
                total += local.gradient[i] + local.hessian[i][j]
    return isfinite(total)


cdef void diagonalise(int size, double[3][3] a, double[3][3] vectors) noexcept nogil:
    """Jacobi's rotations, which find small eigenvalues accurately beside large ones."""
    cdef int p, q, k, _sweep
    cdef double ratio, t, c, s
    cdef bint turned
    for _sweep in range(12):
        turned = False
        for p in range(size):
            for q in range(p + 1, size):
                if not fabs(a[p][q]) > 1e-13 * sqrt(fabs(a[p][p])) * sqrt(fabs(a[q][q])):
                    continue
                turned = True
                ratio = (a[q][q] - a[p][p]) / (2 * a[p][q])
                t = copysign(1.0, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio))
                c = 1 / sqrt(1 + t * t)
                s = t * c
                a[p][p] -= t * a[p][q]
                a[q][q] += t * a[p][q]
                a[p][q] = a[q][p] = 0.0
                for k in range(size):
                    if k != p and k != q:
                        a[k][p], a[k][q] = c * a[k][p] - s * a[k][q], s * a[k][p] + c * a[k][q]
                        a[p][k], a[q][k] = a[k][p], a[k][q]
                for k in range(3):
                    vectors[p][k], vectors[q][k] = (
                        c * vectors[p][k] - s * vectors[q][k], s * vectors[p][k] + c * vectors[q][k]
                    )
        if not turned:
            return


cdef void find_axes(int size, const Point* point, const bint* pinned, Axes* axes) noexcept nogil:
    cdef int[3] free
    cdef double[3][3] a
    cdef int i, j, k, count = 0
    cdef double diagonal
    for i in range(size):
        if not pinned[i]:
            free[count] = i
            count += 1
    for i in range(count):
        for k in range(3):
            axes.direction[i][k] = stride(point.u[k]) if k == free[i] else 0.0
        for j in range(count):
            a[i][j] = (-point.local.hessian[free[i]][free[j]]
                       * stride(point.u[free[i]]) * stride(point.u[free[j]]))
    diagonalise(count, a, axes.direction)
    axes.size, axes.longest, axes.concave, axes.gain = count, 0, True, 0.0
    for k in range(count):
        axes.slope[k], axes.curvature[k], diagonal = 0.0, a[k][k], 0.0
        for i in free[:count]:
            axes.slope[k] += axes.direction[k][i] * point.local.gradient[i]
            diagonal += axes.direction[k][i] ** 2 * fabs(point.local.hessian[i][i])
        # A curvature lost in the rounding of the entries it came from is no curvature.
        axes.concave &= axes.curvature[k] > 1e-14 * diagonal
        axes.step[k] = axes.slope[k] / (fabs(axes.curvature[k]) + 1e-300)
        axes.step[k] = max(-1e6, min(axes.step[k], 1e6))
        axes.gain += axes.slope[k] * axes.step[k]
        if fabs(axes.step[k]) > fabs(axes.step[axes.longest]):
            axes.longest = k


cdef double combine(const Axes* axes, double radius, double boost, double* move) noexcept nogil:
    """The step, with each axis held to the radius. Returns its gain, to first order."""
    cdef int i, k
    cdef double length, gain = 0.0
    move[0] = move[1] = move[2] = 0.0
    for k in range(axes.size):
        length = max(-radius, min(axes.step[k] * (boost if k == axes.longest else 1.0), radius))
        gain += length * axes.slope[k]
        for i in range(3):
            move[i] += length * axes.direction[k][i]
    return gain


cdef inline bint leaves_box(const Search* search, const Point* point, int i, double move
                            ) noexcept nogil:
    return move < 0 and point.u[i] <= search.low[i] or move > 0 and point.u[i] >= search.high[i]


cdef double plan_step(const Search* search, const Point* point, double radius, double boost,
                      Axes* axes, double* move) noexcept nogil:
    cdef bint[3] pinned
    cdef bint again = True
    cdef int i
    cdef double gain = 0.0
    for i in range(search.size):
        pinned[i] = search.held[i] or leaves_box(search, point, i, point.local.gradient[i])
    while again:
        find_axes(search.size, point, pinned, axes)
        gain = combine(axes, radius, boost, move)
        again = False
        for i in range(search.size):
            if not pinned[i] and leaves_box(search, point, i, move[i]):
                pinned[i] = again = True
                break
    return gain


cdef double advance(const Search* search, const Point* point, const double* move, double length,
                    Point* trial) except -1 nogil:
    """Evaluate `length` along the move, or at the box if that is nearer. Returns how far."""
    cdef int i, blocking = -1
    cdef double room
    for i in range(search.size):
        if move[i] != 0:
            room = ((search.high[i] if move[i] > 0 else search.low[i]) - point.u[i]) / move[i]
            if room <= length:
                length, blocking = room, i
    trial[0] = point[0]
    for i in range(search.size):
        trial.u[i] = max(search.low[i], min(point.u[i] + length * move[i], search.high[i]))
    if blocking >= 0:
        trial.u[blocking] = search.high[blocking] if move[blocking] > 0 else search.low[blocking]
    search.objective(search.context, trial.u, &trial.local)
    return length


cdef bint find_footing(const Search* search, Point* point) except -1 nogil:
    """Evaluate the start, moving it ever further along one coordinate until it is finite."""
    cdef double[3] move
    cdef double distance = 0.25
    cdef int i, j, sign
    cdef Point start
    for i in range(search.size):
        point.u[i] = max(search.low[i], min(point.u[i], search.high[i]))
    if point.ending == Ending.FRESH or point.ending == Ending.UNDEFINED:
        search.objective(search.context, point.u, &point.local)
    if is_finite(search, &point.local):
        return True
    start = point[0]
    while distance < 1e4:
        for i in range(search.size - 1, -1, -1):
            for sign in range(-1, 2, 2):
                if search.held[i]:
                    continue
                for j in range(3):
                    move[j] = sign if j == i else 0.0
                advance(search, &start, move, distance, point)
                if is_finite(search, &point.local):
                    return True
        distance *= 2
    return False


cdef bint is_redundant(int size, const Point* point, const Axes* axes, const Point* rival
                       ) noexcept nogil:
    cdef int i, j
    cdef double distance = 0.0
    if point.local.value > rival.local.value:
        return False
    if axes.concave and axes.gain < 0.1 and point.local.value + 0.5 < rival.local.value:
        return True
    for i in range(size):
        if fabs(point.u[i] - rival.u[i]) > 0.3:
            return False
        for j in range(size):
            distance -= (rival.local.hessian[i][j]
                         * (point.u[i] - rival.u[i]) * (point.u[j] - rival.u[j]))
    return axes.concave and 0 <= distance < 0.5


cdef void settle(Point* point, const Axes* axes) noexcept nogil:
    cdef int i, j, k
    point.ending = Ending.PEAK
    for i in range(3):
        for j in range(3):
            point.covariance[i][j] = 0.0
            for k in range(axes.size):
                point.covariance[i][j] += (
                    axes.direction[k][i] * axes.direction[k][j] / axes.curvature[k]
                )


cdef int climb(const Search* search, Point* point, bint rough, const Point* rival) except -1 nogil:
    """Maximise from point.u, and say in point.ending how that ended."""
    cdef Axes axes
    cdef Point trial
    cdef double[3] move
    cdef double radius = 2.0, boost = 1.0, longest, before = 0.0, gain, noise, length, taken
    cdef int _step, backtracks, idle = 0
    cdef bint settled, polished = False, accepted
    if not find_footing(search, point):
        point.ending = Ending.UNDEFINED
        return 0
    point.ending = Ending.STUCK
    for _step in range(MOST_STEPS):
        gain = plan_step(search, point, radius, boost, &axes, move)
        longest = fabs(axes.step[axes.longest]) if axes.size else 0.0
        noise = 2e-14 * point.local.magnitude
        settled = axes.concave and axes.gain < SETTLED_GAIN + noise and longest < SETTLED_STEP
        if settled and (polished or longest < 1e-11) or (
                rough and axes.concave and axes.gain < ROUGH_GAIN):
            settle(point, &axes)
            return 0
        if rival != NULL and is_redundant(search.size, point, &axes, rival):
            point.ending = Ending.REDUNDANT
            return 0
        polished = settled
        if boost > 1 and longest < 0.6 * before:
            boost = 1.0
            gain = plan_step(search, point, radius, boost, &axes, move)

        length, accepted = 1.0, False
        for backtracks in range(MOST_BACKTRACKS):
            taken = advance(search, point, move, length, &trial)
            accepted = is_finite(search, &trial.local) and (
                trial.local.value - point.local.value >= 1e-4 * taken * gain - noise
                or (axes.concave and gain < SETTLED_GAIN and longest < 1e-3)
            )
            if accepted:
                break
            length = taken * (0.4 if backtracks < 4 else 0.1)
        if not accepted:
            point.ending = Ending.FLAT if gain < 1e3 * SETTLED_GAIN else Ending.STUCK
            return 0

        idle = idle + 1 if trial.local.value - point.local.value < SETTLED_GAIN + noise else 0
        point[0] = trial
        if idle > MOST_IDLE_STEPS:
            point.ending = Ending.FLAT if gain < 1e3 * (SETTLED_GAIN + noise) else Ending.STUCK
            return 0
        if backtracks:
            radius, boost = max(1e-12, 1.5 * taken * min(radius, longest * boost)), 1.0
        else:
            radius = min(3 * radius, 8.0)
            # Steps that do not shrink are on an exponential slope: lengthen them.
            boost = min(2 * boost, 4096.0) if 0.85 * before < longest < 1.3 * before else 1.0
        before = longest
    return 0
