#!/usr/bin/env python3
"""A toy simulator: a line as GEN_DATA and a tiny summary, both from the parameters. Realization 2 fails."""

import os
import struct
import sys

if "/realization-2/" in os.getcwd():
    sys.exit("the toy simulator gave up")

with open("parameters.txt") as file:
    parameters = dict(line.split(None, 1) for line in file)
a, b = float(parameters["P:A"]), float(parameters["P:B"])

with open("line_1.txt", "w") as file:
    file.writelines(f"{a * x + b}\n" for x in range(5))


def write_array(file, name, kind, values):
    if kind == "CHAR":
        body = b"".join(value.ljust(8).encode() for value in values)
    else:
        body = struct.pack(f">{len(values)}{'i' if kind == 'INTE' else 'f'}", *values)
    for record in name.ljust(8).encode() + struct.pack(">i", len(values)) + kind.encode(), body:
        length = struct.pack(">i", len(record))
        file.write(length + record + length)


with open("TOY.SMSPEC", "wb") as file:
    write_array(file, "INTEHEAD", "INTE", [1, 100])
    write_array(file, "DIMENS", "INTE", [4, 2, 2, 2, 0, -1])
    write_array(file, "KEYWORDS", "CHAR", ["TIME", "FOPR", "FOPT", "WBHP"])
    write_array(file, "WGNAMES", "CHAR", [":+:+:+:+"] * 3 + ["P1"])
    write_array(file, "NUMS", "INTE", [0] * 4)
    write_array(file, "UNITS", "CHAR", ["DAYS", "SM3/DAY", "SM3", "BARSA"])
    write_array(file, "STARTDAT", "INTE", [1, 1, 2020, 0, 0, 0])

with open("TOY.UNSMRY", "wb") as file:
    for step in range(1, 6):
        write_array(file, "SEQHDR", "INTE", [0])
        write_array(file, "MINISTEP", "INTE", [step - 1])
        write_array(file, "PARAMS", "REAL", [10 * step, 100 + a, (100 + a) * 10 * step, 200 + b * step])
