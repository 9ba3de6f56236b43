# Finding and running the program.

tbcal_program <- function() {
  stated <- getOption("tbcal.program", Sys.getenv("TBCAL_PROGRAM"))
  if (nzchar(stated)) {
    if (!is_program(stated)) {
      fail("no-program", "There is no program at ", stated, ". Correct the option tbcal.program or TBCAL_PROGRAM.")
    }
    return(normalizePath(stated))
  }
  found <- Filter(is_program, c(installed_path(), Sys.which("tbcal")))
  if (length(found) == 0) {
    fail(
      "no-program",
      "The tbcal program was not found. Get the file for your system from TbCalibrate's downloads, such as ",
      "tbcal-win-x64.exe, and run tbcal_install(file.choose()) once to choose it."
    )
  }
  unname(found[[1]])
}

tbcal_install <- function(file) {
  if (!is_program(file)) {
    fail("no-program", file, " is not a program. Give the file that you downloaded, such as tbcal-win-x64.exe.")
  }
  target <- installed_path()
  dir.create(dirname(target), recursive = TRUE, showWarnings = FALSE)

  # A file that turns out not to be the program must not replace one that is.
  trial <- tempfile("new-", dirname(target), ".exe")
  on.exit(unlink(trial))
  file.copy(file, trial)
  Sys.chmod(trial, "755")
  exchange(list(command = "fit", describe = TRUE), trial)
  if (!file.rename(trial, target)) {
    fail("no-program", target, " cannot be replaced. Close any program that uses it.")
  }
  invisible(target)
}

is_file <- function(path) file.exists(path) && !dir.exists(path)

# Unix would hand any other file to a shell. These begin a program of Windows, Linux or macOS, and a script.
is_program <- function(path) {
  is_file(path) && paste(readBin(path, "raw", 2), collapse = "") %in% c("4d5a", "7f45", "cffa", "2321")
}

installed_path <- function() {
  file.path(tools::R_user_dir("tbcal"), if (.Platform$OS.type == "windows") "tbcal.exe" else "tbcal")
}

# Sends a request, and gives the answer as lists. The data lie on the disk only while the program runs.
exchange <- function(request, program = tbcal_program()) {
  force(program)
  folder <- tempfile("tbcal-")
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  asked <- file.path(folder, "request.json")
  answered <- file.path(folder, "answer.json")
  writeBin(charToRaw(to_json(c(request, format = 1, language = "r", width = getOption("width")))), asked)

  run <- tryCatch(
    processx::run(
      program, c("call", asked),
      stdout = answered, error_on_status = FALSE, windows_hide_window = TRUE, encoding = "UTF-8",
      stderr_line_callback = function(line, process) message(line)
    ),
    error = function(error) fail("no-program", program, " cannot be run. Check that it is tbcal for this system.")
  )
  tryCatch(read_answer(answered), error = function(error) {
    fail(
      "no-program", program, " ended with status ", run$status, " and no answer. ",
      "Check that it is tbcal, and as new as this package."
    )
  })
}

read_answer <- function(path) {
  text <- rawToChar(readBin(path, "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  jsonlite::parse_json(text)
}
