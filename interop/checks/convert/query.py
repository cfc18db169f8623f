"""Query the exports in the working directory with DuckDB and pyarrow, and compare with resdata.

Usage: query.py CASE_DIR
"""

import json
import sys
from pathlib import Path

import duckdb
import pyarrow.dataset
from numpy.testing import assert_array_equal
from resdata.summary import Summary

case = Path(sys.argv[1])
smry = duckdb.read_parquet("smry/*/*/*.parquet", hive_partitioning=True)

found = set(duckdb.sql('SELECT DISTINCT ENSEMBLE, "REAL" FROM smry').fetchall())
runs = {(path.parts[-4], int(path.parts[-5].split("-")[1])): path for path in case.glob("*/*/eclipse/model/*.UNSMRY")}
assert found == set(runs) and len(found) > 10, found

for (ensemble, real), path in runs.items():
    if (ensemble, real) == ("iter-0", 5):
        continue  # Its file is cut short, and resdata does not open it.
    ours = smry.filter(f"ENSEMBLE = '{ensemble}' AND \"REAL\" = {real}").fetchnumpy()
    theirs = Summary(str(path), include_restart=False)
    for key in ["FOPT", "FOPR", "FPR"]:
        assert_array_equal(ours[key][-len(theirs) :], theirs.numpy_vector(key), err_msg=f"{path} {key}")
    parameters = dict(line.split() for line in (path.parents[2] / "parameters.txt").read_text().splitlines())
    assert set(ours["ROCK:KVKH"]) == {float(parameters["ROCK:KVKH"])}
assert pyarrow.dataset.dataset("smry", partitioning="hive").count_rows() == len(smry)
print("ok  DuckDB reads what resdata reads")

names = duckdb.sql("SELECT ENSEMBLE FROM read_parquet('odd/*/*/*.parquet', hive_partitioning = true)").fetchall()
assert {name for (name,) in names} == set(json.loads(Path("odd.json").read_text())), names
print("ok  names come back from the paths unchanged")

# The query in docs/export.md.
print(
    duckdb.sql("""
        SELECT ENSEMBLE, count(*) AS realizations, avg(FOPT) AS mean, quantile_cont(FOPT, 0.1) AS p10
        FROM read_parquet('smry/*/*/*.parquet', hive_partitioning = true)
        WHERE DATE = '2023-01-01'
        GROUP BY ENSEMBLE ORDER BY ENSEMBLE
    """)
)
