"""Compares a map of the oil column with xtgeo's on the same nodes, and its volume with the grid's.

xtgeo interpolates between the cells' centres, where we take the cell that a node lies in. So the two differ most at the
fault and the oil's edge, and xtgeo has nothing in the outer half of the outer cells, which is not compared.
"""

import sys

import numpy as np
import xtgeo

work = sys.argv[1]
grid = xtgeo.grid_from_file(f"{work}/CASE.EGRID")
poro, porv = (xtgeo.gridproperty_from_file(f"{work}/CASE.INIT", name=name, grid=grid).values for name in ["PORO", "PORV"])
soil = 1 - xtgeo.gridproperty_from_file(f"{work}/CASE.UNRST", name="SWAT", date=20210101, grid=grid).values
x, y, _ = (axis.values for axis in grid.get_xyz(asmasked=False))
dz = grid.get_dz(asmasked=False).values

ours = xtgeo.surface_from_file(f"{work}/oil.gri")
theirs = ours.copy()
theirs.values = 0.0
column = np.ma.filled(dz * poro * soil, 0)
theirs.hc_thickness_from_3dprops(
    xprop=x.data, yprop=y.data, hcpfzprop=column, dzprop=dz.data, zoneprop=np.ones(x.shape, int), zone_minmax=(1, 1)
)

mine, other = ours.values.filled(0), theirs.values.filled(0)
is_mapped = other > 0
errors = np.abs(mine - other)[is_mapped] / other.max()
volume = mine.sum() * ours.xinc * ours.yinc
for what, error, tolerance in [
    ("the mean difference from xtgeo, as a share of the thickest column", errors.mean(), 0.03),
    ("its median", np.median(errors), 0.01),
    ("its 95th percentile", np.percentile(errors, 95), 0.1),
    ("the difference from xtgeo's volume", abs(mine[is_mapped].sum() / other.sum() - 1), 0.01),
    ("the difference from the sum of PORV * SOIL", abs(volume / (porv * soil).sum() - 1), 0.01),
]:
    print(f"{what}: {error:.2%}, of {tolerance:.0%} allowed")
    assert error < tolerance
