"""Louzada, Marchi and Carpenter's study: how the CE2G estimates settle as n grows.

The sample sizes are theirs, with ten times their 100 repeats. The parameter values are ours.
"""

import lifecore as lc

for law in (lc.CE2G(alpha=2, rate=1, theta=0.5), lc.CE2G(alpha=0.5, rate=2, theta=0.2)):
    print(f"\n{law}: bias / RMSE / coverage of 95% Wald intervals")
    print("    n", *(f"{name:>26}" for name in law.params), " no estimate")
    for n in (20, 50, 100, 200, 500, 1000):
        result = lc.study(lc.Plan(n, n), law, size=1000, rng=n)
        cells = [
            f"{result.bias('mle', name).value:9.3f} /{result.rmse('mle', name).value:7.3f} /"
            f"{result.coverage('mle', name).value:6.1%}"
            for name in law.params
        ]
        print(f"{n:5}", *cells, f"{result.n_failed('mle'):12}")
