"""The reader that ERT uses. It gives the stored steps: it does no resampling and builds no table."""

import json
import re
from glob import glob
from pathlib import Path

import numpy as np
from resfo_utilities import CornerpointGrid, SummaryReader


def steps_of(path):
    reader = SummaryReader(case_path=path.removesuffix(".SMSPEC"))
    names = [keyword.summary_variable for keyword in reader.summary_keywords]
    columns = [names.index(key) for key in ["TIME", "FOPT", "FOPR", "FWCT"]]
    return np.array([step[columns] for step in reader.values(report_step_only=False)])


def few(pattern):
    return [steps_of(path) for path in glob(f"{pattern}/eclipse/model/*.SMSPEC")]


def rft(pattern):
    """Only the cells of the points, as columns. It reads no RFT file."""
    points = json.loads((Path(pattern).parents[1] / "points.json").read_text())
    rows = [
        (int(re.search(r"realization-(\d+)", path)[1]), *(index + 1 for index in cell))
        for path in glob(f"{pattern}/eclipse/model/*.EGRID")
        for cell in CornerpointGrid.read_egrid(path).find_cell_containing_point(points)
    ]
    return dict(zip(["REAL", "i", "j", "k"], zip(*rows)))
