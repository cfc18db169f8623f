"""Read the tables in the working directory with each reader, and compare with what pyarrow reads from the Parquet files."""

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
from numpy.testing import assert_array_equal

# DuckDB looks at 20,480 rows by default. A small sample lets a small case stand for a large one.
READERS = {
    "DuckDB, CSV": lambda name: duckdb.read_csv(f"{name}.csv", sample_size=20).df(),
    "DuckDB, JSON": lambda name: duckdb.read_json(f"{name}.json", sample_size=20).df(),
    "polars, CSV": lambda name: pl.read_csv(f"{name}.csv").to_pandas(),
    "pandas, CSV": lambda name: pd.read_csv(f"{name}.csv", float_precision="round_trip"),
}


def compare(found, expected, what):
    for column in expected.select_dtypes("number"):
        values = found[column].to_numpy().astype(expected[column].dtype)
        assert_array_equal(values, expected[column].to_numpy(), err_msg=f"{what}: {column}")
    print(f"ok  {what}")


for name in ["rates", "smry"]:
    expected = pq.read_table(f"{name}.parquet").to_pandas()
    for reader, read in READERS.items():
        compare(read(name), expected, f"{name} in {reader}")

assert list(expected["LATE"].unique()) == [2, 2.4] and (expected["LATE"][:200] == 2).all()
assert pl.read_csv("smry.csv").schema["SEED"] == pl.Int64

# As in docs/export.md. Given a bare folder, polars does not pass over the export's list of files.
for way, scan in {
    "glob": pl.scan_parquet("export/**/*.parquet", hive_partitioning=True),
    "folder": pl.scan_parquet("export", hidden_file_prefix="_"),
}.items():
    exported = scan.sort("REAL", "DATE").collect()
    assert set(exported["ENSEMBLE"]) == {"iter-1"}
    compare(exported.to_pandas(), expected, f"the export's {way} in polars")
