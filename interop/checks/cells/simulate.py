"""Simulates a dome that is turned by 30 degrees, with leaning pillars, a fault, and a layer that pinches out."""

import subprocess
import sys
from pathlib import Path

import numpy as np

NX, NY, NZ = 30, 24, 4
COS, SIN = np.cos(np.pi / 6), np.sin(np.pi / 6)

j, i = np.indices((NY + 1, NX + 1))
ends = [(100 * i + lean, 100 * j, depth) for lean, depth in [(0, 1900), (60, 2200)]]
coord = np.stack([np.broadcast_to(axis, i.shape) for end in ends for axis in end], axis=-1)

# The corners of the cells, two for each cell along each axis.
row, column = np.indices((2 * NY, 2 * NX))
u, v = (column + 1) // 2 / NX, (row + 1) // 2 / NY
top = 2000 + 120 * ((u - 0.5) ** 2 + (v - 0.5) ** 2) + 12 * (column // 2 >= 18)
thicknesses = [6 + 4 * u, np.clip(20 * (0.6 - v), 0, None), 8 + 0 * u, 5 + 5 * v]
horizons = top + np.cumsum([0 * u, *thicknesses], axis=0)
zcorn = np.stack([horizons[(n + 1) // 2] for n in range(2 * NZ)])

k, j, i = np.indices((NZ, NY, NX))
arrays = {
    "COORD": coord,
    "ZCORN": zcorn,
    "ACTNUM": (i + j > 4).astype(int),
    "PORO": 0.15 + 0.1 * i / NX + 0.02 * k,
    **{name: np.full(k.shape, 300) for name in ["PERMX", "PERMY", "PERMZ"]},
}


def keyword(name, values):
    return "\n".join([name, *map(str, values.ravel()), "/\n"])


model = (Path(__file__).parent.parent / "restarts/model.txt").read_text()
deck = f"""RUNSPEC\nDIMENS\n {NX} {NY} {NZ} /\nOIL\nWATER\nMETRIC\nSTART\n 1 JAN 2020 /\nWELLDIMS\n 2 4 1 2 /
REGDIMS\n 4 /\nUNIFOUT\nGRID\nINIT
MAPAXES\n {460000 - 1000 * SIN} {5930000 + 1000 * COS} 460000 5930000 {460000 + 1000 * COS} {5930000 + 1000 * SIN} /
{"".join(keyword(name, values) for name, values in arrays.items())}
{model[model.index("PROPS") :]}
REGIONS\n{keyword("FIPNUM", 1 + (i >= 18) + 2 * (k >= 2))}
SOLUTION\nEQUIL\n 2000 250 2050 0 /\nSUMMARY\nRRPV\n/\nRPR\n/\nSCHEDULE\nRPTRST\n BASIC=2 /
WELSPECS\n P1 G1 15 12 1* OIL /\n I1 G1 25 6 1* WATER /\n/
COMPDAT\n P1 2* 1 1 OPEN 1* 50 0.2 /\n I1 2* 3 4 OPEN 1* 50 0.2 /\n/
WCONINJE\n I1 WATER OPEN RATE 1500 1* 600 /\n/\nWCONPROD\n P1 OPEN ORAT 2000 4* 20 /\n/
DATES\n 1 JUL 2020 /\n 1 JAN 2021 /\n/\nEND\n"""

work = Path(sys.argv[1])
(work / "CASE.DATA").write_text(deck)
done = subprocess.run(["flow", "CASE.DATA", "--threads-per-process=1"], cwd=work, capture_output=True, text=True)
if done.returncode:
    sys.exit(f"flow failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
