# The jobs.

fit <- function(model, data = NULL, ...) {
  answer <- ask("fit", list(as_operand(model), as_operand(data, substitute(data))), list(...))
  # A problem file may be that of a survey.
  if (is.null(answer$result$summaries)) as_result(answer, "tbcal_fit", "estimates") else as_survey(answer)
}

survey <- function(data, ...) as_survey(ask("survey", list(as_operand(data, substitute(data))), list(...)))

as_survey <- function(answer) as_result(answer, "tbcal_survey", "observed")

simulate.tbcal_fit <- function(object, nsim = NULL, seed = NULL, ...) {
  options <- c(Filter(Negate(is.null), list(draws = nsim, seed = seed)), list(...))
  as_result(ask("simulate", list(as_operand(object)), options), "tbcal_simulation", "outputs")
}

simulate.character <- simulate.tbcal_fit

draws <- function(object, draws = NULL, ...) {
  answer <- ask("export", list(as_operand(object)), list(format = "draws", draws = draws, ...))
  if (nzchar(answer$text)) message(answer$text, appendLF = FALSE)
  as_frame(answer$frames$draws)
}

validate <- function(claims = NULL, problems = NULL, ..., paper = "paper") {
  if (is.data.frame(claims)) {
    is_path <- vapply(problems, is.character, TRUE)
    problems <- as.list(problems)
    problems[is_path] <- lapply(problems[is_path], normalizePath, mustWork = FALSE)
    claims <- list(paper = paper, claims = claims, problems = if (length(problems) > 0) problems)
  } else if (!is.null(problems)) {
    fail("bad-input", "`problems` goes with a data frame of claims. A file of claims names its own.")
  }
  as_result(ask("validate", list(as_operand(claims)), list(...)), "tbcal_validation", "claims")
}

tbcal_arguments <- function(job = c("fit", "survey", "simulate", "validate")) {
  as_frame(exchange(list(command = match.arg(job), describe = TRUE))$frames$arguments)
}
