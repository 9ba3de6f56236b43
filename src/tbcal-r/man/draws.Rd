\name{draws}
\alias{draws}
\alias{simulate}
\alias{simulate.tbcal_fit}
\alias{simulate.character}
\title{Simulate a model, or draw its parameters}
\description{
\code{simulate} runs a model under its scenarios. \code{draws} gives joint draws of its uncertain values.
}
\usage{
\method{simulate}{tbcal_fit}(object, nsim = NULL, seed = NULL, ...)
\method{simulate}{character}(object, nsim = NULL, seed = NULL, ...)
draws(object, draws = NULL, ...)
}
\arguments{
\item{object}{A fit, a parameter file, a problem file or a model's name.}
\item{nsim, draws}{The number of draws. The default depends on the model.}
\item{seed}{The seed of the draws. R's own generator is not used.}
\item{...}{The program's options. \code{scenarios} is a file of plans, a list of such a file's keys, or a data frame with
  the columns \code{name}, \code{from} and \code{over}, and a column for each parameter that is changed.}
}
\value{
\code{simulate} gives the data frames \code{outputs} and \code{derived}, and for plans also \code{plans} and
\code{yearly}. \code{draws} gives a data frame with a row for each draw.
}
\examples{
\dontrun{
plot(simulate(fitted, scenarios = data.frame(name = "better test", failure = 0.35)))
}
}
