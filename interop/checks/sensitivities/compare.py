"""Writes two ensembles, and compares the commands correlate and tornado with SciPy and fmu-tools."""

import io
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from fmu.tools.sensitivities import calc_tornadoinput, summarize_design
from scipy import stats

warnings.simplefilter("ignore", FutureWarning)
work = Path(sys.argv[1])
rng = np.random.default_rng(7)


def run(command, case, *flags):
    pattern = f"{work / case}/realization-*/iter-0"
    line = ["node", "dist/bin/fmu-frames.js", command, pattern, "-Q", *flags]
    return pd.read_csv(io.StringIO(subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout))


def write(case, real, parameters):
    folder = work / case / f"realization-{real}" / "iter-0"
    folder.mkdir(parents=True)
    (folder / "parameters.txt").write_text("".join(f"{k} {v}\n" for k, v in parameters.dropna().items()))
    return folder


def check_correlations(size=60):
    table = pd.DataFrame(
        {
            "NORMAL": rng.normal(size=size),
            "SKEWED": rng.lognormal(sigma=3, size=size),
            "TIED": rng.integers(0, 4, size).astype(float),
            "SWITCH": rng.integers(0, 2, size).astype(float),
            "OFFSET": 6.7e6 + rng.normal(size=size),
            "TINY": 1e-30 * rng.normal(size=size),
            "GAPS": np.where(rng.random(size) < 0.3, np.nan, rng.integers(0, 9, size)),
            "CONSTANT": 0.1,
        }
    )
    response = (2 * table.NORMAL - table.TIED + rng.normal(size=size)).round()
    response[[4, 31]] = np.nan
    assert response.nunique() < size / 3, "the response must have ties"
    for real, parameters in table.iterrows():
        folder = write("random", real, parameters)
        if not np.isnan(response[real]):
            (folder / "npv.txt").write_text(f"{response[real]}\n")
    ours = run("correlate", "random", "-d", "npv.txt").set_index("PARAMETER")
    assert set(ours.index) == set(table.columns) - {"CONSTANT"}, ours
    assert ours.PEARSON.abs().is_monotonic_decreasing, ours
    for name, row in ours.iterrows():
        both = table[name].notna() & response.notna()
        x, y = table[name][both], response[both]
        theirs = [stats.pearsonr(x, y).statistic, stats.spearmanr(x, y).statistic, both.sum()]
        np.testing.assert_allclose([row.PEARSON, row.SPEARMAN, row.COUNT], theirs, rtol=0, atol=1e-9, err_msg=name)
    print(f"{len(ours)} parameters correlate as in SciPy")


# SENSNAME, SENSCASE, and the mean and the spread of the effect
CASES = [
    ("rms_seed", "p10_p90", 0, 20),
    ("faults", "open", 150, 20),
    ("faults", "sealed", -90, 20),
    ("contacts", "shallow", 40, 20),
    ("contacts", "deep", 300, 20),
    ("unused", "skip", 900, 20),
    ("facies", "channels", -200, 20),
    ("aquifer", "strong", 70, 20),
    ("porosity", "p10_p90", 10, 170),
]


def check_tornado(seeds=7):
    design, volumes = [], []
    for real in range(seeds * len(CASES)):
        name, case, mean, spread = CASES[real // seeds]
        design.append({"REAL": real, "SENSNAME": name, "SENSCASE": case})
        folder = write("design", real, pd.Series(design[-1]).drop("REAL"))
        if real in (2, 9, 60):  # These crashed.
            continue
        rows = pd.DataFrame({"ZONE": ["Upper", "Upper", "Lower", "Lower"], "REGION": ["West", "East"] * 2})
        rows["STOIIP"] = 1000 + rng.normal(mean, spread, 4)
        volumes.append(rows.assign(REAL=real))
        totals = pd.DataFrame([{"ZONE": "Totals", "REGION": "Totals", "STOIIP": rows.STOIIP.sum()}])
        pd.concat([rows, totals]).to_csv(folder / "volumes.csv", index=False)
    pd.DataFrame(design).to_csv(work / "design.csv", index=False)
    summary = summarize_design(str(work / "design.csv"))

    runs = [("all", "rms_seed", "absolute"), ("Upper", "rms_seed", "percentage"), ("Lower", "5", "absolute")]
    for zone, reference, scale in runs:
        theirs, value = calc_tornadoinput(
            summary, pd.concat(volumes), "STOIIP", ["ZONE", "REGION"], [[zone], ["all"]], reference, scale
        )
        theirs = theirs[::-1]
        flags = ["-b", reference, "-s", scale, "-c", "oil", *([] if zone == "all" else ["-w", f"ZONE={zone}"])]
        ours = run("tornado", "design", "-d", "volumes.csv", "-k", "STOIIP", *flags)
        assert list(ours.SENSNAME) == list(theirs.index), (ours, theirs)
        # fmu-tools rounds to two decimals.
        np.testing.assert_allclose(ours[["LOW", "HIGH"]], theirs[["low", "high"]].astype(float), rtol=0, atol=0.00501)
        np.testing.assert_allclose(ours.REFERENCE, value, rtol=1e-12)
        np.testing.assert_array_equal(
            ours[["LOW_CASE", "HIGH_CASE", "LOW_COUNT", "HIGH_COUNT"]].fillna(""),
            theirs[["leftlabel", "rightlabel", "numreal1", "numreal2"]].fillna(""),
        )
    print(f"{len(runs)} tornado tables of {len(ours)} sensitivities are as in fmu-tools")


check_correlations()
check_tornado()
