"""Sarhan and Al-Ruzaizaa's figures of the duration ratio (REET). Saves sarhan_reet.png."""

import matplotlib.pyplot as plt

import lifecore as lc

law = lc.Weibull.from_rate(alpha=0.12, beta=0.5)
removals = [None, *(lc.BinomialRemovals(p) for p in (0.1, 0.3, 0.7)), lc.UniformRemovals()]

figure, axes = plt.subplots(1, 3, figsize=(18, 4.5), layout="constrained")
for n, ax in zip((10, 15, 20), axes, strict=True):
    ratios = lc.duration_ratios(n, law, removals)
    print(ratios)
    ratios.plot(ax)
figure.savefig("sarhan_reet.png")
