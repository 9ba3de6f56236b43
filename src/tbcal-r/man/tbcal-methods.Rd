\name{tbcal-methods}
\alias{tbcal-methods}
\alias{coef.tbcal_fit}
\alias{confint.tbcal_fit}
\alias{vcov.tbcal_fit}
\alias{logLik.tbcal_fit}
\alias{summary.tbcal_result}
\alias{plot.tbcal_fit}
\alias{plot.tbcal_survey}
\alias{plot.tbcal_simulation}
\alias{plot.tbcal_validation}
\title{Look at a result}
\description{
\code{coef} gives the free parameters, and \code{confint} the intervals that the report quotes. \code{vcov} is from the
curvature of the fit, and warns where the quoted intervals are robust ones. \code{summary} adds an account of how the
data were read. \code{as.data.frame} gives the main table, and \code{plot} shows the data with the fit.
}
\usage{
\method{coef}{tbcal_fit}(object, ...)
\method{confint}{tbcal_fit}(object, parm, level = object$result$level, ...)
\method{vcov}{tbcal_fit}(object, ...)
\method{logLik}{tbcal_fit}(object, ...)
\method{summary}{tbcal_result}(object, ...)
\method{plot}{tbcal_fit}(x, what = c("fitted", "risk_factors"), ...)
\method{plot}{tbcal_survey}(x, what = c("observed", "fitted", "risk_factors"), ...)
\method{plot}{tbcal_simulation}(x, output = x$outputs$output[1], ...)
\method{plot}{tbcal_validation}(x, ...)
}
\arguments{
\item{object, x}{A result.}
\item{parm}{The names of parameters or derived quantities, or places in \code{coef}.}
\item{level}{The level that the fit was made with. Another needs a new fit.}
\item{what}{The data frame to plot.}
\item{output}{The outputs to plot.}
\item{...}{Not used.}
}
