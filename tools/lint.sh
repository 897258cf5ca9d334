#!/usr/bin/env bash
# Installs what is missing, then runs rustfmt, clippy and lintr on all code, tests too.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_r_packages Imports Suggests lintr
install_package

say "Checking the Rust code"
cd "$root/src/rust"
cargo fmt --all --check
cargo clippy --quiet --locked --workspace --all-targets --features "$(sh features.sh)" -- -D warnings

say "Checking the R code"
cd "$root"
Rscript tools/lint.R
