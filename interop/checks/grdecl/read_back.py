"""Compare a GRDECL file of means, as OPM and resdata read it, with numpy's means of the INIT files.

Usage: read_back.py GRDECL INIT...
"""

import sys
import warnings

import cwrap
import numpy as np
from numpy.testing import assert_allclose
from opm.io.parser import Parser
from resdata.resfile import ResdataFile, ResdataKW


def on_all_cells(init: ResdataFile, keyword: str) -> np.ndarray:
    active = init["PORV"][0].numpy_copy() > 0
    values = np.ma.masked_all(active.shape)
    values[active] = init[keyword][0].numpy_copy()
    return values


warnings.simplefilter("ignore", DeprecationWarning)  # from within resdata
path, inits = sys.argv[1], [ResdataFile(name) for name in sys.argv[2:]]
deck = Parser().parse(path)
for keyword in ["PERMX", "PORO"]:
    expected = np.ma.stack([on_all_cells(init, keyword) for init in inits]).mean(axis=0).filled(0)
    assert expected.any()
    assert_allclose(deck[keyword].get_raw_array(), expected, rtol=1e-6, err_msg=f"OPM, {keyword}")
    with cwrap.open(path) as file:
        assert_allclose(ResdataKW.read_grdecl(file, keyword).numpy_copy(), expected, rtol=1e-6, err_msg=f"resdata, {keyword}")
    print(f"ok  {keyword}: {expected.size} cells in OPM and in resdata")
