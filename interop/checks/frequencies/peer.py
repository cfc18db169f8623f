"""Writes small runs, and the dates that fmu-ensemble and pandas give for each frequency over them."""

import datetime
import json
import logging
import random
import sys
import warnings
from pathlib import Path

import pandas as pd
from fmu.ensemble import ScratchRealization
from resdata.summary import Summary

warnings.simplefilter("ignore", FutureWarning)  # the older aliases
logging.disable(logging.WARNING)  # these runs have no STATUS

FREQUENCIES = """daily weekly monthly yearly D 2D 10D 365D B 3B W W-MON W-TUE W-SAT 2W 4W-FRI MS 2MS 6MS ME M 3ME BMS BME
BM SMS SME SM SMS-10 2SMS QS QS-FEB 2QS QE Q QE-NOV BQS BQE YS AS YS-JUL 2YS 5YS YE Y A YE-JUN BYS BYE""".split()
# fmu-ensemble cuts the time of day off these, so they are compared with pandas alone.
SHORT = "h H 6h 36h 90min 720T 43200s".split()

work = Path(sys.argv[1])
draw = random.Random(1)
cases = []
for n in range(8):
    start = datetime.datetime(draw.randrange(1960, 2030), draw.randrange(1, 13), draw.choice([1, 1, 15, 28]))
    days = draw.randrange(40, 1500)
    runpath = work / f"realization-{n}" / "iter-0"
    (runpath / "eclipse" / "model").mkdir(parents=True)
    base = str(runpath / "eclipse" / "model" / "CASE")
    writer = Summary.writer(base, start, 1, 1, 1)
    writer.add_variable("FOPT", unit="SM3")
    for report, day in enumerate([0, days]):
        writer.add_t_step(report + 1, day)["FOPT"] = day
    writer.fwrite()
    realization = ScratchRealization(str(runpath))
    window = {"start_date": (start + datetime.timedelta(9)).date(), "end_date": (start + datetime.timedelta(days - 5)).date()}
    for frequency in FREQUENCIES:
        for given in [{}, window]:
            dates = realization.get_smry_dates(freq=frequency, **given)
            # Where a multiple stops short of the run's end, we go on to the next boundary.
            if not given and dates[-1] < (start + datetime.timedelta(days)).date():
                dates.append((pd.Timestamp(dates[-1]) + pd.tseries.frequencies.to_offset(frequency)).date())
            options = {"timeIndex": frequency, "startDate": given.get("start_date"), "endDate": given.get("end_date")}
            cases.append({"base": base, "options": {k: str(v) for k, v in options.items() if v}, "dates": list(map(str, dates))})
    for frequency in SHORT:
        end = start + datetime.timedelta(6)
        dates = [date.isoformat() for date in pd.date_range(start, end, freq=frequency)]
        cases.append({"base": base, "options": {"timeIndex": frequency, "endDate": end.isoformat()}, "dates": dates})
(work / "cases.json").write_text(json.dumps(cases))
