"""Compares the regions' pore volumes and mean pressures with the summary's, at each report."""

import sys

import numpy as np
import pandas as pd
from opm.io.ecl import ESmry

# Both sides start from float32.
TOLERANCE = 1e-6

work = sys.argv[1]
summary = ESmry(f"{work}/CASE.SMSPEC")
ours = pd.read_csv(f"{work}/regions.csv")
for vector in ["RRPV", "RPR"]:
    mine = ours.pivot(index="DATE", columns="FIPNUM", values=vector).to_numpy()
    flows = np.array([summary[f"{vector}:{region}", True] for region in range(1, 5)]).T
    assert mine.shape == flows.shape == (2, 4), (mine.shape, flows.shape)
    error = np.abs(mine / flows - 1).max()
    print(f"{vector} agrees with Flow's to {error:.1e}")
    assert error < TOLERANCE
