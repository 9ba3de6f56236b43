test_that("every digit goes in and comes back, whatever R prints", {
  old <- options(OutDec = ",", digits = 3)
  on.exit(options(old))
  odd <- patients[1:59, ]
  expect_identical(fit_delays(odd)$observed$median, median(odd$delay))
})

test_that("a factor keeps its levels and their order, even if they are numbers", {
  patients$ward <- factor(patients$ward, c(7, 10, 2))
  ratios <- fit_delays(patients, covariates = "ward")$risk_factors
  expect_equal(ratios$level, c("7", "10", "2"))
  expect_equal(ratios$ratio[-1], unname(exp(coef(lm(log(delay) ~ ward, patients))[-1])), tolerance = 1e-6)
})

test_that("text stays as it is, and missing values are left out", {
  places <- c("H\u00e0 N\u1ed9i", "=\"a\", b\\; $(c)", iconv("S\u00e3o", "UTF-8", "latin1"))
  patients$place <- replace(rep(places, 20), 1:3, NA)
  expect_warning(fitted <- fit("delay", patients, covariates = "place"), class = "tbcal_rows_skipped")
  expect_setequal(fitted$risk_factors$level, places)
  expect_equal(fitted$risk_factors$n, rep(19, 3))
  expect_equal(fit_delays(patients, where = list(place = places[1:2]))$observed$n, 38)
})

test_that("times keep their own calendar day, and durations their unit", {
  onset <- as.POSIXct("2024-03-01 00:30", tz = "Asia/Tokyo")
  dates <- data.frame(onset_date = onset, diagnosis_date = as.Date("2024-03-01") + 1:21)
  expect_equal(fit_delays(dates)$observed$median, 11)
  expect_equal(fit_delays(data.frame(delay = as.difftime(1:21, units = "weeks")))$observed$median, 77)
})

test_that("a labelled code is never taken for a delay", {
  coded <- data.frame(delay = c(1:21, 999))
  attr(coded$delay, "labels") <- c("cannot recall" = 999)
  expect_error(fit("delay", coded), "row 22", class = "tbcal_bad_input")
  expect_equal(fit_delays(coded, missing = list(delay = 999))$observed$n, 21)
})

test_that("a remedy is worded as an argument, and can be applied", {
  broken <- data.frame(delay = c(1:21, -4))
  error <- tryCatch(fit("delay", broken), tbcal_error = identity)
  expect_match(conditionMessage(error), "^broken \\(data frame\\), row 22.*skip_bad_rows = TRUE")
  remedy <- Find(function(each) each$text == "skip_bad_rows = TRUE", error$remedies)
  expect_equal(do.call(fit_delays, c(list(broken), remedy$arguments))$observed$n, 21)

  expect_error(fit("delay", patients, covariate = "ward"), "covariates", class = "tbcal_bad_input")
  expect_error(fit("delay", patients[0, ]), "no rows", class = "tbcal_bad_input")
  expect_true("covariates" %in% tbcal_arguments("survey")$argument)
  expect_length(list.files(tempdir(), "^tbcal-"), 0)
})

test_that("the program is installed only if it is the program", {
  program <- tbcal_program()
  old <- Sys.getenv(c("R_USER_DATA_DIR", "TBCAL_PROGRAM", "PATH"))
  on.exit(do.call(Sys.setenv, as.list(old)))
  Sys.setenv(R_USER_DATA_DIR = tempfile(), TBCAL_PROGRAM = "", PATH = "")
  expect_error(tbcal_program(), "tbcal_install", class = "tbcal_no_program")

  Sys.setenv(PATH = old[["PATH"]])
  installed <- tbcal_install(program)
  expect_error(tbcal_install(system.file("DESCRIPTION", package = "tbcal")), class = "tbcal_no_program")
  expect_equal(tbcal_program(), installed)
  expect_gt(nrow(tbcal_arguments()), 0)
})
