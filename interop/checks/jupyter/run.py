"""Run the notebook, check what it shows against resdata, and leave that as shown.html.

Usage: CASE=TERN_DIR run.py NOTEBOOK
"""

import html
import os
import re
import sys
from datetime import datetime
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from resdata.summary import Summary

notebook = nbformat.read(sys.argv[1], as_version=4)
cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
assert not any(cell.outputs for cell in cells), "Clear the notebook's outputs: they hold paths."

try:
    NotebookClient(notebook, timeout=200, startup_timeout=120).execute()
finally:
    outputs = [output for cell in cells for output in cell.outputs]
    printed = "".join(output.get("text", "") for output in outputs)
    print(printed)

page = [o.data["text/html"] if "data" in o else f"<pre>{html.escape(o.text)}</pre>" for o in outputs]
Path("shown.html").write_text('<!doctype html><meta charset="utf-8">' + "\n".join(page))

failed, parameters, summary, best, *plots = [output.data["text/html"] for output in outputs if "data" in output]


def rows(table: str) -> list[list[str]]:
    found = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in table.split("<tr")]
    return [row for row in found if row]


assert [row[:3] for row in rows(failed)] == [["iter-0", "5", "FLOW"], ["iter-0", "6", "MAKE_GRID"]], failed
assert "ROCK:PERM_MEAN" in parameters and rows(parameters)
assert "FWCT" in summary and rows(summary)
assert "realization 5: it is unfinished" in printed

totals = {
    (path.parts[-4], path.parts[-5].split("-")[1]): Summary(str(path)).numpy_vector("FOPT", [datetime(2023, 1, 1)])[0]
    for path in Path(os.environ["CASE"]).glob("*/iter-*/eclipse/model/*.UNSMRY")
    if (path.parents[2] / "OK").exists()
}
expected = sorted((run for run in totals if totals[run] > 2.9e6), key=totals.get, reverse=True)
assert expected and [tuple(row[:2]) for row in rows(best)] == expected, (best, expected)

assert len(plots) == 4
for plot, label in zip(plots, ["FOPR", "iter-1", "ROCK:KVKH", "PERMX"]):
    assert "<svg" in plot and label in plot, label
print(f"ok  {len(cells)} cells ran, and showed 4 tables and {len(plots)} plots")
