#!/usr/bin/env bash
# Runs R CMD check --as-cran on a release tarball, which it builds if none is given. Any error, warning or
# note fails. The checks that need the network are left out.
# Usage: tools/check.sh [TARBALL [OPTION...]]. The options go to R CMD check.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_release_tools
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
put_tarball "${1:-}" "$work"

say "Running R CMD check with $(cargo --version)"
cd "$work"
# The check looks for cycles of dependencies in a repository, so it gets an empty one.
mkdir -p src/contrib && touch src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work'))" >profile.R
export R_PROFILE_USER="$work/profile.R"
# The PDF manual would need LaTeX. tools/test.sh runs the tests on real data. How long an example takes
# depends on the machine's load, so that is no reason to fail. The package is about 8 MB installed,
# which R 4.2 would make a note of, and R 4.5 only mentions.
with_ctrl_c env -u PAIREDMC_DATA _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  _R_CHECK_EXAMPLE_TIMING_THRESHOLD_=60 _R_CHECK_TESTS_NLINES_=0 _R_CHECK_PKG_SIZES_THRESHOLD_=10 \
  R CMD check --as-cran --no-manual "${@:2}" pairedmc_*.tar.gz
sed -n '/Skipped tests/,/^\[ FAIL/p' pairedmc.Rcheck/tests/testthat.Rout 2>/dev/null || true
grep -q '^Status: OK' pairedmc.Rcheck/00check.log || die "R CMD check found something"
