#!/usr/bin/env bash
# Knits the vignettes that need the real data, from vignettes/*.Rmd.orig, or just those named.
# Usage: PAIREDMC_DATA=FOLDER tools/knit.sh [NAME...]
set -euo pipefail
source "$(dirname "$0")/setup.sh"

if [ -n "${PAIREDMC_DATA:-}" ]; then
  PAIREDMC_DATA=$(cd "$PAIREDMC_DATA" && pwd)
fi
need_r_packages Imports Suggests
install_package
cd "$root/vignettes"
[ $# -gt 0 ] || set -- *.Rmd.orig
for name in "${@%.Rmd.orig}"; do
  SECONDS=0
  Rscript -e "invisible(knitr::knit('$name.Rmd.orig', '$name.Rmd', quiet = TRUE))"
  say "Knitted $name in $SECONDS s"
done
