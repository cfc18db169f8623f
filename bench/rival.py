"""Run one job in a rival. Usage: rival.py RIVAL JOB GLOB [OUTPUT] [--check FILE]

It calls the function JOB of rivals/RIVAL_jobs.py. FILE is our result, which must hold the same numbers as the rival's.
"""

import importlib
import logging
import sys
import warnings

warnings.simplefilter("ignore")
warnings.showwarning = lambda *_: None  # resdata turns its own on again.
logging.disable(logging.CRITICAL)

rival, job, *arguments = sys.argv[1:]
ours = None
if "--check" in arguments:
    *arguments, _, ours = arguments
result = getattr(importlib.import_module(f"rivals.{rival.replace('-', '_')}_jobs"), job)(*arguments)
if ours:
    from compare import compare

    compare(job, result, ours)
