#!/bin/sh
# Usage: copy_auk.sh RUNPATH ZONE_MAP
# Stands in for the simulator. Every layer is also in the zone Whole.
set -e
cp -r "$1/eclipse" .
sed 's/^[0-9].*/& Whole/' "$1/zonemap.txt" >"$2"
