#!/bin/sh
# Gives some parameters back as responses. The second value of the last one is masked.
awk '/^ALL:P_(LOG)?NORMAL / { print $2 }' parameters.txt >echo_1.txt
awk '/^ALL:P_(UNIFORM|RAW|ERRF) / { print $2 }' parameters.txt >echo_12.txt
printf '1\n0\n1\n' >echo_12.txt_active
