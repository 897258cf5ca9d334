library(testthat)
library(pairedmc)

test_check("pairedmc")
