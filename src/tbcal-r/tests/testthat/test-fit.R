test_that("a fit of visits has the geometric distribution's closed forms", {
  fitted <- fit_visits()
  doctors <- rep(visits$doctors, visits$patients)
  onward <- 1 - 1 / mean(doctors)

  expect_named(coef(fitted), c("cohort_size", "p_first"))
  expect_equal(coef(fitted)[["p_first"]], 1 - onward / 0.8, tolerance = 1e-6)
  expect_equal(vcov(fitted)[["p_first", "p_first"]] / (onward * (1 - onward)^2 / 300), 1 / 0.8^2, tolerance = 1e-3)
  log_likelihood <- function(mean) sum(dgeom(doctors - 1, 1 / mean, log = TRUE))
  deviances <- 2 * (log_likelihood(mean(doctors)) - vapply(confint(fitted, "mean_doctors"), log_likelihood, 0))
  expect_equal(deviances, rep(qchisq(0.95, 1), 2), tolerance = 1e-3)
  expect_equal(AIC(fitted), fitted$result$aic)
  expect_equal(fitted$fitted$observed[1:5], visits$patients[1:5])
  expect_error(confint(fitted, level = 0.9), "level = 0.9", class = "tbcal_bad_input")
  expect_output(print(fitted), "300 patients")
  expect_output(print(summary(fitted)), "visits \\(data frame\\)")
})

test_that("a value that is not determined is NA", {
  fitted <- quietly(fit("pathway", data.frame(doctors = 1:2, patients = c(30, 20)), set = list(form = "logistic")))
  expect_true(any(!fitted$estimates$determined))
  expect_equal(is.na(fitted$estimates$estimate), !fitted$estimates$determined)
})

test_that("a saved fit can be simulated, drawn from and checked", {
  fitted <- unserialize(serialize(fit_visits(), NULL))
  run <- simulate(fitted, scenarios = data.frame(name = "better", failure = 0.25))
  expect_setequal(run$outputs$scenario, c("no change", "better"))
  better <- run$derived$estimate[run$derived$name == "better.mean_doctors"]
  expect_equal(better, 1 / (1 - 0.25 * (1 - coef(fitted)[["p_first"]])))

  drawn <- draws(fitted, 200, seed = 3)
  expect_equal(dim(drawn), c(200, 2))
  expect_equal(sd(drawn$p_first) / sqrt(vcov(fitted)[[2, 2]]), 1, tolerance = 0.15)

  claims <- data.frame(id = c("near", "far"), published = c("1.91", "3"), compute = "visits.mean_doctors")
  expect_warning(checked <- validate(claims, list(visits = fitted)), "far", class = "tbcal_failed_check")
  expect_equal(checked$claims$verdict, c("reproduced", "differs"))

  pdf(NULL)
  on.exit(dev.off())
  for (result in list(fitted, run, checked)) expect_silent(plot(result))
})

test_that("a survey gives the sample's own figures", {
  onset <- as.Date("2024-01-13") + seq_len(60)
  days <- ceiling(patients$delay)
  table <- data.frame(onset_date = onset, diagnosis_date = onset + days, sex = c("f", "m"))
  result <- quietly(survey(table, covariates = "sex"))

  expect_equal(as.data.frame(result)$median, median(days))
  expect_equal(result$characteristics$mean, as.vector(tapply(days, table$sex, mean)))
  pdf(NULL)
  on.exit(dev.off())
  for (what in c("observed", "fitted", "risk_factors")) expect_silent(plot(result, what))
})
