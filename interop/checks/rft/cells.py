"""Find random points in awkward grids with resfo-utilities and with `fmu-frames rft`. Usage: cells.py COMMAND..."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import resfo
from resfo_utilities import CornerpointGrid

NX, NY, NZ, POINTS = 14, 11, 9, 1500


def write_grid(path: Path, rng: np.random.Generator) -> None:
    """Pillars that lean in all directions, faults, dipping and pinched layers, and turned axes of either hand."""
    x, y = np.meshgrid(80.0 * np.arange(NX + 1), 60.0 * np.arange(NY + 1))
    tops = np.stack([x + rng.normal(0, 6, x.shape), y + rng.normal(0, 5, x.shape), np.full(x.shape, 1800)], axis=-1)
    bottoms = tops + np.stack([rng.normal(60, 9, x.shape), rng.normal(-30, 7, x.shape), np.full(x.shape, 400)], axis=-1)
    at_corners = lambda nodes: nodes.repeat(2, -2).repeat(2, -1)[..., 1:-1, 1:-1]  # noqa: E731
    throws = (rng.normal(0, 12, NX) * (rng.random(NX) < 0.3)).cumsum()[None, :] + 15 * (np.arange(NY) > 5)[:, None]
    top = at_corners(1900 + 0.08 * x + rng.normal(0, 5, x.shape)) + throws.repeat(2, 0).repeat(2, 1)
    thickness = at_corners(np.maximum(0, rng.normal(4, 4, (NZ, NY + 1, NX + 1))))
    faces = np.concatenate([top[None], top + thickness.cumsum(0)]).repeat(2, 0)[1:-1]
    turn, hand = rng.uniform(0, 2 * np.pi), rng.choice([-1, 1])
    origin, along = np.array([461000, 5932000]), 1000 * np.array([np.cos(turn), np.sin(turn)])
    head = np.zeros(100, np.int32)
    head[:4] = 1, NX, NY, NZ
    arrays = {
        "MAPAXES": np.concatenate([origin + hand * along[::-1] * [-1, 1], origin, origin + along]).astype(np.float32),
        "GRIDHEAD": head,
        "COORD": np.concatenate([tops, bottoms], axis=-1).astype(np.float32).ravel(),
        "ZCORN": faces.astype(np.float32).ravel(),
        "ACTNUM": (rng.random(NX * NY * NZ) < 0.7).astype(np.int32),
        "ENDGRID": np.zeros(0, np.int32),
    }
    resfo.write(path, [(name.ljust(8), values) for name, values in arrays.items()])


def check(case: Path, command: list[str], rng: np.random.Generator) -> None:
    grid = CornerpointGrid.read_egrid(f"{case}.EGRID")
    cells = rng.integers(0, grid.zcorn.shape[:3], (POINTS, 3))
    points = np.array([rng.dirichlet([0.4] * 8) @ grid.cell_corners(*cell, map_coordinates=True) for cell in cells])
    points += rng.normal(0, [8, 8, 2], points.shape)
    table = pd.DataFrame(points, columns=["EAST", "NORTH", "TVD"])
    table.assign(WELL_NAME="OP_1", DATE="2020-07-01", PRESSURE=1, ERROR=1).to_csv("points.csv", index=False)
    Path("points.txt").write_text("RFT_OBSERVATION P { CSV = points.csv; };")
    output = subprocess.check_output([*command, "rft", f"{case}.RFT", "-O", "points.txt", "-Q"])
    ours = [tuple(row) if all(row) else None for row in pd.read_csv(io.BytesIO(output))[["i", "j", "k"]].fillna(0).to_numpy(int).tolist()]
    theirs = [cell and tuple(index + 1 for index in cell) for cell in grid.find_cell_containing_point(points)]
    differing = [(point.tolist(), own, other) for point, own, other in zip(points, ours, theirs, strict=True) if own != other]
    assert not differing, (len(differing), differing[:5])
    print(f"ok  {case.name}: {POINTS} points, of which {theirs.count(None)} are outside, are where resfo-utilities has them")


if __name__ == "__main__":
    for seed in range(3):
        case, rng = Path(f"GRID-{seed}"), np.random.default_rng(seed)
        write_grid(case.with_suffix(".EGRID"), rng)
        shutil.copy("auk/realization-0/iter-0/eclipse/model/AUK-0.RFT", case.with_suffix(".RFT"))
        check(case, sys.argv[1:], rng)
