#!/bin/sh
# Runs a command where /dev has no real port. spotread opens every device that it can see.
set -eu
if [ "${1-}" != --inside ]; then
    exec unshare --user --map-root-user --mount sh "$0" --inside "$@"
fi
shift

scratch=$(mktemp --directory)
mount --types tmpfs none "$scratch"
# With no USB bus listed, spotread would read the other devices and hang.
mkdir --parents "$scratch/bus/usb/001" "$scratch/pts"
mount --types devpts --options newinstance,ptmxmode=666 none "$scratch/pts"
ln --symbolic pts/ptmx "$scratch/ptmx"
for harmless in null urandom; do
    : >"$scratch/$harmless"
    mount --bind "/dev/$harmless" "$scratch/$harmless"
done
mount --no-mtab --move "$scratch" /dev
rmdir "$scratch"
INKMATCH_PRIVATE_DEV=1 exec "$@"
