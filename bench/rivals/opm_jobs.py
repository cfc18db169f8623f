"""OPM's C++ reader. It gives the stored steps: it does no resampling and builds no table."""

from glob import glob

from opm.io.ecl import ESmry


def few(pattern):
    cases = map(ESmry, glob(f"{pattern}/eclipse/model/*.SMSPEC"))
    return [[case[key] for key in ["TIME", "FOPT", "FOPR", "FWCT"]] for case in cases]
