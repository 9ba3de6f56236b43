library(testthat)
library(tbcal)

test_check("tbcal")
