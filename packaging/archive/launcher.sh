#!/bin/sh
# Runs the command that this file is named after, or Node itself, with the archive's own Node.
self=$0
if [ -L "$self" ]; then
  # A queue may start a job with an empty PATH.
  self=$(PATH=$PATH:/usr/bin:/bin readlink -f -- "$self") || exit
fi
case $self in
  /*) ;;
  *) self=$PWD/$self ;;
esac
root=$(cd -P -- "${self%/*}/.." && pwd) || exit
name=${self##*/}

if [ "$name" = node ]; then
  exec "$root/runtime/node" --require "$root/runtime/find-package.cjs" "$@"
fi
exec "$root/runtime/node" "$root/dist/bin/$name.js" "$@"
