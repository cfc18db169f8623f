"""Print, as JSON, what ERT made of the observations in the prior of each experiment in ./storage."""

import json
from pathlib import Path

import numpy as np
import polars as pl
from ert.storage import open_storage

STATUSES = {"nan": "missing", "collapsed": "collapsed", "Deactivated, outlier": "outlier", "Active": "active"}


def update_report(prior) -> pl.DataFrame:
    return pl.read_csv(Path("update_log") / str(prior.id) / "Report.csv", infer_schema_length=None)


def facts(experiment) -> dict:
    prior = next(ensemble for ensemble in experiment.ensembles if ensemble.iteration == 0)
    reals = prior.get_realization_list_with_responses()
    table = prior.get_observations_and_responses(experiment.observation_keys, np.array(reals))
    values = table.select(str(real) for real in reals).to_numpy().astype(float)
    terms = ((values - table["observations"].to_numpy()[:, None]) / table["std"].to_numpy()[:, None]) ** 2
    common = terms[~np.isnan(terms).any(axis=1)]
    return {
        "mismatch": [
            {"REAL": real, "OBSNAME": row["observation_key"], "SIMVALUE": row[str(real)]}
            for real in reals
            for row in table.iter_rows(named=True)
        ],
        "misfit": [{"REAL": real, "MISFIT": misfit, "COUNT": len(common)} for real, misfit in zip(reals, common.sum(axis=0))],
        "coverage": [
            {"OBSNAME": row["observation_key"], "STATUS": STATUSES[row["status"]]}
            | ({} if row["status"] == "nan" else {"MEAN": row["response_mean"], "STD": row["response_std"]})
            for row in update_report(prior).iter_rows(named=True)
        ],
    }


with open_storage("storage") as storage:
    print(json.dumps({experiment.name: facts(experiment) for experiment in storage.experiments}))
