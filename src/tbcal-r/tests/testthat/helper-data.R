visits <- data.frame(doctors = 1:6, patients = c(150, 80, 36, 20, 9, 5))

# The quantiles of a log-normal distribution, so that the fit has a closed form.
patients <- data.frame(delay = exp(3 + 0.7 * qnorm(ppoints(60))), ward = rep(c(10, 2, 7), 20))
patients$delay <- patients$delay * ifelse(patients$ward == 7, 2, 1)

quietly <- function(value) suppressWarnings(value, classes = "tbcal_warning")

fit_visits <- function() quietly(fit("pathway", visits, set = list(form = "constant"), fix = c(failure = 0.8)))

fit_delays <- function(data, ...) quietly(fit("delay", data, set = list(distribution = "lognormal"), ...))
