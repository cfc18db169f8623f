"""Values Tern's runs with `fmu-frames npv` and with subscript, from one table of prices."""

import json
import logging
import subprocess
import sys
import warnings
from pathlib import Path

from subscript.presentvalue import presentvalue

# subscript also seeks an internal rate of return, and says much when there is none.
logging.disable(logging.WARNING)
warnings.simplefilter("ignore")

TERN = Path("test/data/tern")
# subscript's oil price is in dollars for a barrel, and its costs and its result are in millions.
CASH_FLOW = f"(FOPT * {presentvalue.BARRELSPRCUBIC} * oilprice * usdtonok + (FGPT - FWIT) * gasprice) / 1e6 - costs"

# There are costs after the last oil too.
prices = Path(sys.argv[1]) / "prices.csv"
rows = [f"{year},{50 + 3 * (year % 7)},{1.5 + year % 3 / 10},{9 + year % 2},{40 * (year % 4)}" for year in range(2020, 2031)]
prices.write_text("\n".join(["year,oilprice,gasprice,usdtonok,costs", *rows, ""]))


def case_of(ensemble, realization):
    (smspec,) = (TERN / f"realization-{realization}" / ensemble).glob("eclipse/model/*.SMSPEC")
    return str(smspec.with_suffix(".DATA"))


def compare(ensemble, percent, year, base=None):
    command = ["node", "dist/bin/fmu-frames.js", "npv", TERN, CASH_FLOW, "-i", ensemble, "-r", "0-3", "-p", prices]
    command += ["-d", str(percent / 100), "-y", str(year), "-Q", "-F", "json", *(["-M", base] if base else [])]
    ours = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    assert len(ours) == 4, ours
    economics = presentvalue.prepare_econ_table(str(prices), discountrate=percent)
    for row in ours:
        theirs = presentvalue.presentvalue_main(
            case_of(ensemble, row["REAL"]),
            economics,
            discountrate=percent,
            discountto=year,
            gasinjvector="FWIT",
            basedatafile=base and case_of(base, row["REAL"]),
        )["PresentValue"]
        # subscript has the totals as float32.
        assert abs(row["NPV"] - theirs) < 0.01, (ensemble, percent, year, base, row, theirs)
    print(f"{ensemble}{f' less {base}' if base else ''} at {percent}% to {year}: {[round(row['NPV'], 2) for row in ours]}")


# Flow writes no step at the start, so subscript loses the first day's volumes. Hence no year before 2021.
# Nor does it find the history of these restarts.
compare("iter-1", 8, 2021)
compare("iter-1", 0, 2023)
compare("pred", 8, 2025)
compare("pred", 12, 2026)
compare("iter-1", 8, 2021, base="iter-0")
