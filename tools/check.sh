#!/usr/bin/env bash
# Builds the release tarball and runs R CMD check --as-cran on it. Any error or warning fails, and so does
# any note but those that come from having no network.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_program qpdf qpdf
need_program checkbashisms devscripts
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$root/tools/release.sh" "$work"

say "Running R CMD check"
cd "$work"
# The PDF manual would need LaTeX. tools/test.sh has run the tests on real data. How long an example takes
# depends on the machine's load, so that is no reason to fail.
env -u PAIREDMC_DATA _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  _R_CHECK_EXAMPLE_TIMING_THRESHOLD_=60 R CMD check --as-cran --no-manual pairedmc_*.tar.gz
grep -q '^Status: OK' pairedmc.Rcheck/00check.log || die "R CMD check found something"
