"""Run a command, and print its wall time, processor time and peak memory as JSON. Usage: measure.py COMMAND..."""

import json
import os
import subprocess
import sys
import time

began = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
seconds = time.perf_counter() - began
if status:
    sys.exit(f"failed: {' '.join(sys.argv[1:])}")
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"seconds": seconds, "cpu": usage.ru_utime + usage.ru_stime, "bytes": peak}))
