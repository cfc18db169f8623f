"""Open ./rft_ert.csv with the model of webviz-subsurface's RFT plotter."""

import json
from pathlib import Path

from flask import Flask
from numpy.testing import assert_allclose
from webviz_config.common_cache import CACHE
from webviz_subsurface.plugins._rft_plotter._utils import RftPlotterDataModel

app = Flask(__name__)
CACHE.init_app(app)
app.app_context().push()
model = RftPlotterDataModel(None, None, "", "", csvfile_rft_ert=Path("rft_ert.csv"))
shown = model.ertdatadf.query("ENSEMBLE == 'iter-0'")
is_pressure = lambda name: name.startswith(("mdt[", "OP_1:"))  # noqa: E731
used = [row["SIMVALUE"] for row in json.loads(Path("expected.json").read_text())["plain"]["mismatch"] if is_pressure(row["OBSNAME"])]
assert_allclose(sorted(shown.SIMULATED), sorted(value for value in used if value is not None), rtol=1e-6)
assert model.well_names == ["OP_1", "OP_2", "OP_4"], model.well_names
print(f"ok  webviz plots the {len(shown)} pressures that ERT matched, and no others")
