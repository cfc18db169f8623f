"""Runs a history, a restart from its middle, and a restart from the middle of that. Writes what ESmry reads of them."""

import json
import subprocess
import sys
from pathlib import Path

from opm.io.ecl import ESmry

MODEL = (Path(__file__).parent / "model.txt").read_text()
KEYS = ["TIME", "FOPR", "FOPT", "FPR", "WBHP:P1"]
MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()

# For each run: its folder, the report that it restarts from, its oil rate from there, and the months of its later reports.
# Each restart's first report is later than its parent's next, so a cut by time would keep steps that it must not.
CHAIN = [("history", 0, 100, [2, 3, 4, 5, 6]), ("middle", 2, 10, [7, 8, 9]), ("last", 3, 40, [11, 12])]
# The RUNSPEC keywords, the time of day of START, the SUMMARY keywords, and the header's extension.
VARIANTS = {
    "unified": ("UNIFOUT\nUNIFIN", "", "", "SMSPEC"),
    "reports": ("UNIFOUT\nUNIFIN", "", "RPTONLY", "SMSPEC"),
    "morning": ("UNIFOUT\nUNIFIN", "08:00:00", "RPTONLY", "SMSPEC"),
    "split": ("", "", "RPTONLY", "SMSPEC"),
    "formatted": ("UNIFOUT\nUNIFIN\nFMTOUT\nFMTIN", "08:00:00", "RPTONLY", "FSMSPEC"),
}


def deck(runspec, clock, summary, solution, schedule):
    return f"""RUNSPEC\nDIMENS\n 4 3 1 /\nOIL\nWATER\nMETRIC\nSTART\n 1 JAN 2020 {clock} /\nWELLDIMS\n 2 1 1 2 /\n{runspec}
{MODEL}
SOLUTION\n{solution}
SUMMARY\nFOPR\nFOPT\nFPR\nWBHP\n/\n{summary}
SCHEDULE\n{"SKIPREST" if "RESTART" in solution else ""}\nRPTRST\n BASIC=2 /
WELSPECS\n P1 G1 4 3 1* OIL /\n I1 G1 1 1 1* WATER /\n/
COMPDAT\n P1 2* 1 1 OPEN 1* 50 0.2 /\n I1 2* 1 1 OPEN 1* 50 0.2 /\n/
WCONINJE\n I1 WATER OPEN RATE 50 1* 600 /\n/
{"".join(schedule)}END\n"""


work = Path(sys.argv[1])
expected = []
for variant, (runspec, clock, summary, extension) in VARIANTS.items():
    schedule = []  # one entry for each report
    solution = "EQUIL\n 2000 250 2100 0 /"
    for n, (name, restart, rate, months) in enumerate(CHAIN):
        if n:
            solution = f"RESTART\n '../{CHAIN[n - 1][0]}/CASE' {restart} /"
        control = f"WCONPROD\n P1 OPEN ORAT {rate} 4* 20 /\n/\n"
        schedule = schedule[:restart] + [f"{control}DATES\n 1 {MONTHS[month - 1]} 2020 /\n/\n" for month in months]
        folder = work / variant / name
        folder.mkdir(parents=True)
        (folder / "CASE.DATA").write_text(deck(runspec, clock, summary, solution, schedule))
        flow = ["flow", "CASE.DATA", "--threads-per-process=1", "--enable-esmry=true"]
        done = subprocess.run(flow, cwd=folder, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"flow failed in {folder}:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        header = folder / f"CASE.{extension}"
        # ESmry takes no FSMSPEC from Python, so it reads the same run in binary files.
        binary = work / "morning" / name / "CASE.SMSPEC" if extension == "FSMSPEC" else header
        smry = ESmry(str(binary), load_base_run=True)
        files = [str(path) for path in [header, folder / "CASE.ESMRY"] if path.exists()]
        raw = {key: smry[key].tolist() for key in KEYS}
        expected.append({"files": files, "raw": raw, "report": {key: smry[key, True].tolist() for key in KEYS}})
(work / "expected.json").write_text(json.dumps(expected))
