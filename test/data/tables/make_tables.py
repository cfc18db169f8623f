"""Writes the Arrow and Parquet fixtures in this folder with pyarrow, pandas and DuckDB, and numpy's float32 texts."""

from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as pq

HERE = Path(__file__).parent
TIMES = [datetime(1969, 12, 31, 23, 59, 59), None, datetime(2020, 2, 29, 6), datetime(2200, 1, 1)]
DAYS = [date(1950, 1, 1), None, date(2020, 2, 29), date(2300, 1, 1)]
TEXTS = ["", None, "Blåbær ☃ and more than twelve bytes", "a"]
META = dict(unit="SM3/DAY", is_total="False", is_rate="True", is_historical="False", keyword="WOPR", wgname="OP1")

columns = {
    "int8": pa.array([-128, 0, 1, 127], pa.int8()),
    "uint16": pa.array([0, 1, 2, 65535], pa.uint16()),
    "int32": pa.array([-(2**31), None, 0, 2**31 - 1], pa.int32()),
    "uint32": pa.array([0, 1, 2, 2**32 - 1], pa.uint32()),
    "int64": pa.array([-(2**53) + 1, None, 0, 2**40], pa.int64()),
    "huge": pa.array([1, None, -3, 2**53 + 1], pa.int64()),
    "uint64": pa.array([0, 1, 2, 2**64 - 1], pa.uint64()),
    "float16": pa.array(np.array([-1.5, np.nan, 2**-24, np.inf], np.float16)),
    "WOPR:OP1": pa.array([0.5, None, float("nan"), -2], pa.float32()),
    "float64": pa.array([0.1, None, 1e300, float("-inf")]),
    "bool": pa.array([True, None, False, True]),
    "string": pa.array(TEXTS),
    "large": pa.array(TEXTS, pa.large_string()),
    "dictionary": pa.array(["b", None, "a", "b"]).dictionary_encode(),
    "date32": pa.array(DAYS, pa.date32()),
    "date64": pa.array(DAYS, pa.date64()),
    **{unit: pa.array(TIMES, pa.timestamp(unit)) for unit in ["s", "ms", "us", "ns"]},
    "zoned": pa.array([t and t.replace(tzinfo=timezone.utc) for t in TIMES], pa.timestamp("us", "Europe/Oslo")),
    "fine": pa.array([0, None, 1_000_000, -1], pa.timestamp("ns")),
    "decimal": pa.array([Decimal("-0.05"), None, Decimal("12.30"), Decimal(0)], pa.decimal128(9, 2)),
    "long decimal": pa.array([Decimal("1.5"), None, Decimal(-2), Decimal("12345678901234567.8")], pa.decimal128(30, 1)),
    "nothing": pa.nulls(4),
}
fields = [pa.field(name, array.type, metadata=META if ":" in name else None) for name, array in columns.items()]
types = pa.table(list(columns.values()), pa.schema(fields, {"origin": "pyarrow"}))

for codec in ["uncompressed", "lz4", "zstd"]:
    feather.write_feather(types, HERE / f"types-{codec}.arrow", compression=codec, chunksize=3)
pq.write_table(types, HERE / "types-snappy.parquet", row_group_size=3)
pq.write_table(types, HERE / "types-zstd.parquet", compression="zstd", data_page_version="2.0")
pq.write_table(types, HERE / "types-gzip.parquet", compression="gzip", use_deprecated_int96_timestamps=True)
pq.write_table(types, HERE / "types-lz4.parquet", compression="lz4", use_dictionary=False)

nested = {
    "list": pa.array([[1], None, [2, 3], []]),
    "struct": pa.array([{"a": 1, "b": "x"}] * 4),
    "view": pa.array(TEXTS, pa.string_view()),
    "duration": pa.array([1, 2, 3, 4], pa.duration("s")),
    "last": pa.array([1.0, 2.0, 3.0, 4.0]),
}
feather.write_feather(pa.table(nested), HERE / "nested.arrow")
pq.write_table(pa.table(nested), HERE / "nested.parquet")

frame = pd.DataFrame({"x": [1.5, 2.5, 3.5]})
frame.set_axis(pd.RangeIndex(10, 16, 2, name="REAL")).to_parquet(HERE / "range-index.parquet")
feather.write_feather(frame.set_axis(pd.Index(["a", "c", "b"], name="ZONE")), HERE / "index.arrow")
query = "select i::int as n, i / 4 as x, 'w' || (i % 3) as well from range(1000) t(i)"
duckdb.sql(f"copy ({query}) to '{HERE / 'duckdb.parquet'}' (parquet_version v2)")

# Every exponent with the mantissas at its ends, and a seeded sample of all floats and of those of everyday size.
random = np.random.default_rng(1)
edges = [(exponent << 23) + mantissa for exponent in range(255) for mantissa in (0, 1, 2**23 - 1)]
samples = [random.integers(0, 0x7F800000, 700), random.integers(0x3A000000, 0x52000000, 1500)]
bits = np.concatenate([edges, *samples]).astype(np.uint32)
lines = (f"{word:08x} {np.format_float_scientific(word.view(np.float32), trim='-')}\n" for word in bits)
(HERE / "float32.txt").write_text("".join(lines))
