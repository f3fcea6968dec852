#!/bin/sh
# Prepares the two places that the container may write to, then runs its command.
set -eu

# numba reads its cache only from a folder that it could also write to.
mkdir -p "$NUMBA_CACHE_DIR"
cp -R /opt/brote/kernels/. "$NUMBA_CACHE_DIR"

# Simulations need no disk, so a full volume does not stop the start.
mkdir -p "$TMPDIR" || export TMPDIR="$HOME"

exec "$@"
