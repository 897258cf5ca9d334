#!/bin/sh
# Builds the static library, for src/Makevars. Arguments go to cargo.
set -eu
cd "$(dirname "$0")"

# A release tarball has the crates with it. It builds offline, on 2 jobs, and keeps out of the home folder.
if [ -f vendor.tar.xz ]; then
  trap 'rm -rf vendor' EXIT
  tar -xf vendor.tar.xz
  CARGO_HOME="$PWD/target/cargo-home"
  export CARGO_HOME
  set -- "$@" --offline --jobs 2 \
    --config 'source.crates-io.replace-with="vendored"' --config 'source.vendored.directory="vendor"'
fi
cargo build --lib --release --locked --features "$(sh features.sh)" --target-dir target "$@"
