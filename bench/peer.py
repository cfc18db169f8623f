"""Run one benchmark job in the peer. Usage: peer.py JOB GLOB [FILE]

The job `csv` writes FILE. For the others FILE is our result, which must hold the same numbers as the peer's.
"""

import logging
import sys
import warnings

warnings.simplefilter("ignore")
warnings.showwarning = lambda *_: None  # resdata turns its own on again.
logging.disable(logging.CRITICAL)
job, pattern, *file = sys.argv[1:]
FEW = ["FOPT", "FOPR", "FWCT"]


def esmry():
    """OPM's C++ reader gives the stored steps. It does no resampling and builds no table."""
    from glob import glob

    from opm.io.ecl import ESmry

    cases = map(ESmry, glob(f"{pattern}/eclipse/model/*.SMSPEC"))
    return [[case[key] for key in ["TIME", *FEW]] for case in cases]


def fmu_ensemble():
    from fmu.ensemble import ScratchEnsemble

    ens = ScratchEnsemble("bench", pattern)
    smry = lambda keys: ens.get_smry(column_keys=keys, time_index="monthly")
    return {
        "few": lambda: smry(FEW),
        "all": lambda: smry(["F*", "W*"]),
        "stats": lambda: ens.get_smry_stats(column_keys=["WOPR:*", "WOPT:*"], time_index="monthly"),
        "grid": lambda: ens.get_eclgrid(["PERMX", "PRESSURE"], report=4, agg="mean"),
        "text": lambda: [ens.parameters, ens.get_df("STATUS"), ens.load_csv("volumes.csv")][-1],
        "spread": lambda: smry(["FOPT", "WLPR:OP_227", "WBHP:OP_227"]),
        "csv": lambda: smry(["F*", "W*"]).to_csv(file[0], index=False),
    }[job]()


result = esmry() if job == "esmry" else fmu_ensemble()
if file and job != "csv":
    from compare import compare

    compare(job, result, file[0])
