#!/usr/bin/env bash
# Runs the benchmark tools/bench-NAME.R on an installed release build. Once it has finished, its output
# takes the place of vignettes/benchmarks/NAME.txt, which the vignettes show.
# Usage: PAIREDMC_DATA=FOLDER tools/bench.sh NAME
set -euo pipefail
source "$(dirname "$0")/setup.sh"

[ -f "$root/tools/bench-${1:-}.R" ] || die "give the NAME of one of the tools/bench-NAME.R"
[ -d "${PAIREDMC_DATA:-}/data" ] || die "set PAIREDMC_DATA to the folder of the real data"
PAIREDMC_DATA=$(cd "$PAIREDMC_DATA" && pwd)
need_r_packages Imports Suggests
install_package
cd "$root"
output=$(with_ctrl_c Rscript "tools/bench-$1.R")
sed 's/ *$//' <<<"$output" | tee "vignettes/benchmarks/$1.txt"
