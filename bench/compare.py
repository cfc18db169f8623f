"""Checks that our result holds the same numbers as fmu-ensemble's."""

import sys

import numpy as np
import pandas as pd

# float32 keeps 7 digits, and the peer rounds to it at other points in the arithmetic than we do.
TOLERANCE = 1e-6


def compare(job, theirs, path):
    ours = pd.read_feather(path)
    if isinstance(theirs, dict):
        theirs = pd.DataFrame(theirs)
    if job == "stats":
        theirs = theirs.reset_index().rename(columns={"statistic": "STATISTIC"})
    if job == "grid":
        # Where no realization has the cell the peer gives 0, and we give a missing value.
        ours = ours.fillna({"PERMX": 0, "PRESSURE": 0})
        # `active` counts within one realization, and the peer takes whichever it found first.
        theirs = theirs.drop(columns="active")
        ours = ours.drop(columns="active")
    if "DATE" in theirs:
        theirs["DATE"] = pd.to_datetime(theirs["DATE"])
    if set(ours) != set(theirs) or len(ours) != len(theirs):
        sys.exit(f"{job}: shapes {ours.shape} and {theirs.shape}; unshared columns {sorted(set(ours) ^ set(theirs))[:9]}")
    keys = [key for key in ["STATISTIC", "REAL", "DATE", "k", "j", "i"] if key in ours]
    orders = [table[keys].reset_index(drop=True).sort_values(keys, kind="stable").index.to_numpy() for table in (ours, theirs)]
    worst = 0.0
    for name in ours:
        mine, other = (table[name].to_numpy()[order] for table, order in zip((ours, theirs), orders))
        if mine.dtype.kind not in "fi":
            if not (mine == other).all():
                sys.exit(f"{job}: {name} differs")
            continue
        finite = np.isfinite(mine)
        if (finite != np.isfinite(other.astype(float))).any():
            sys.exit(f"{job}: {name} is finite on one side only")
        mine, other = mine[finite].astype(float), other[finite].astype(float)
        error = np.abs(mine - other).max(initial=0) / (np.abs(mine).max(initial=0) or 1)
        if not error <= TOLERANCE:
            sys.exit(f"{job}: {name} differs by {error:.1e} of its largest value")
        worst = max(worst, error)
    print(f"{job}: {ours.shape[0]} rows x {ours.shape[1]} columns agree, to {worst:.0e} of each column's largest value")
