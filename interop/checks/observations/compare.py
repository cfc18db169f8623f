"""For each NAME, compares what ERT reads from NAME.ert with NAME.ours.csv."""

import sys
import warnings

import numpy as np
import pandas as pd
from ert.config import ErtConfig

warnings.simplefilter("ignore")
IDENTITY = ["OBSKEY", "DATE", "OBSINDEX"]


def rows_of(observations):
    for one in observations:
        shared = {"OBSNAME": one.name, "MEASERROR": one.error}
        if one.type == "summary_observation":
            yield shared | {"OBSKEY": one.key, "DATE": one.date, "OBSVALUE": one.value}
        elif one.type == "general_observation":
            yield shared | {"OBSKEY": f"{one.data}@{one.restart}", "OBSINDEX": one.index, "OBSVALUE": one.value}


for name in sys.argv[1:]:
    theirs = pd.DataFrame(rows_of(ErtConfig.from_file(f"{name}.ert").observation_declarations))
    ours = pd.read_csv(f"{name}.ours.csv")
    ours = ours[ours.OBSTYPE.isin(["smry", "general"])].reset_index(drop=True)
    for table in (ours, theirs):
        table["DATE"] = table.DATE.map(pd.Timestamp)
    assert len(ours) > 10
    pd.testing.assert_frame_equal(ours[IDENTITY], theirs[IDENTITY])
    named = ours.OBSNAME.notna()
    assert list(ours.OBSNAME[named]) == list(theirs.OBSNAME[named])
    # The conversion of history rounds to float32.
    tolerance = 2e-7 if name == "older" else 1e-14
    numbers = ["OBSVALUE", "MEASERROR"]
    np.testing.assert_allclose(ours[numbers], theirs[numbers], rtol=tolerance)
    print(f"{name}: {len(ours)} observations are as in ERT")
