"""The peer: Python's fmu-ensemble."""

from fmu.ensemble import ScratchEnsemble


def monthly(pattern, keys):
    return ScratchEnsemble("bench", pattern).get_smry(column_keys=keys, time_index="monthly")


def few(pattern):
    return monthly(pattern, ["FOPT", "FOPR", "FWCT"])


def raw(pattern):
    return ScratchEnsemble("bench", pattern).get_smry(column_keys=["FOPT", "FOPR", "FWCT"])


def spread(pattern):
    return monthly(pattern, ["FOPT", "WLPR:OP_227", "WBHP:OP_227"])


def all(pattern):
    return monthly(pattern, ["F*", "W*"])


def csv(pattern, output):
    all(pattern).to_csv(output, index=False)


def stats(pattern):
    return ScratchEnsemble("bench", pattern).get_smry_stats(column_keys=["WOPR:*", "WOPT:*"], time_index="monthly")


def grid(pattern):
    return ScratchEnsemble("bench", pattern).get_eclgrid(["PERMX", "PRESSURE"], report=4, agg="mean")


def text(pattern):
    ens = ScratchEnsemble("bench", pattern)
    return [ens.parameters, ens.get_df("STATUS"), ens.load_csv("volumes.csv")][-1]
