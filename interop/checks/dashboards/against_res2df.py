"""Compare the Arrow files below ours/ and res2df/, and what we read from the latter."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.testing import assert_array_equal

LZ4_FRAME = bytes.fromhex("04224d18")


def read(path) -> pa.Table:
    table = pa.ipc.open_file(str(path)).read_all()
    table.validate(full=True)
    return table


def meaning(field: pa.Field) -> dict:
    """res2df gives a placeholder for the number of a vector that has none. We leave it out, as webviz allows."""
    metadata = dict(field.metadata or {})
    if metadata.get(b"get_num") in (b"0", b"None", b"-32676"):
        del metadata[b"get_num"]
    return metadata


read_back = read("read-from-res2df.arrow")
for real in range(3):
    name = f"realization-{real}/iter-1/share/results/unsmry/TERN-{real}.arrow"
    ours, theirs = read(f"ours/{name}"), read(f"res2df/{name}")
    assert ours.schema[0] == theirs.schema[0] == pa.field("DATE", pa.timestamp("ms"))
    assert set(ours.column_names) - {"TIME"} == set(theirs.column_names) - {"TIME"}, set(ours.column_names) ^ set(theirs.column_names)
    dates = ours["DATE"].to_numpy()
    assert (np.diff(dates) > np.timedelta64(0, "ms")).all()
    # resdata cuts the times of steps to whole seconds.
    assert np.abs(dates - theirs["DATE"].to_numpy()).max() <= np.timedelta64(1, "s")

    assert LZ4_FRAME in Path(f"res2df/{name}").read_bytes(), "res2df no longer compresses its files"
    own_rows = read_back.filter(pc.equal(read_back["REAL"], real))
    for field in theirs.schema:
        if field.name != "TIME":
            assert_array_equal(own_rows[field.name], theirs[field.name], err_msg=field.name)
        if field.name != "DATE":
            assert ours.field(field.name).type == field.type == pa.float32()
            assert_array_equal(ours[field.name], theirs[field.name], err_msg=field.name)
            assert ours.field(field.name).metadata == meaning(field), (ours.field(field.name).metadata, field.metadata)
print(f"ok  {theirs.num_columns} columns have res2df's types, metadata and values, and we read its LZ4 files")
