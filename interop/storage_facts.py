"""Print, as JSON, what ERT's own API reports about a storage folder.

Usage: storage_facts.py STORAGE [SUMMARY_KEY...]

Every summary vector is included unless keys are given.
"""

import json
import sys

import numpy as np
import polars as pl
from ert.storage import open_storage

# Standard-normal draws, far into the tails, at which each prior is evaluated.
DRAWS = [-9, -6, -3.5, -2, -1.1, -0.4, -1e-3, 0, 0.2, 0.7, 1.3, 2.6, 4, 5.5, 9]


def summary_of(ensemble, real: int, keys: list[str]) -> dict:
    table = ensemble.load_responses("summary", (real,)).pivot(on="response_key", index="time", values="values")
    table = table.sort("time")
    vectors = table.drop("time").select(keys or pl.all())
    return {"dates": table["time"].to_list(), "vectors": vectors.to_dict(as_series=False)}


def describe_realization(ensemble, real: int, keys: list[str]) -> dict:
    failure = ensemble.get_failure(real)
    facts = {
        "real": real,
        "states": sorted(ensemble.get_ensemble_state()[real]),
        "failure": failure and {"type": failure.type, "message": failure.message},
    }
    if real in ensemble.get_realization_list_with_responses():
        if "summary" in ensemble.experiment.response_configuration:
            facts["summary"] = summary_of(ensemble, real, keys)
        facts["genData"] = ensemble.load_responses("gen_data", (real,)).drop("realization").fill_nan(None).to_dicts()
    return facts


def describe_ensemble(ensemble, keys: list[str]) -> dict:
    return {
        "id": ensemble.id,
        "name": ensemble.name,
        "iteration": ensemble.iteration,
        "priorId": ensemble.parent,
        "size": ensemble.ensemble_size,
        "parameters": ensemble.load_scalars().to_dicts(),
        "untransformedParameters": ensemble.load_scalar_keys().to_dicts(),
        "misfit": ensemble.load_all_misfit_data().to_dicts(),
        "realizations": [describe_realization(ensemble, real, keys) for real in range(ensemble.ensemble_size)],
    }


def describe_prior(prior) -> dict:
    return {
        "group": prior.group_name,
        "name": prior.name,
        "distribution": prior.distribution.model_dump(),
        "atDraws": prior.transform_numpy(np.array(DRAWS, dtype=float)).tolist(),
    }


def describe_experiment(experiment, keys: list[str]) -> dict:
    return {
        "id": experiment.id,
        "name": experiment.name,
        "type": experiment.experiment_type,
        "priors": [describe_prior(prior) for prior in experiment.parameter_configuration.values()],
        "responseKeys": experiment.response_type_to_response_keys,
        "observations": {kind: table.to_dicts() for kind, table in sorted(experiment.observations.items())},
        "ensembles": [describe_ensemble(e, keys) for e in sorted(experiment.ensembles, key=lambda e: e.started_at)],
    }


def to_text(value) -> str:
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


if __name__ == "__main__":
    with open_storage(sys.argv[1], mode="r") as storage:
        experiments = [describe_experiment(e, sys.argv[2:]) for e in sorted(storage.experiments, key=lambda e: e.name)]
        facts = {"version": storage.version, "draws": DRAWS, "experiments": experiments}
        print(json.dumps(facts, indent=1, default=to_text))
