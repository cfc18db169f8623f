"""The entries of calls.mjs and operations.mjs that polars, pandas or pyarrow can do too, on the same files.

Usage: peers.py call|operation FOLDER NAME...
Prints the CPU seconds, of all threads, of each name that is here.
"""
import glob
import json
import sys
import tempfile
import time

import numpy as np
import pandas  # noqa: F401  (pyarrow would import it while the clock runs)
import polars as pl
import pyarrow.feather as feather

FEW = ["FOPT", "FOPR", "FWCT"]
LABELS = ["REAL", "DATE", "WELL"]
col = pl.col
numbers = pl.selectors.float()


def table(folder):
    return pl.from_arrow(feather.read_table(f"{folder}/table.arrow", memory_map=False)).rechunk()


def pandas_table(folder):
    return table(folder).to_pandas()


def water_cuts(frame):
    wells = [name[5:] for name in frame.columns if name.startswith("WOPR:")]
    return frame.with_columns((col(f"WWPR:{w}") / (col(f"WOPR:{w}") + col(f"WWPR:{w}"))).alias(f"CUT_{w}") for w in wells)


def storage(folder):
    files = sorted(glob.glob(f"{folder}/ensembles/*/realization-*/summary.parquet"))
    rows = pl.scan_parquet(files, include_file_paths="REAL").filter(col("response_key").is_in(FEW)).collect()
    return rows.pivot("response_key", index=["REAL", "time"], values="values")


def saved_few(folder):
    frame = feather.read_table(f"{folder}/table.arrow", columns=["REAL", "DATE", *FEW], memory_map=True).to_pandas()
    months = np.arange("2020-01", "2040-02", dtype="M8[M]").astype("M8[ms]").astype(float)
    parts = []
    for _, run in frame.groupby("REAL"):
        times = run.DATE.to_numpy("M8[ms]").astype(float)
        after = np.searchsorted(times, months).clip(0, len(times) - 1)
        rates = [run[name].to_numpy()[after] for name in ["FOPR", "FWCT"]]
        parts.append(np.column_stack([np.interp(months, times, run.FOPT), *rates]))
    return np.concatenate(parts)


def scan_runs(folder, name, **options):
    return pl.scan_csv(f"{folder}/realization-*/iter-0/{name}", include_file_paths="REAL", **options)


def volumes(folder, by=("ZONE",)):
    rows = scan_runs(folder, "vol.csv").filter(~pl.any_horizontal(col("ZONE", "REGION", "FACIES") == "Totals"))
    sums = rows.group_by("REAL", *by).agg(numbers.sum())
    both = sums.with_columns((col(f"{name}_OIL") + col(f"{name}_GAS")).alias(name) for name in ["BULK", "PORV", "HCPV"])
    return both.with_columns(
        PORO=col("PORV") / col("BULK"),
        SW=1 - col("HCPV") / col("PORV"),
        BO=col("HCPV_OIL") / col("STOIIP_OIL"),
        BG=col("HCPV_GAS") / col("GIIP_GAS"),
    ).sort("REAL", *by).collect()


def describe(frame):
    """The describe of polars and of pandas goes column by column, which takes far longer on a wide table."""
    return frame.count(), frame.mean(), frame.std(), frame.quantile([0, 0.1, 0.5, 0.9, 1])


def statistics(frame):
    return frame.group_by("DATE", "WELL").agg(numbers.mean().name.suffix("_mean"), numbers.quantile(0.1, "linear"))


# What is done before the clock starts, and what is timed.
OPERATIONS = {
    "agg-wide": (pandas_table, lambda frame: frame.groupby("DATE").mean()),
    "assign-wide": (table, water_cuts),
    "filter": (table, lambda frame: [frame.filter(col("WELL") == f"OP_{well + 1}") for well in range(20)]),
    "storage": (str, storage),
    "read-parquet": (str, lambda folder: pl.read_parquet(f"{folder}/table.parquet")),
    "saved-few": (str, saved_few),
    "rows-wide": (table, lambda frame: frame.to_dicts()),
    "volumes": (str, volumes),
    "write-csv": (table, lambda frame: frame.write_csv(f"{out}/table.csv")),
    "read-arrow": (str, table),
}

