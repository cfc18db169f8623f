"""Compare what the hooks wrote in the working directory with ERT's storage, ERT's own files and semeio."""

import html
import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyarrow.feather
from ert.storage import open_storage
from numpy.testing import assert_allclose, assert_array_equal
from resdata.summary import Summary
from semeio.workflows.csv_export2.csv_export2 import csv_exporter

ALL, FAILED, GOOD = list(range(6)), 3, [0, 1, 2, 4, 5]


def runpath(real: int) -> Path:
    return Path(f"runs/realization-{real}/iter-0")


def summary(real: int) -> Summary:
    return Summary(str(runpath(real) / f"eclipse/model/SKUA-{real}"))


def check_warnings_are_seen():
    stdout = Path("ert.stdout").read_text()
    for warning in ["fmu-frames: 1 warning", "no vector matches TCPU", "from loadGenData", "step FAIL_ON_PURPOSE failed"]:
        assert warning in stdout, f"{warning!r} is not in ERT's stdout:\n{stdout}"
    assert "fmu-frames:" not in Path("ert.stderr").read_text()


def check_status():
    status = pd.read_csv("share/status.csv", index_col="REAL")
    assert status.STATE.to_dict() == {real: "failure" if real == FAILED else "success" for real in ALL}
    error = ElementTree.parse(runpath(FAILED) / "ERROR")
    for column, tag in [("STEP", "step"), ("REASON", "reason"), ("STDERR", "stderr")]:
        assert status[column][FAILED] == error.findtext(tag).strip(), column

    steps = pd.read_csv("steps.csv").replace({np.nan: None})
    for real in ALL:
        ours = steps[steps.REAL == real]
        theirs = json.loads((runpath(real) / "status.json").read_text())["steps"]
        assert [(s.FORWARD_MODEL, s.status, s.error) for s in ours.itertuples()] == [
            (s["name"], s["status"], s["error"]) for s in theirs
        ]
        lines = (runpath(real) / "STATUS").read_text().splitlines()[1:]
        assert ours.STARTTIME.count() == len(lines)
        for step, line in zip(ours.itertuples(), lines):
            assert f"{step.STARTTIME} .... {step.ENDTIME}" in line
            assert step.DURATION == (pd.Timedelta(step.ENDTIME) - pd.Timedelta(step.STARTTIME)).seconds


def check_parameters():
    with open_storage("storage", mode="r") as storage:
        (ensemble,) = storage.ensembles
        theirs = ensemble.load_scalars().sort("realization").drop("realization").to_dict()
    text, exact = pd.read_csv("share/parameters.csv"), pd.read_csv("parameters-json.csv")
    assert len(theirs) == 6 and list(text.REAL) == ALL
    for name, values in theirs.items():
        assert_allclose(text[name], values, rtol=1e-5, err_msg=name)  # parameters.txt has six digits
        assert_allclose(exact[name.split(":")[1]], values, rtol=1e-12, err_msg=name)


def check_converted():
    for real in GOOD:
        table = pyarrow.feather.read_table(runpath(real) / f"share/results/unsmry/SKUA-{real}.arrow")
        assert_array_equal(table["FOPT"], summary(real).numpy_vector("FOPT"))
        assert "unfinished" not in json.loads(table.schema.metadata[b"fmu_frames_run"])


def check_tables_and_report():
    final = np.array([summary(real).last_value("FOPT") for real in GOOD])
    statistics = pd.read_csv("share/statistics.csv")
    assert_allclose(statistics[statistics.STATISTIC == "mean"].FOPT.iloc[-1], final.mean(), rtol=1e-6)
    assert_allclose(pd.read_parquet("share/smry").groupby("REAL", observed=True).FOPT.last(), final, rtol=1e-6)
    in_place = [1e6 * np.loadtxt(runpath(real) / "share/results/oil_in_place_0.txt").sum() for real in GOOD]
    assert_allclose(pd.read_csv("share/recovery.csv").RECOVERY, final / in_place, rtol=1e-6)
    report = Path("share/qc.html").read_text()
    assert "Realization 3 fails on purpose: see <FAILING_REALIZATION>" in html.unescape(report) and "<svg" in report


def compare_with_semeio(path: str, time_index: str, keys: list[str]):
    csv_exporter("runpaths.txt", time_index, "semeio.csv", keys)
    ours, theirs = (pd.read_csv(name, parse_dates=["DATE"]) for name in (path, "semeio.csv"))
    assert list(ours.columns) == list(theirs.columns), (list(ours.columns), list(theirs.columns))
    assert ours[["ENSEMBLE", "REAL"]].equals(theirs[["ENSEMBLE", "REAL"]])
    # resdata cuts the times of steps to whole seconds.
    assert (ours.DATE - theirs.DATE).abs().max() <= pd.Timedelta("1s")
    # Flow stores no step at the start date. There semeio shows oil that has not been produced yet, or zeros.
    later = ours.DATE > "2020-01-01"
    assert (ours.FOPT[~later] == 0).all()
    for name in ours.columns[3:]:
        assert_allclose(ours[name][later], theirs[name][later], rtol=1e-5, atol=1e-5 * theirs[name].abs().max(), err_msg=name)


def check_csv_export2():
    compare_with_semeio("share/summary.csv", "monthly", ["F*", "W*"])
    compare_with_semeio("share/raw.csv", "raw", ["WBHP*", "FW*", "FOPT", "TCPU"])


def check_realization_without_parameters():
    for name in ["parameters.txt", "parameters.json"]:
        (runpath(1) / name).unlink()
    subprocess.run(["fmu-frames-csv-export2", "runpaths.txt", "kept.csv", "yearly", "FOPT", "-Q"], check=True)
    kept = pd.read_csv("kept.csv")
    assert list(kept.REAL.unique()) == GOOD
    assert list(kept.REAL[kept["ROCK:PORO"].isna()].unique()) == [1]
    csv_exporter("runpaths.txt", "yearly", "semeio.csv", ["FOPT"])
    print("    semeio keeps", pd.read_csv("semeio.csv").REAL.unique())


for name, check in list(globals().items()):
    if name.startswith("check_"):
        check()
        print("ok ", name)
