# The program's answer as conditions and data frames.

ask <- function(command, operands, options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("bad-input", 'Each further argument needs a name. tbcal_arguments("', command, '") lists them.')
  }
  if (anyDuplicated(names(options))) {
    fail("bad-input", "`", names(options)[anyDuplicated(names(options))], "` is given twice. Give its values together.")
  }
  at_home <- vapply(options, function(value) is.character(value) && isTRUE(startsWith(value, "~/")), TRUE)
  options[at_home] <- lapply(options[at_home], path.expand)

  answer <- exchange(list(command = command, operands = operands, options = if (length(options) > 0) options))
  for (each in answer$warnings) warning(as_condition(each, "warning"))
  if (!is.null(answer$error)) stop(as_condition(answer$error, "error"))
  for (each in answer$messages) message(each)
  answer
}

fail <- function(code, ...) stop(as_condition(list(code = code, message = paste0(...)), "error"))

as_condition <- function(fields, kind) {
  fields$remedies <- lapply(fields$remedies, function(remedy) {
    remedy$arguments <- lapply(remedy$arguments, unlist)
    remedy
  })
  classes <- c(paste0("tbcal_", c(gsub("-", "_", fields$code), kind)), kind, "condition")
  structure(c(fields, list(call = NULL)), class = classes)
}

as_frame <- function(columns) {
  values <- lapply(columns, function(column) as_vector(column$values))
  list2DF(stats::setNames(values, vapply(columns, `[[`, "", "name")))
}

# JSON does not tell 2 from 2.0, and a column's type must not hang on its values.
as_vector <- function(cells) {
  cells[vapply(cells, is.null, TRUE)] <- NA
  values <- unlist(cells)
  if (is.integer(values) || all(is.na(values))) as.numeric(values) else values
}

as_result <- function(answer, class, main) {
  structure(
    c(lapply(answer$frames, as_frame), list(
      warnings = lapply(answer$warnings, as_condition, "warning"),
      result = answer$result
    )),
    text = answer$text, full_text = answer$full_text, parameter_file = answer$parameter_file, main = main,
    class = c(class, "tbcal_result")
  )
}