CALLS = {
    "loadCsv": (str, lambda folder: scan_runs(folder, "wells.csv", try_parse_dates=True).collect()),
    "loadFile": (str, lambda folder: scan_runs(folder, "vol.csv").collect()),
    "loadGenData": (str, lambda folder: scan_runs(folder, "gen.txt", has_header=False).collect()),
    "loadTable": (str, lambda folder: pl.read_ipc(f"{folder}/realization-*/iter-0/wells.arrow")),
    "getVolumes": (str, lambda folder: volumes(folder, ["ZONE", "REGION"])),
    "Frame.read, CSV": (str, lambda folder: pl.read_csv(f"{folder}/table.csv", try_parse_dates=True)),
    "Frame.read, decimal commas": (str, lambda folder: pl.read_csv(f"{folder}/commas.csv", separator=";", decimal_comma=True)),
    "Frame.read, quotes in each row": (str, lambda folder: pl.read_csv(f"{folder}/quoted.csv", try_parse_dates=True)),
    "Frame.read, Arrow": OPERATIONS["read-arrow"],
    "Frame.read, Parquet": OPERATIONS["read-parquet"],
    "Frame.from": (lambda folder: table(folder).to_dicts(), pl.from_dicts),
    "Frame.concat": (table, lambda frame: pl.concat([frame] * 3, rechunk=True)),
    "Frame.unique": (table, lambda frame: [column.unique(maintain_order=True).to_list() for column in frame]),
    "Frame.select": (table, lambda frame: frame.select(frame.columns[::-1])),
    "Frame.drop": (table, lambda frame: frame.drop(frame.columns[3:])),
    "Frame.rename": (table, lambda frame: frame.rename({name: f"{name}_2" for name in frame.columns})),
    "Frame.assign": (table, lambda frame: frame.with_columns(col(name) / 2 for name in frame.columns[3:])),
    "Frame.filter": (table, lambda frame: frame.filter(col("V0") > 5000)),
    "Frame.sort": (table, lambda frame: frame.sort("WELL", "V0")),
    "Frame.describe": (lambda folder: table(folder).select(numbers).to_pandas(), describe),
    "Frame.melt": (table, lambda frame: frame.unpivot(index=LABELS)),
    "Frame.pivot": (pandas_table, lambda frame: frame.pivot(index=["REAL", "DATE"], columns="WELL")),
    "Frame.join": (table, lambda frame: frame.join(frame, on=LABELS, how="left")),
    "Frame.groupBy": (table, statistics),
    "Frame.toRows": OPERATIONS["rows-wide"],
    "Frame.toCsv": (table, lambda frame: frame.write_csv()),
    "Frame.toArrow": (table, lambda frame: frame.to_arrow()),
    "Frame.write, CSV": OPERATIONS["write-csv"],
    "Frame.write, Arrow": (table, lambda frame: frame.write_ipc(f"{out}/table.arrow")),
    "Frame.write, Parquet": (table, lambda frame: frame.write_parquet(f"{out}/table.parquet", compression="snappy")),
    "Frame.write, JSON": (table, lambda frame: frame.write_json(f"{out}/table.json")),
}

kind, folder, *names = sys.argv[1:]
entries = {"operation": OPERATIONS, "call": CALLS}[kind]
seconds = {}
with tempfile.TemporaryDirectory() as out:
    for name in filter(entries.__contains__, names):
        before, run = entries[name]
        subject = before(folder)
        start = time.process_time()
        result = run(subject)
        seconds[name] = time.process_time() - start
        del result
print(json.dumps(seconds))
