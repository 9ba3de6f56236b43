# The answers that SurveyTests, ObservedTests and ClusterTests expect, from survival, sandwich and glm.
# Run it from the root of the project.
suppressMessages({ library(survival); library(sandwich) })
options(digits = 8)
case <- function(name) read.csv(file.path("tests/TbCalibrate.Tests/Delays/Cases", name), na.strings = "")
say <- function(name, ...) cat(name, ":", ..., "\n")
whole_days <- function(days) Surv(ifelse(days > 0, days - 0.5, NA), days + 0.5, type = "interval2")

d <- case("survey.csv")
d$patient <- as.numeric(as.Date(d$first_visit_date) - as.Date(d$onset_date))
d$system <- as.numeric(as.Date(d$diagnosis_date) - as.Date(d$first_visit_date))
say("patient delay of all men", quantile(d$patient[d$sex == "male"], 1:3 / 4))
later <- d$system[d$system > 0]
fit <- survreg(Surv(ifelse(later > 1, later - 0.5, NA), later + 0.5, type = "interval2") ~ 1, dist = "lognormal")
share <- mean(d$system == 0)
say("system delay: share, later median, median, mean", share, exp(coef(fit)),
    qlnorm((0.5 - share) / (1 - share), coef(fit), fit$scale), (1 - share) * exp(coef(fit) + fit$scale^2 / 2))

d <- d[!is.na(d$hiv), ]
fit <- survreg(whole_days(patient) ~ sex + hiv + residence, d, dist = "loglogistic")
say("log-logistic: log-likelihood, median and ratios, shape", logLik(fit), exp(coef(fit)), 1 / fit$scale)
crude <- glm(I(patient > 30) ~ sex, binomial, d)
say("crude odds ratio for men", exp(coef(crude)[2]), exp(suppressMessages(confint(crude))[2, ]))
say("patient delay of men with an HIV result", quantile(d$patient[d$sex == "male"], 1:3 / 4))

d <- case("unequal-spread.csv")
say("Kaplan-Meier quartiles", quantile(survfit(Surv(delay, 1 - censored) ~ 1, d), conf.int = FALSE))
d <- case("reference-all-censored.csv")
curve <- survfit(Surv(delay, 1 - censored) ~ 1, d)
say("Kaplan-Meier quartiles and mean", quantile(curve, conf.int = FALSE), summary(curve)$table["rmean"])

d <- case("terms.csv")
say("a slope for each sex", exp(coef(lm(log(delay) ~ sex + sex:log(income), d))))
say("every cell", exp(coef(lm(log(delay) ~ interaction(sex, hiv), d))))

# Bell and McCaffrey's variance and degrees of freedom, with the hat matrix written out.
d <- d[1:150, ]
d$clinic <- floor(sqrt(1:150))
d$area <- ifelse(d$clinic %% 3 == 0, "urban", "rural")
fit <- lm(log(delay) ~ area + sex, d)
x <- model.matrix(fit)
residual_maker <- diag(nrow(x)) - x %*% solve(crossprod(x), t(x))
for (k in 2:3) {
  g <- sapply(split(seq_len(nrow(x)), d$clinic), function(rows) {
    e <- eigen(residual_maker[rows, rows], symmetric = TRUE)
    residual_maker[, rows] %*% e$vectors %*% (t(e$vectors) / sqrt(e$values)) %*% x[rows, ] %*% solve(crossprod(x))[, k]
  })
  lambda <- eigen(crossprod(g))$values
  degrees <- sum(lambda)^2 / sum(lambda^2)
  error <- sqrt(vcovCL(fit, d$clinic, type = "HC2")[k, k])
  say(colnames(x)[k], "design effect", error^2 / (vcov(fit)[k, k] * fit$df.residual / nrow(x)), "degrees", degrees,
      "interval", exp(coef(fit)[k] + c(-1, 1) * qt(0.975, degrees) * error))
}

d <- case("unused-districts.csv")
fit <- glm(I(delay > 30) ~ area, binomial, d)
say("design effect on the odds ratio", vcovCL(fit, d$district, type = "HC2")[2, 2] / vcov(fit)[2, 2])
