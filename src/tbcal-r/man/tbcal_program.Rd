\name{tbcal_program}
\alias{tbcal_program}
\alias{tbcal_install}
\title{Find or install the program}
\description{
The package runs the \command{tbcal} program. It looks at the option \code{tbcal.program}, at the environment variable
\env{TBCAL_PROGRAM}, where \code{tbcal_install} puts it, and on the \env{PATH}, in that order.
}
\usage{
tbcal_program()
tbcal_install(file)
}
\arguments{\item{file}{The program that you downloaded. It is tried, and copied into \code{tools::R_user_dir("tbcal")}.}}
\value{The program's path.}
