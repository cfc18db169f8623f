"""Read stats.xlsx with openpyxl, and compare with what pyarrow reads from stats.parquet."""

import openpyxl
import pyarrow.parquet as pq
from numpy.testing import assert_allclose

expected = pq.read_table("stats.parquet")
assert expected.schema.metadata[b"fmu_frames_p10"] == b"high"

book = openpyxl.load_workbook("stats.xlsx")
header, *rows = book["Table"].values
found = dict(zip(header, zip(*rows)))
assert list(found) == expected.column_names
for name in ["STATISTIC", "DATE"]:
    assert list(found[name]) == expected[name].to_pylist(), name
assert_allclose(found["FOPT"], expected["FOPT"].to_pylist(), rtol=1e-7)

about = list(book["About"].values)
assert ("Unit", "FOPT", "SM3") in about
assert any(what == "Percentiles" and "P10 is the high value" in text for what, _, text in about)
assert any(what == "Warning" and "realization 5" in subject for what, subject, _ in about)
print("ok  the workbook in openpyxl")
