"""Make the runpaths that ERT reads from each config, with a parameter file and results. Print what ERT has read."""

import contextlib
import json
import sys
from pathlib import Path

from ert.config import ErtConfig
from ert.runpaths import Runpaths

REALIZATIONS = [0, 1]


def lay_out(file):
    # ERT's command line goes to the config's folder first.
    with contextlib.chdir(Path(file).parent):
        config = ErtConfig.from_file(Path(file).name)
        runpaths = Runpaths.from_config(config).get_paths(REALIZATIONS, 0)
    responses = config.ensemble_config.response_configs["gen_data"]
    for realization, runpath in zip(REALIZATIONS, map(Path, runpaths)):
        runpath.mkdir(parents=True, exist_ok=True)
        (runpath / f"{config.runpath_config.gen_kw_export_name}.txt").write_text(f"P:A {realization + 1}\n")
        for result in responses.input_files:
            (runpath / result).write_text(f"{realization + 10}\n")
    return {"file": file, "runpaths": runpaths, "observations": len(config.observation_declarations)}


print(json.dumps([lay_out(file) for file in sys.argv[1:]]))
