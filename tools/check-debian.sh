#!/usr/bin/env bash
# Runs tools/check.sh in a Debian 13 root, with that system's own R, cargo and R packages, and with the tests
# that CRAN skips. It builds the release tarball if none is given.
# Usage: tools/check-debian.sh [TARBALL]
#        tools/check-debian.sh --obstacle    prints why it cannot run here, or nothing
#
# The root is made once, with debootstrap, and kept in PAIREDMC_DEBIAN_ROOT or else in the user's cache
# folder. Its mounts live in a namespace that ends with each command, and nothing is bound into it.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

suite=trixie
system=${PAIREDMC_DEBIAN_ROOT:-${XDG_CACHE_HOME:-$HOME/.cache}/pairedmc/$suite}

# Runs a command whose mounts and processes all end when it does.
apart() { unshare --mount --pid --fork --kill-child "$@"; }

inside() {
  apart --root="$system" --mount-proc env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
    ${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} "$@"
}

# The address from which apt gets Debian itself.
mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' 'Created-By: Packages' | sed -n 1p
}

obstacle() {
  if [ "$(id -u)" != 0 ]; then
    echo "it needs root"
  elif ! apart --mount-proc chroot / true 2>/dev/null; then
    echo "this system does not allow unshare and chroot"
  elif [ ! -e "$system" ]; then
    has apt-get || { echo "there is no apt" && return; }
    [ -n "$(mirror)" ] || apt-get update -qq >&2 || true
    [ -n "$(mirror)" ] || { echo "apt uses no Debian mirror" && return; }
    has debootstrap || apt_install debootstrap
    [ -e "/usr/share/debootstrap/scripts/$suite" ] || echo "there is no debootstrap that knows $suite"
  fi
}

# Removes a folder, unless something is mounted in it.
remove() {
  if findmnt --list --noheadings --output TARGET | grep -F "$1" >/dev/null; then
    say "Leaving $1, in which something is mounted"
  else
    rm -rf --one-file-system "$1"
  fi
}

# The root gets its name only once it is whole.
make_root() {
  say "Making a Debian 13 root in $system"
  mkdir -p "$(dirname "$system")"
  scratch=$(mktemp -d "$system.XXXXXX")
  chmod 755 "$scratch"
  local log
  log=$(apart --mount-proc debootstrap --variant=minbase "$suite" "$scratch" "$(mirror)" 2>&1) || die "$log"
  # The root is only a cache, so dpkg need not wait for the disk.
  echo force-unsafe-io >"$scratch/etc/dpkg/dpkg.cfg.d/cache"
  mv -T "$scratch" "$system"
}

if [ "${1:-}" = --obstacle ]; then
  obstacle
  exit
fi
reason=$(obstacle)
[ -z "$reason" ] || die "cannot check on Debian 13 here: $reason"

system=$(realpath -m "$system")
scratch=
trap '[ -z "$scratch" ] || remove "$scratch"' EXIT
[ -e "$system" ] || make_root
grep -qsx "VERSION_CODENAME=$suite" "$system/usr/lib/os-release" || die "$system is not a Debian 13 root"
cp /etc/hosts /etc/resolv.conf "$system/etc"

scratch=$(mktemp -d "$system/tmp/pairedmc.XXXXXX")
cp -r "$root/tools" "$root/DESCRIPTION" "$scratch"
put_tarball "${1:-}" "$scratch"

say "Checking on Debian $(cat "$system/etc/debian_version")"
inside NOT_CRAN=true TMPDIR="${scratch#"$system"}" bash -euc '
  cd "$TMPDIR"
  source tools/setup.sh
  need_program cargo cargo
  tools/check.sh pairedmc_*.tar.gz'
