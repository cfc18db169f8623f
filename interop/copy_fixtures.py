"""Copy what the tests need from a finished ERT run, leaving out all that tells of the machine.

Usage: copy_fixtures.py CASE_DIR OUT_DIR [ERT_VENV]

The case's folder moves to /scratch, ERT's installation /opt/ert and the host node-01.
"""

import re
import socket
import sys
from pathlib import Path

import polars as pl

ERT_VENV = sys.argv[3] if len(sys.argv) > 3 else sys.prefix

KEPT = [
    "runpaths.txt",
    "expected.json",
    "storage/**/*",
    "runs/*/*/*/parameters.txt",
    *(
        f"runs/*/*/{name}"
        for name in "STATUS status.json jobs.json OK ERROR parameters.txt parameters.json "
        "share/results/*.txt eclipse/model/*.SMSPEC eclipse/model/*.UNSMRY".split()
    ),
]


def anonymize(text: str, case: Path) -> str:
    text = text.replace(str(case), f"/scratch/{case.name}").replace(ERT_VENV, "/opt/ert")
    text = re.sub(r'("(?:ee_token|dispatch_url)": ?)"(?:[^"\\]|\\.)*"', r"\1null", text)
    return re.sub(rf'(?<=: ){host_name()}(?=/)|(?<="){host_name()}(?=")', "node-01", text)


def host_name() -> str:
    return re.escape(socket.gethostname())


def check_clean(name: Path, data: bytes, case: Path) -> None:
    if data.startswith(b"PAR1"):
        text = pl.read_parquet(data).write_json() + " ".join(re.findall(r"[ -~]{8,}", data.decode("latin-1")))
    else:
        text = " ".join(re.findall(r"[ -~]{8,}", data.decode("latin-1")))
    folders = [re.escape(f"{folder}/") for folder in (case.parent, Path.home(), sys.prefix, "/tmp")]
    if found := re.search("|".join([*folders, rf"(?<![\w+/]){host_name()}(?![\w+])"]), text):
        sys.exit(f"{name} still holds {found[0]}")


def main(case: Path, out: Path) -> None:
    files = [file for pattern in KEPT for file in case.glob(pattern) if file.is_file()]
    files += [log for log in case.glob("runs/*/*/*.stderr.*") if log.stat().st_size and (log.parent / "ERROR").exists()]
    for file in files:
        name, data = file.relative_to(case), file.read_bytes()
        if b"\0" not in data:
            data = anonymize(data.decode(), case).encode()
        check_clean(name, data, case)
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_bytes(data)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
