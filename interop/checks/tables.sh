#!/usr/bin/env bash
# DuckDB, polars and pandas read our CSV and JSON, with no options, as they read our Parquet. polars reads an export.
# openpyxl reads a workbook.
set -euo pipefail
root=$PWD
fmu-frames() { node "$root/dist/bin/fmu-frames.js" "$@"; }

cd "$WORK"
cp -r "$root/test/data/tern" case
# A parameter that is whole in the first realization alone, and one that is whole in all.
for file in case/realization-*/iter-1/parameters.txt; do
  [[ $file == case/realization-0/* ]] && late=2 || late=2.4
  printf 'LATE %s\nSEED 1234\n' "$late" >>"$file"
done
for format in csv json parquet; do
  fmu-frames smry case -i iter-1 -Q -k 'F*' -t daily -p -o "smry.$format"
  fmu-frames rates case -i iter-1 -Q -k 'F?PT' -t daily -o "rates.$format"
done
fmu-frames export case -i iter-1 -Q -k 'F*' -t daily -p -o export
python "$root/interop/checks/tables/compare.py"

fmu-frames stats case -i iter-0 -Q -k FOPT -t yearly -c oil -o stats.xlsx
fmu-frames stats case -i iter-0 -Q -k FOPT -t yearly -c oil -o stats.parquet
python "$root/interop/checks/tables/workbook.py"
