"""The fastest short scripts that an expert would write for this data, with no checks."""

import re
from glob import glob

import numpy as np

START = np.datetime64("2020-01-01")
MONTHS = (np.arange("2020-01", "2040-02", dtype="M8[M]").astype("M8[D]") - START).astype(float)


def cases(pattern, extension):
    return [path.removesuffix(extension) for path in sorted(glob(f"{pattern}/eclipse/model/*{extension}"))]


def resample(times, steps, is_rate):
    after = np.searchsorted(times, MONTHS).clip(1, len(times) - 1)
    share = ((MONTHS - times[after - 1]) / (times[after] - times[after - 1])).astype("f4")[:, None]
    low, high = steps[after - 1], steps[after]
    return np.where(is_rate, high, low + (high - low) * share)


def read_monthly(pattern, key_pattern):
    import resfo

    runs = cases(pattern, ".SMSPEC")
    spec = {name.strip(): values for name, values in resfo.read(runs[0] + ".SMSPEC")}
    names = zip(spec["KEYWORDS"].astype(str), spec["WGNAMES"].astype(str))
    keys = [f"{word.strip()}:{well.strip()}" if word[0] == "W" else word.strip() for word, well in names]
    wanted = np.array([n for n, key in enumerate(keys) if re.fullmatch(key_pattern, key)])
    is_rate = np.array([bool(re.match("..[PI]R|.WCT|.GOR", keys[n])) for n in wanted])
    cube = np.empty((len(runs), len(MONTHS), len(wanted)), "f4")
    for real, case in enumerate(runs):
        steps = np.array([values for name, values in resfo.read(case + ".UNSMRY") if name == "PARAMS  "], "f4")
        cube[real] = resample(steps[:, 0].astype(float), steps[:, wanted], is_rate)
    return cube


def few(pattern):
    from opm.io.ecl import ESmry

    for case in cases(pattern, ".SMSPEC"):
        summary = ESmry(case + ".SMSPEC")
        steps = np.array([summary[key] for key in ["FOPT", "FOPR", "FWCT"]]).T
        resample(summary["TIME"].astype(float), steps, np.array([False, True, True]))


def all(pattern):
    return read_monthly(pattern, "[FW].*")


def stats(pattern):
    cube = read_monthly(pattern, "WOP[RT]:.*")
    return cube.mean(0), np.percentile(cube, [0, 10, 90, 100], axis=0)


def means(pattern):
    from opm.io.ecl import EclFile, ERst

    sums, counts = np.zeros((2, 500_000)), np.zeros(500_000)
    for case in cases(pattern, ".INIT"):
        init = EclFile(case + ".INIT")
        active = np.flatnonzero(init["PORV"] > 0)
        counts[active] += 1
        sums[0, active] += init["PERMX"]
        sums[1, active] += ERst(case + ".UNRST")["PRESSURE", 48]


def regions(pattern):
    from opm.io.ecl import EclFile, ERst

    rows = []
    for case in cases(pattern, ".INIT"):
        porv, restart = EclFile(case + ".INIT")["PORV"], ERst(case + ".UNRST")
        active = np.flatnonzero(porv > 0)
        layers, porv = active // 10_000, porv[active]
        oil = np.bincount(layers, porv * (1 - restart["SWAT", 48] - restart["SGAS", 48]))
        pressure = np.bincount(layers, porv * restart["PRESSURE", 48]) / np.bincount(layers, porv)
        rows.append([np.full(50, int(case.rsplit("-", 1)[1])), np.arange(50), oil, pressure])
    return dict(zip(["REAL", "k", "OIL", "P"], np.hstack(rows)))


def table(pattern):
    import polars as pl

    return pl.scan_csv(f"{pattern}/volumes.csv", include_file_paths="REAL").collect()
