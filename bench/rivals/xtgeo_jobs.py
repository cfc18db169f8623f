"""xtgeo's statistics of surfaces. They also hold the standard deviation, the median and the extremes."""

from glob import glob

import numpy as np
import pandas as pd
import xtgeo


def surfaces(pattern):
    maps = xtgeo.Surfaces(glob(f"{pattern}/top.gri")).statistics(percentiles=[10, 90])
    columns = {f"VALUE_{name}": maps[name].values.filled(np.nan).ravel() for name in ("mean", "p10", "p90")}
    i, j = np.indices(maps["mean"].values.shape).reshape(2, -1)
    return pd.DataFrame({"i": i, "j": j} | columns)
