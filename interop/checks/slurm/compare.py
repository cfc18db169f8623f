"""Compare what fmu-frames said and wrote with Slurm's own record, and with resdata. Run in the case's folder."""

import re
from pathlib import Path

import pandas as pd
import pyarrow.feather
from resdata.summary import Summary

CANCELLED, SUCCEEDED, FAILED = 0, [1, 2], 3


def runpath(real: int) -> Path:
    return Path(f"runs/realization-{real}/iter-0")


def table(name: str) -> pd.DataFrame:
    return pd.read_csv(name).set_index("REAL")


jobs = re.findall(r"JobName=SKUA-(\d) .*? JobState=(\w+)", Path("slurm-jobs.txt").read_text())
slurm = {int(real): state for real, state in jobs}
assert [slurm[real] for real in [CANCELLED, *SUCCEEDED]] == ["CANCELLED", "COMPLETED", "COMPLETED"], slurm
assert len(jobs) == 4 and slurm[FAILED] != "COMPLETED", jobs
print("ok  Slurm ran four jobs:", slurm)

killed = f"Slurm ended job {Path('cancelled-job.txt').read_text().strip()} on localhost: CANCELLED AT"
assert table("before.csv").STATE[CANCELLED] == "running"
for name in ["share/status.csv", "after.csv"]:
    status = table(name)
    assert list(status.STATE) == ["failure", "success", "success", "failure"], status
    assert status.STEP[CANCELLED] == "GATED_FLOW" and killed in status.REASON[CANCELLED], status.REASON[CANCELLED]
    assert status.STEP[FAILED] == "FAIL_ON_PURPOSE" and "Slurm" not in status.REASON[FAILED], status.REASON[FAILED]
print("ok  the cancelled job was running, and is a failure to the hook and afterwards")

events = Path("events.txt").read_text()
assert f"realization-{CANCELLED} failure GATED_FLOW" in events and killed in events and "stalled" not in events
assert all(f"realization-{real} success" in events for real in SUCCEEDED)
print("ok  the watch followed every job to its end")

warnings = Path("warnings.csv").read_text()
assert "unfinished" in warnings and killed in warnings, warnings
assert not list(runpath(CANCELLED).rglob("*.arrow"))
print("ok  the cancelled job's summary is unfinished, and was not converted")

from_arrow = table("last-from-arrow.csv")
assert list(from_arrow.index) == SUCCEEDED
for real in SUCCEEDED:
    expected = Summary(str(runpath(real) / f"eclipse/model/SKUA-{real}")).numpy_vector("FOPT")
    assert abs(from_arrow.FOPT[real] / expected[-1] - 1) < 1e-7
    for folder in ["unsmry", "tables/ecl_summary"]:
        converted = pyarrow.feather.read_table(runpath(real) / f"share/results/{folder}/SKUA-{real}.arrow")
        assert list(converted["FOPT"].to_numpy()) == list(expected)
print("ok  the node's Arrow files, in both folders, have resdata's values")

report = Path("share/qc.html").read_text()
assert killed in report and "<svg" in report
recovery = table("share/recovery.csv").RECOVERY
assert list(recovery.index) == SUCCEEDED and recovery.between(0.01, 1).all(), recovery
assert set(SUCCEEDED) <= set(table("share/summary.csv").index)
print("ok  the hooks wrote the report, which names the cancelled job, and the tables")
