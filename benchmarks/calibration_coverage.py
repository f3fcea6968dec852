"""How often 90% intervals hold the truth, on made-up data of every kind that Brote fits.

Usage: python -m benchmarks.calibration_coverage [DATA SETS OF EACH KIND, 10 unless given]
"""

import sys

import numpy as np

from tests.calibration.synthetic import KINDS

WANTED = (0.85, 0.95)


def covered(kind, seed):
    trial = kind(seed)
    draws = trial.fit(seed=seed).draws
    return [0.05 < np.mean(draws[name] < value) < 0.95 for name, value in trial.truth.items()]


def main():
    each, pooled = int(sys.argv[1]) if sys.argv[1:] else 10, []
    for position, kind in enumerate(KINDS):
        hits = [hit for seed in range(each) for hit in covered(kind, 1000 * position + seed)]
        print(f"{kind.__name__:12} {sum(hits):4} of {len(hits):4}  {np.mean(hits):.0%}", flush=True)
        pooled += hits
    share = np.mean(pooled)
    print(f"{'all':12} {sum(pooled):4} of {len(pooled):4}  {share:.1%}, in {each * len(KINDS)} data sets")
    sys.exit(not WANTED[0] <= share <= WANTED[1])


if __name__ == "__main__":
    main()
