#!/usr/bin/env Rscript
# The Dutch fit and its four intervals with bbmle and deSolve, the equations in R. Prints JSON.
# Usage: dutch_bbmle.R DATA.csv
suppressPackageStartupMessages({ library(bbmle); library(deSolve) })

data <- subset(read.csv(commandArgs(TRUE)[1]), year >= 1951 & year <= 1989)
q <- 0.15; s <- 0.45; x <- 0.5; mu <- 0.015; mu_i <- 0.2; mu_n <- 0.15; r <- 0.7

rates <- function(t, y, p) {
  force <- p[1] * exp(p[2] * t) * y[4]
  cases <- q * force * y[1] + (p[3] + x * q * force) * y[2]
  list(c(mu + mu_n * y[3] + mu_i * y[4] - (force + mu) * y[1], force * y[1] - cases + r * (y[3] + y[4]) - mu * y[2],
         (1 - s) * cases - (r + mu + mu_n) * y[3], s * cases - (r + mu + mu_i) * y[4], cases))
}

# The steady state solves a quadratic in the force of infection.
steady <- function(beta, nu) {
  per_force <- (r + mu + mu_i) / (beta * s)
  ill <- c((1 - s) * per_force / (r + mu + mu_n), 1 / beta)
  deaths <- sum(c(mu_n, mu_i) * ill)
  staying <- 1 - deaths - sum(ill) * mu
  a <- x * q * sum(ill); b <- per_force - q * deaths + nu * sum(ill) - x * q * staying; c0 <- (q - per_force) * mu + nu * staying
  if (c0 <= 0) return(NULL)
  force <- 2 * c0 / (b + sqrt(b^2 + 4 * a * c0))
  u <- (mu + deaths * force) / (force + mu)
  c(u, 1 - u - sum(ill) * force, ill * force, 0)
}

cost <- function(log_beta, trend, log_nu, log_size) {
  start <- steady(exp(log_beta), exp(log_nu))
  if (is.null(start) || abs(trend) > 0.5 || log_beta > 6 || log_nu > 0) return(1e6)
  run <- lsoda(start, 0:40, rates, unname(c(exp(log_beta), trend, exp(log_nu))), rtol = 1e-8, atol = 1e-12)
  -sum(dnbinom(data$cases, mu = diff(run[, 6])[-1] * data$population, size = exp(log_size), log = TRUE))
}

fit <- mle2(cost, start = list(log_beta = log(14), trend = -0.05, log_nu = log(0.001), log_size = log(10)),
            control = list(parscale = c(log_beta = 0.01, trend = 0.002, log_nu = 0.06, log_size = 0.25), maxit = 500, reltol = 1e-10),
            hessian.opts = list(d = 1e-3))
ends <- cbind(coef(fit), confint(profile(fit, alpha = 0.02), quietly = TRUE))
ends[-2, ] <- exp(ends[-2, ])
labels <- c("contact_rate", "contact_trend", "reactivation_rate", "dispersion")
cat(sprintf('{"log_likelihood": %.8f, %s}\n', logLik(fit), paste(sprintf('"%s": [%.10g, %.10g, %.10g]', labels, ends[, 1], ends[, 2], ends[, 3]), collapse = ", ")))
