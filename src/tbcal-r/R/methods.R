# R's usual ways to look at a result.

print.tbcal_result <- function(x, ...) {
  cat(attr(x, "text"))
  cat("\nData frames: ", paste0("$", names(Filter(is.data.frame, x)), collapse = ", "), "\n", sep = "")
  invisible(x)
}

as.data.frame.tbcal_result <- function(x, ...) x[[attr(x, "main")]]

summary.tbcal_result <- function(object, ...) {
  structure(Filter(is.data.frame, object), text = attr(object, "full_text"), class = "tbcal_summary")
}

print.tbcal_summary <- function(x, ...) {
  cat(attr(x, "text"))
  invisible(x)
}

coef.tbcal_fit <- function(object, ...) {
  free <- object$estimates[object$estimates$kind == "parameter" & !object$estimates$fixed, ]
  stats::setNames(free$estimate, free$name)
}

confint.tbcal_fit <- function(object, parm, level = object$result$level, ...) {
  if (!isTRUE(all.equal(level, object$result$level))) {
    fail("bad-input", "This fit's intervals are at the level ", object$result$level, ". Fit again with level = ", level)
  }
  free <- names(coef(object))
  wanted <- if (missing(parm)) free else if (is.character(parm)) parm else free[parm]
  rows <- match(wanted, object$estimates$name)
  if (anyNA(rows)) {
    fail("bad-input", '"', wanted[is.na(rows)][[1]], '" is not in this fit. Its $estimates has the names.')
  }
  ends <- as.matrix(object$estimates[rows, c("lower", "upper")])
  dimnames(ends) <- list(wanted, paste(format(50 * c(1 - level, 1 + level), trim = TRUE, digits = 3), "%"))
  ends
}

vcov.tbcal_fit <- function(object, ...) {
  if (any(object$estimates$interval == "robust", na.rm = TRUE)) {
    text <- paste(
      "This covariance is from the curvature of the fit, and does not allow for streaks, weights or clusters.",
      "confint() gives the robust intervals, which do."
    )
    warning(as_condition(list(code = "not-robust", message = text), "warning"))
  }
  free <- names(coef(object))
  stored <- object$result$covariance
  whole <- matrix(as_vector(unlist(stored$matrix, recursive = FALSE)), length(stored$names), length(stored$names))
  places <- match(free, unlist(stored$names))
  structure(whole[places, places, drop = FALSE], dimnames = list(free, free))
}

logLik.tbcal_fit <- function(object, ...) {
  structure(object$result$log_likelihood, df = object$result$free_parameters, nobs = nobs(object), class = "logLik")
}

nobs.tbcal_fit <- function(object, ...) object$result$observations
