"""Writes the tables with types and layouts that are easily misread. Run it in the venv that interop/setup.sh makes."""

from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent

frame = pd.DataFrame(
    {
        "MONTH": pd.period_range("2020-01", periods=2, freq="M"),
        "SPAN": pd.to_timedelta([1, 2], unit="D"),
        "V": [1.5, 2.5],
    }
)
frame.to_parquet(HERE / "periods.parquet")
frame.to_feather(HERE / "periods.arrow")

rows = "values (3000000000::uinteger, 'infinity'::date), (5, '2020-01-01'), (7, null)"
duckdb.sql(f"copy (from ({rows}) t(SEED, UNTIL)) to '{HERE / 'unsigned.parquet'}' (parquet_version v2)")

# The second batch adds to the dictionary, and the third replaces it.
schema = pa.schema({"ZONE": pa.dictionary(pa.int8(), pa.string()), "V": pa.float64()})
options = pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True, compression="lz4")
with pa.ipc.new_stream(HERE / "stream.arrows", schema, options=options) as stream:
    for value, (index, zones) in enumerate([(0, ["a"]), (1, ["a", "b"]), (0, ["c"])]):
        zone = pa.DictionaryArray.from_arrays(pa.array([index], pa.int8()), zones)
        stream.write_batch(pa.record_batch([zone, pa.array([float(value)])], schema))

pq.write_table(schema.empty_table(), HERE / "no-rows.parquet")

# Lists in both versions of a page, over several pages and row groups.
zones = [["Upper", "Lower"], [], None, [None, "Upper"]]
lists = pa.table(
    {
        "ROW": list(range(24)),
        "CELL": pa.array([[row, row + 1, row + 2] for row in range(24)], pa.list_(pa.field("item", pa.int64(), False), 3)),
        "ZONES": [zones[row % 4] for row in range(24)],
        "NONE": pa.array([[]] * 24, pa.list_(pa.null())),
        "POINT": [{"x": 1.0, "y": 2.0}] * 24,
    }
)
for version in (1, 2):
    layout = dict(row_group_size=16, data_page_size=1, write_batch_size=5, data_page_version=f"{version}.0")
    pq.write_table(lists, HERE / f"lists-v{version}.parquet", write_statistics=False, store_schema=False, **layout)
