#!/bin/sh
# Prints the cargo features that this compiler can build. AVX-512 is stable from Rust 1.89 on. The nightly
# and beta builds of 1.89 may be from before that.
"${RUSTC:-rustc}" --version | awk '{
  split($2, version, ".")
  if (version[1] > 1 || version[2] > 89 || (version[2] == 89 && $2 !~ /-/)) print "avx512"
}'
