\name{fit}
\alias{fit}
\alias{survey}
\alias{tbcal_arguments}
\title{Fit a model, or analyse a patient survey}
\description{
\code{fit} fits a model to a table. \code{survey} gives each delay of a table of patients, with its risk factors.
\code{tbcal_arguments} lists the further arguments that a job takes.
}
\usage{
fit(model, data = NULL, ...)
survey(data, ...)
tbcal_arguments(job = c("fit", "survey", "simulate", "validate"))
}
\arguments{
\item{model}{A model's name, such as \code{"pathway"}, \code{"delay"} or \code{"country"}, or a problem file.}
\item{data}{A data frame, or the path of a CSV, Excel, Stata or SPSS file. A factor's first level is its reference.}
\item{...}{The program's options, such as \code{covariates = c("sex", "hiv")}, \code{where = list(age = "<=40")} or
  \code{years = 1951:1989}. With \code{out = "folder"}, the report and its files are written there.}
\item{job}{The name of a job.}
}
\value{
A list of data frames, which printing it names, with the \code{warnings} and the whole \code{result} as lists.
\code{lower} and \code{upper} are the ends of the interval that the report quotes.
A value that the data do not determine is \code{NA}, and so is an end with no known limit.
}
\section{Conditions}{
Each has the class \code{tbcal_warning} or \code{tbcal_error}, and one for its \code{code}, such as
\code{tbcal_lack_of_fit}, \code{tbcal_bad_input} or \code{tbcal_no_fit}. Each of its \code{remedies} has a \code{text}
and, if it is \code{complete}, the \code{arguments} to add to the call.
}
\seealso{\link{tbcal-methods}, \code{\link{draws}}, \code{\link{tbcal_program}}}
\examples{
\dontrun{
visits <- data.frame(doctors = 1:6, patients = c(150, 80, 36, 20, 9, 5))
fitted <- fit("pathway", visits, set = list(form = "constant"))
confint(fitted)
plot(fitted)
}
}
