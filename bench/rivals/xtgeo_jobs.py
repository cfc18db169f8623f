"""xtgeo's maps. Its statistics of surfaces also hold the standard deviation, the median and the extremes."""

from glob import glob

import numpy as np
import pandas as pd
import xtgeo


def surfaces(pattern):
    maps = xtgeo.Surfaces(glob(f"{pattern}/top.gri")).statistics(percentiles=[10, 90])
    columns = {f"VALUE_{name}": maps[name].values.filled(np.nan).ravel() for name in ("mean", "p10", "p90")}
    i, j = np.indices(maps["mean"].values.shape).reshape(2, -1)
    return pd.DataFrame({"i": i, "j": j} | columns)


def oil_column(case):
    grid = xtgeo.grid_from_file(f"{case}.EGRID")
    dz, poro = xtgeo.gridproperties_from_file(f"{case}.INIT", fformat="init", names=["DZ", "PORO"], grid=grid).props
    swat, sgas = xtgeo.gridproperties_from_file(
        f"{case}.UNRST", fformat="unrst", names=["SWAT", "SGAS"], dates=[20240101], grid=grid
    ).props
    x, y, _ = (axis.values.data for axis in grid.get_xyz(asmasked=False))
    column = (dz.values * poro.values * (1 - swat.values - sgas.values)).filled(0)
    surface = xtgeo.RegularSurface(ncol=100, nrow=100, xori=25, yori=25, xinc=50, yinc=50, values=0.0)
    zones = np.ones(x.shape, int)
    surface.hc_thickness_from_3dprops(
        xprop=x, yprop=y, hcpfzprop=column, dzprop=dz.values.filled(0), zoneprop=zones, zone_minmax=(1, 1)
    )
    return surface.values.filled(0)


def map(pattern):
    mean = np.mean([oil_column(path.removesuffix(".EGRID")) for path in glob(f"{pattern}/eclipse/model/*.EGRID")], axis=0)
    i, j = np.indices(mean.shape).reshape(2, -1)
    return pd.DataFrame({"i": i, "j": j, "VALUE": mean.ravel()})
