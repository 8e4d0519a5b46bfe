"""Sarhan and Al-Ruzaizaa's Table 1: expected durations under binomial removals.

Their printed numbers are those of a smallest extreme value law, not of the Weibull they name.
"""

import lifecore as lc

LAWS = {
    "For the Weibull that the paper names": lc.Weibull.from_rate(alpha=0.12, beta=0.5),
    "For the law that gives its printed numbers": lc.SmallestExtremeValue(mu=9.365, sigma=2),
}
CHANCES = [0.1, 0.3, 0.5, 0.7, 0.9]

for title, law in LAWS.items():
    print(f"\n{title}, {law}\n  n   m", *(f"  p = {p}" for p in CHANCES))
    for n in (10, 15, 20):
        for m in range(n, n // 2 - 1, -1):
            plans = [lc.Plan(n, m, lc.BinomialRemovals(p)) for p in CHANCES]
            print(f"{n:3} {m:3}", *(f"{plan.expected_duration(law):9.3f}" for plan in plans))
