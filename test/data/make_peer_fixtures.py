"""Writes what the Python peers make of Tern: resdata.json and saved/python. Run it from the project's root."""

import datetime
import json
import shutil
import warnings
from pathlib import Path

from fmu.ensemble import ScratchEnsemble
from resdata.summary import Summary

warnings.simplefilter("ignore")
DATA = Path("test/data")


def describe(path):
    case = Summary(str(DATA / path))
    keys = sorted(case.keys())
    nodes = {key: case.smspec_node(key) for key in keys}
    inside = [f"{year}-{month:02}-17T06:00:00" for year in range(2020, 2024) for month in (2, 9)]
    dates = [datetime.datetime.fromisoformat(date) for date in inside]
    return {
        "dates": inside,
        "steps": len(case),
        "reports": [str(date) for date in case.report_dates],
        "vectors": {
            key: {
                "unit": case.unit(key),
                "isRate": node.is_rate(),
                "isTotal": node.is_total(),
                "isHistorical": node.is_historical(),
                "values": [float(f"{value:.8g}") for value in case.numpy_vector(key, time_index=dates)],
            }
            for key, node in nodes.items()
        },
    }


cases = [f"tern/realization-0/{name}/eclipse/model/TERN-0" for name in ("iter-0", "pred")]
(DATA / "resdata.json").write_text(json.dumps({path: describe(path) for path in cases}, separators=(",", ":")) + "\n")

ensemble = ScratchEnsemble("prior", str(DATA / "tern/realization-[015]/iter-0"), manifest={"purpose": "fixture"})
ensemble.load_smry(column_keys=["FOPT", "FOPR", "FPR"], time_index="yearly")
ensemble.load_txt("outputs.txt")
ensemble.load_scalar("npv.txt")
ensemble.load_csv("share/results/volumes/geogrid--oil.csv")
saved = DATA / "saved/python"
ensemble.to_virtual().to_disk(str(saved), delete=True)
# These hold absolute paths, copies of Tern and the peer's own text.
shutil.rmtree(saved / "__discoveredfiles", ignore_errors=True)
for name in ("__files.csv", "__files.parquet", "README"):
    (saved / name).unlink()
