"""The reader that ERT uses. It gives the stored steps: it does no resampling and builds no table."""

from glob import glob

import numpy as np
from resfo_utilities import SummaryReader


def steps_of(path):
    reader = SummaryReader(case_path=path.removesuffix(".SMSPEC"))
    names = [keyword.summary_variable for keyword in reader.summary_keywords]
    columns = [names.index(key) for key in ["TIME", "FOPT", "FOPR", "FWCT"]]
    return np.array([step[columns] for step in reader.values(report_step_only=False)])


def few(pattern):
    return [steps_of(path) for path in glob(f"{pattern}/eclipse/model/*.SMSPEC")]
