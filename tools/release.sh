#!/usr/bin/env bash
# Builds the tarball for CRAN, with the crates vendored, in the folder given (by default, this one).
set -euo pipefail
source "$(dirname "$0")/setup.sh"

out=$(cd "${1:-.}" && pwd)
need_release_tools
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/pairedmc"
(cd "$root" && git ls-files -z | tar --null -T - -cf -) | tar -xf - -C "$work/pairedmc"

say "Vendoring the crates"
cd "$work/pairedmc/src/rust"
# The crates that only the tests use stay behind.
rm -r core/tests
sed '/^\[dev-dependencies\]/,$d' core/Cargo.toml >Cargo.tmp && mv Cargo.tmp core/Cargo.toml
cargo vendor --quiet vendor >/dev/null
cargo metadata --locked --format-version 1 >"$work/crates.json"
Rscript "$root/tools/list-crates.R" "$work/crates.json" "$work/pairedmc"
Rscript "$root/tools/add-licences.R" "$work/crates.json" vendor "$root/tools/licences"
# CRAN allows 5 MB, so what a build does not read is left out, and with it the checksums of single files.
rm -rf vendor/*/{tests,benches,examples,ci,etc,.github,CHANGELOG*,RELEASES*,NEWS*,Cargo.lock,Cargo.toml.orig}
# Nor is the package built for these systems.
rm -rf vendor/r-efi/src vendor/libc/src/{fuchsia,vxworks,solid,qurt,teeos,wasi,psp.rs,hermit.rs} \
  vendor/libc/src/unix/{newlib,nto,redox,nuttx,linux_like/{android,l4re,linux/uclibc}}
for file in vendor/*/.cargo-checksum.json; do
  sed -E 's/"files":\{[^}]*\}/"files":{}/' "$file" >"$file.tmp" && mv "$file.tmp" "$file"
done
find vendor -type f | LC_ALL=C sort | tar -cf - -T - | xz -9e >vendor.tar.xz
rm -r vendor

say "Building the tarball"
cd "$out"
R CMD build "$work/pairedmc"
