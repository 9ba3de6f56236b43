\name{validate}
\alias{validate}
\title{Recompute published figures}
\description{Recomputes a paper's figures, and gives each a verdict. One that is not as recorded also warns.}
\usage{validate(claims = NULL, problems = NULL, ..., paper = "paper")}
\arguments{
\item{claims}{A built-in paper's name, a file of claims, or a data frame with the columns \code{id}, \code{published}
  (as text, so that it keeps its digits) and \code{compute}. The default is all the built-in papers.}
\item{problems}{With a data frame, a named list of the fits or problem files that \code{compute} names.}
\item{...}{The program's options.}
\item{paper}{With a data frame, the paper's name.}
}
\value{A list with the data frame \code{claims}.}
\examples{
\dontrun{
validate(data.frame(id = "mean", published = "1.9", compute = "visits.mean_doctors"), list(visits = fitted))
}
}
