"""xtgeo's maps. Its statistics of surfaces also hold the standard deviation, the median and the extremes."""

from glob import glob

import numpy as np
import pandas as pd
import resfo
import xtgeo


def surfaces(pattern):
    maps = xtgeo.Surfaces(glob(f"{pattern}/top.gri")).statistics(percentiles=[10, 90])
    columns = {f"VALUE_{name}": maps[name].values.filled(np.nan).ravel() for name in ("mean", "p10", "p90")}
    i, j = np.indices(maps["mean"].values.shape).reshape(2, -1)
    return pd.DataFrame({"i": i, "j": j} | columns)


def oil_column(case):
    grid = xtgeo.grid_from_file(f"{case}.EGRID")
    x, y, _ = (axis.values.data for axis in grid.get_xyz(asmasked=False))
    # xtgeo's own readers of properties need headers that the benchmark's files lack, so this calls the library under them.
    with open(f"{case}.INIT", "rb") as init, open(f"{case}.UNRST", "rb") as restart:
        last = {entry.read_keyword().strip(): entry for file in (init, restart) for entry in resfo.lazy_read(file)}
        porv, thickness, poro, swat, sgas = (last[name].read_array() for name in ["PORV", "DZ", "PORO", "SWAT", "SGAS"])
    dz, column = np.zeros((2, porv.size))
    dz[porv > 0], column[porv > 0] = thickness, thickness * poro * (1 - swat - sgas)
    dz, column = (values.reshape(x.shape, order="F") for values in (dz, column))
    surface = xtgeo.RegularSurface(ncol=100, nrow=100, xori=25, yori=25, xinc=50, yinc=50, values=0.0)
    zones = np.ones(x.shape, int)
    surface.hc_thickness_from_3dprops(
        xprop=x, yprop=y, hcpfzprop=column, dzprop=dz, zoneprop=zones, zone_minmax=(1, 1)
    )
    return surface.values.filled(0)


def map(pattern):
    # xtgeo needs GRIDUNIT, which the benchmark's grids leave out.
    xtgeo.grid3d._egrid.EGrid.grid_units = xtgeo.Units.METRES
    mean = np.mean([oil_column(path.removesuffix(".EGRID")) for path in glob(f"{pattern}/eclipse/model/*.EGRID")], axis=0)
    i, j = np.indices(mean.shape).reshape(2, -1)
    return pd.DataFrame({"i": i, "j": j, "VALUE": mean.ravel()})
