#!/usr/bin/env bash
# Usage: path-without-node.sh FOLDER
# Prints PATH as on a machine that has no Node. A folder with Node in it gives way to links, in FOLDER, to its other programs.
set -euo pipefail

IFS=: read -ra folders <<<"$PATH"
for n in "${!folders[@]}"; do
  [ -e "${folders[n]}/node" ] || continue
  mkdir -p "$1/$n"
  ln -s "${folders[n]}"/* "$1/$n"
  rm -f "$1/$n"/{node,nodejs,npm,npx}
  folders[n]=$1/$n
done
(IFS=: && echo "${folders[*]}")
