#!/usr/bin/env bash
# Fails in the realizations that $FAILING lists, with commas.
[[ ",$FAILING," != *",$1,"* ]]
