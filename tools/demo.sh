#!/usr/bin/env bash
# Installs what is missing, clusters, synthesizes, and writes synthesis-report.html and synthetic-release/ here.
# Usage: tools/demo.sh [FILE]. Without a file it uses the bundled travel days.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

[ $# -le 1 ] || die "usage: tools/demo.sh [FILE]"
[ $# = 0 ] || [ -f "$1" ] || die "there is no file $1"
need_r_packages Imports knitr rmarkdown mgcv
need_program pandoc pandoc
install_package
Rscript "$root/tools/demo.R" "$@"
