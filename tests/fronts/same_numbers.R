# Prints a fit's estimates and intervals for same_numbers.py.
given <- commandArgs(trailingOnly = TRUE)
options <- list(delay = list(covariates = c("sex", "age")), transmission = list(years = 1951:1989))[[given[[1]]]]
table <- read.csv(given[[2]], comment.char = "#", check.names = FALSE, stringsAsFactors = TRUE, na.strings = "")
fitted <- suppressWarnings(do.call(tbcal::fit, c(list(given[[1]], table), options)))
cat(sprintf("%.17g", t(fitted$estimates[c("estimate", "lower", "upper")])))
