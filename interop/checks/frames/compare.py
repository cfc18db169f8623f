"""Usage: compare.py FOLDER. Gives ours.mjs two tables with gaps, and compares what it makes of them with pandas."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

folder = Path(sys.argv[1])
random = np.random.default_rng(1)


def with_gaps(values):
    return np.where(random.random(len(values)) < 0.15, np.nan, values)


def finite(series):
    """Where pandas gives an infinity for a division by zero or for ln(0), we give a missing value."""
    return series.replace([np.inf, -np.inf], np.nan)


def plain(frame):
    """The same values, in types that do not depend on who wrote them."""
    columns = {}
    for name, column in frame.reset_index(drop=True).items():
        if pd.api.types.is_datetime64_any_dtype(column):
            columns[name] = column.astype("datetime64[ms]")
        elif pd.api.types.is_numeric_dtype(column):
            columns[name] = column.astype(float)
        else:
            columns[name] = column.astype(object).where(column.notna(), None)
    return pd.DataFrame(columns)


def compare(name, expected, unordered=False):
    pair = [plain(pd.read_parquet(folder / f"{name}.parquet")), plain(expected)]
    if unordered:
        pair = [frame.sort_values(list(frame.columns)).reset_index(drop=True) for frame in pair]
    assert len(expected) > 2, name
    pd.testing.assert_frame_equal(*pair, rtol=1e-12, obj=name)
    print(f"ok  {name}: {len(expected)} rows")


zones = ["Upper", "Mid", "Lower", None]
dates = pd.date_range("2020-01-01", periods=6, freq="MS")
rows = [(real, date, zone) for real in range(20) for date in dates for zone in zones]
left = pd.DataFrame(rows, columns=["REAL", "DATE", "ZONE"]).sample(frac=0.8, random_state=1).reset_index(drop=True)
left["A"] = with_gaps(random.normal(2, 5, len(left)))
left["B"] = with_gaps(random.integers(-3, 6, len(left)))
right = pd.DataFrame({"REAL": random.integers(10, 30, 60), "ZONE": random.choice(zones, 60), "A": random.random(60)})
left.to_parquet(folder / "left.parquet")
left.to_csv(folder / "left.csv", index=False)
right.to_parquet(folder / "right.parquet")
subprocess.run(["node", Path(__file__).with_name("ours.mjs"), folder], check=True)

compare("from_csv", left)
for how in ["left", "inner", "outer"]:
    merged = left.merge(right, on=["REAL", "ZONE"], how=how, suffixes=("", "_right"))
    compare(f"{how}_join", merged, unordered=how != "left")

groups = left.groupby(["ZONE", "DATE"], dropna=False).A
statistics = groups.agg(["count", "mean", "median", "min", "max", "std", "var", "sum"]).assign(p10=groups.quantile(0.1))
compare("groups", statistics.add_prefix("A_").reset_index())

A, B = left.A, left.B
with np.errstate(all="ignore"):
    assigned = left.assign(
        ARITHMETIC=finite(left.eval("-A ** 2 + B * 3 - A / B")),
        REMAINDER=A % B,
        FUNCTIONS=finite(A.abs() + np.sqrt(B) + np.log(B) + np.log10(B)),
        CHOICE=np.maximum(A, B).where(left.ZONE == "Upper", np.minimum(A, B)).where(left.ZONE.notna()),
        MEAN=left[["A", "B"]].mean(axis=1, skipna=False),
        FUNCTION=A + B,
    )
compare("assigned", assigned)
compare("filtered", left[(A > -3) & (A <= 8) & (left.DATE >= "2020-03-01") & left.REAL.isin(right.REAL)])
compare("unique", pd.DataFrame({"ZONE": left.ZONE.unique()}))
compare("trimmed", left.rename(columns={"A": "B", "B": "A"}).drop(columns="ZONE").tail(7))

described = left[["A", "B"]].describe(percentiles=[0.1, 0.5, 0.9])
compare("described", described.rename(index={"10%": "p10", "50%": "p50", "90%": "p90"}).reset_index(names="STATISTIC"))

named = left.fillna({"ZONE": "null"})
wide = named.pivot(index=["REAL", "DATE"], columns="ZONE", values=["A", "B"])
wide.columns = [f"{value}_{zone}" for value, zone in wide.columns]
compare("pivoted", wide[[f"{value}_{zone}" for value in "AB" for zone in named.ZONE.unique()]].reset_index())
