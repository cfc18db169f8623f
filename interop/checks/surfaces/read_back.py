"""Usage: read_back.py FOLDER SURFACE...  Compares our statistics in FOLDER with xtgeo's of the surfaces."""

import sys
import warnings

import numpy as np
import xtgeo

warnings.simplefilter("ignore")
folder, *paths = sys.argv[1:]
expected = xtgeo.Surfaces(paths).statistics(percentiles=[10, 90])
for name in ("mean", "std", "p10", "p90"):
    for extension, form in (("gri", "irap_binary"), ("irap", "irap_ascii")):
        ours, theirs = xtgeo.surface_from_file(f"{folder}/{name}.{extension}", fformat=form), expected[name]
        for field in ("ncol", "nrow", "xori", "yori", "xinc", "yinc", "yflip", "rotation"):
            assert getattr(ours, field) == getattr(theirs, field), (name, extension, field)
        np.testing.assert_allclose(ours.values.filled(np.nan), theirs.values.filled(np.nan), rtol=1e-6)
print(f"xtgeo reads 8 maps of {ours.values.count()} defined nodes, and they agree with its statistics")
