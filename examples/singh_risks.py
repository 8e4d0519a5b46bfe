"""Singh, Singh and Kumar's risk curves for the exponential rate. Saves singh_risks.png."""

import matplotlib.pyplot as plt

import lifecore as lc

law, removals = lc.Exponential(rate=2), lc.BinomialRemovals(0.3)
prior = {"rate": lc.GammaPrior(shape=10, rate=5)}
losses = [lc.SquaredLoss(), lc.EntropyLoss(1.5), lc.EntropyLoss(-1.5)]
estimators = {"MLE": "mle"} | {f"Bayes, {loss}": lc.Bayes(prior, loss) for loss in losses}
studies = {
    m: lc.study(lc.Plan(20, m, removals), law, 2000, m, estimators) for m in range(12, 19, 2)
}

figure, axes = plt.subplots(1, 3, figsize=(18, 4.5), layout="constrained")
for loss, ax in zip(losses, axes, strict=True):
    curves = lc.risk_curves(studies, "rate", loss)
    print(curves)
    curves.plot(ax)
figure.savefig("singh_risks.png")

exact = [law.rate**2 * (m + 2) / ((m - 1) * (m - 2)) for m in studies]
print("The MLE's squared-error risk, in closed form:", *(f"{risk:.4f}" for risk in exact))
