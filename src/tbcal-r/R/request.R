# R's values as the JSON of a request. jsonlite would round numbers to 15 digits.

to_json <- function(value) {
  if (is.null(value)) {
    return("null")
  }
  if (is.data.frame(value)) {
    return(frame_json(value))
  }
  if (inherits(value, "tbcal_fit")) {
    return(to_json(list(file_text = attr(value, "parameter_file"))))
  }
  is_list <- is.list(value) && !inherits(value, "POSIXlt")
  items <- if (is_list) vapply(value, to_json, "") else cells_json(value)
  if (any(nzchar(names(value)))) {
    return(object_json(stats::setNames(items, names(value))))
  }
  if (is_list || length(items) != 1) array_json(items) else items
}

array_json <- function(items) paste0("[", paste(items, collapse = ","), "]")

# The values of a name that is given twice are all kept.
object_json <- function(items) {
  if (!all(nzchar(names(items)))) {
    fail("bad-input", "Some values have names and others have none. Name them all.")
  }
  keys <- unique(names(items))
  values <- vapply(keys, function(key) {
    own <- items[names(items) == key]
    if (length(own) == 1) own else array_json(own)
  }, "")
  paste0("{", paste0(text_json(keys), ":", values, collapse = ","), "}")
}

text_json <- function(text) {
  # In the C locale R does not know that such bytes are UTF-8.
  if (!l10n_info()[["Latin-1"]] && !l10n_info()[["MBCS"]]) {
    Encoding(text[Encoding(text) == "unknown" & validUTF8(text)]) <- "UTF-8"
  }
  distinct <- unique(text)
  quoted <- vapply(enc2utf8(distinct), function(one) jsonlite::toJSON(one, auto_unbox = TRUE), "", USE.NAMES = FALSE)
  quoted[match(text, distinct)]
}

cells_json <- function(values) {
  cells <- if (inherits(values, "Date")) {
    text_json(format(values, "%Y-%m-%d"))
  } else if (inherits(values, "POSIXt")) {
    text_json(sub(" 00:00:00$", "", format(values, "%Y-%m-%d %H:%M:%S")))
  } else if (inherits(values, "difftime")) {
    numbers_json(as.numeric(values, units = "days"))
  } else if (is.logical(values)) {
    ifelse(values, "true", "false")
  } else if (is.numeric(values) && !inherits(values, "integer64")) {
    numbers_json(as.vector(unclass(values)))
  } else {
    text_json(as.character(if (is.character(values)) unclass(values) else values))
  }
  replace(cells, is.na(values), "null")
}

numbers_json <- function(numbers) sprintf(c("%.17g", '"%.17g"')[is.infinite(numbers) + 1], as.numeric(numbers))

frame_json <- function(frame) {
  columns <- vapply(seq_along(frame), function(i) column_json(names(frame)[[i]], frame[[i]], nrow(frame)), "")
  object_json(c(data_frame = "1", name = to_json(attr(frame, "tbcal_name")), columns = array_json(columns)))
}

# haven keeps a Stata or SPSS file's labels in the attributes "label" and "labels".
column_json <- function(name, values, rows) {
  if ((is.list(values) && !inherits(values, "POSIXlt")) || length(values) != rows) {
    fail("bad-input", 'The column "', name, '" has several values in a row. Leave it out, or split it.')
  }
  label <- if (inherits(values, "difftime")) paste(name, "(days)") else attr(values, "label", exact = TRUE)
  codes <- attr(values, "labels", exact = TRUE)
  codes <- codes[!is.na(codes)]
  object_json(c(
    name = text_json(name),
    label = if (is.character(label)) text_json(label[[1]]),
    levels = if (is.factor(values)) array_json(cells_json(levels(values))),
    codes = if (!is.null(names(codes))) array_json(cells_json(codes)),
    code_labels = if (!is.null(names(codes))) array_json(text_json(names(codes))),
    values = array_json(cells_json(values))
  ))
}

# Messages and reports call a data frame by its variable's name. A path is expanded as R's own functions do.
as_operand <- function(value, expression = NULL) {
  if (is.table(value)) {
    fail("bad-input", "This is a table of counts, and not a data frame. Give as.data.frame() of it.")
  }
  if (is.data.frame(value) && is.name(expression)) {
    attr(value, "tbcal_name") <- as.character(expression)
  }
  if (is.character(value)) path.expand(value) else value
}
