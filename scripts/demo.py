"""Sets lifecore up, fits the insulating-fluid test, and says how long the next one would last."""

from environment import prepare, run

FILE = "lifecore/datasets/insulating_fluid_progressive.csv"

prepare("plot", "xlsx")
run("-m", "lifecore", "fit", FILE)
print(flush=True)
run("-m", "lifecore", "plan", "--from", FILE)
