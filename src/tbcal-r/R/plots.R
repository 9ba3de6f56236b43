# Plots in base graphics. What was observed is dark or grey, and what was fitted is blue.

fitted_colour <- "#0072B2"
most_panels <- 12

plot.tbcal_fit <- function(x, what = c("fitted", "risk_factors"), ...) {
  plot_frame(x, match.arg(what))
}

plot.tbcal_survey <- function(x, what = c("observed", "fitted", "risk_factors"), ...) {
  plot_frame(x, match.arg(what))
}

plot.tbcal_simulation <- function(x, output = x$outputs$output[1], ...) {
  rows <- x$outputs[x$outputs$output %in% output, ]
  if (nrow(rows) == 0) {
    fail("bad-input", "This simulation has no such output to plot. Its $outputs has the names.")
  }
  in_panels(rows, rows$output, draw_scenarios)
  invisible(x)
}

plot.tbcal_validation <- function(x, ...) {
  claims <- x$claims[!is.na(x$claims$relative_error), ]
  if (nrow(claims) == 0) {
    fail("bad-input", "No claim has both a published and a computed figure to plot.")
  }
  in_panels(claims, "Published figures", draw_claims)
  invisible(x)
}

plot_frame <- function(x, what) {
  rows <- x[[what]]
  if (is.null(rows)) {
    fail("bad-input", "This result has no $", what, " to plot.")
  }
  part <- if (is.null(rows[["delay"]])) "" else paste0(rows[["delay"]], ": ")
  switch(what,
    observed = in_panels(rows, "Delays", draw_delays),
    fitted = in_panels(rows, paste0(part, rows$data), draw_fitted),
    risk_factors = in_panels(rows, paste0(part, "risk factors"), draw_ratios)
  )
  invisible(x)
}

in_panels <- function(rows, titles, draw) {
  parts <- split(rows, factor(titles, unique(titles)))
  old <- graphics::par(c("mar", "mgp", "bty", if (length(parts) > 1) "mfrow"))
  on.exit(graphics::par(old))
  if (length(parts) > 1) graphics::par(mfrow = grDevices::n2mfrow(min(length(parts), most_panels)))
  for (title in names(parts)) {
    graphics::par(mar = c(3.6, 3.6, 3, 1), mgp = c(2.3, 0.7, 0), bty = "l")
    draw(parts[[title]])
    graphics::title(title, line = 1.6)
  }
}

key <- function(text) graphics::mtext(text, line = 0.3, cex = 0.8 * graphics::par("cex"), col = "grey30")

span <- function(...) range(..., finite = TRUE)

draw_band <- function(at, lower, upper, colour) {
  known <- !is.na(lower + upper)
  shade <- grDevices::adjustcolor(colour, 0.18)
  graphics::polygon(c(at[known], rev(at[known])), c(lower[known], rev(upper[known])), col = shade, border = NA)
}

draw_fitted <- function(rows) {
  limits <- span(0, rows$observed, rows$fitted, rows$lower, rows$upper)
  if (anyNA(rows$at)) {
    at <- graphics::barplot(
      rows$observed,
      names.arg = rows$label, ylim = 1.04 * limits, col = "grey80", border = NA,
      xlab = rows$axis[[1]], ylab = rows$unit[[1]]
    )
    graphics::segments(at, rows$lower, at, rows$upper, col = fitted_colour)
    graphics::points(at, rows$fitted, pch = 19, col = fitted_colour)
    return(key("Bars: observed. Blue: fitted, with prediction intervals."))
  }
  plot(rows$at, rows$observed, type = "n", ylim = limits, xlab = rows$axis[[1]], ylab = rows$unit[[1]])
  for (strand in split(rows[order(rows$at), ], rows$strand[order(rows$at)])) {
    draw_band(strand$at, strand$lower, strand$upper, fitted_colour)
    graphics::lines(strand$at, strand$fitted, col = fitted_colour, lwd = 2, type = if (nrow(strand) > 1) "l" else "p")
  }
  graphics::points(rows$at, rows$observed, pch = 20)
  key("Points: observed. Blue: fitted, with prediction intervals.")
}

# Opens a plot with a line for each label, from the top, and gives their heights.
open_rows <- function(labels, limits, xlab, log = "") {
  heights <- rev(seq_along(labels))
  margins <- graphics::par("mai")
  margins[[2]] <- min(max(graphics::strwidth(labels, "inches")) + 0.3, graphics::par("fin")[[1]] / 2)
  graphics::par(mai = margins)
  plot(limits, c(0.5, length(labels) + 0.5), type = "n", yaxt = "n", xlab = xlab, ylab = "", log = log, bty = "n")
  size <- min(1, graphics::par("pin")[[2]] / length(labels) / graphics::par("csi")) * graphics::par("cex")
  graphics::mtext(labels, side = 2, at = heights, las = 1, line = 0.5, cex = size)
  heights
}

draw_delays <- function(rows) {
  labels <- paste0(rows$delay, " (n = ", round(rows$n), ")")
  y <- open_rows(labels, span(0, rows$median, rows$q1, rows$q3, rows$fitted_median, rows$upper), "days")
  graphics::segments(rows$q1, y + 0.1, rows$q3, y + 0.1, col = "grey80", lwd = 12, lend = 1)
  graphics::points(rows$median, y + 0.1, pch = 19)
  graphics::segments(rows$lower, y - 0.1, rows$upper, y - 0.1, col = fitted_colour)
  graphics::points(rows$fitted_median, y - 0.1, pch = 19, col = fitted_colour)
  key("Observed median and quartiles. Blue: fitted median, with its interval.")
}

draw_ratios <- function(rows) {
  labels <- ifelse(is.na(rows$level), rows$covariate, paste0(rows$covariate, ": ", rows$level))
  ratios <- c(1, rows$ratio, rows$lower, rows$upper)
  y <- open_rows(labels, span(ratios[ratios > 0]), "ratio of delays", log = "x")
  graphics::abline(v = 1, col = "grey70")
  graphics::segments(rows$lower, y, rows$upper, y, col = fitted_colour)
  graphics::points(rows$ratio, y, pch = ifelse(is.na(rows$lower + rows$upper), 1, 19), col = fitted_colour)
  key("Open points: a reference level, or no whole interval.")
}

draw_scenarios <- function(rows) {
  scenarios <- split(rows, factor(rows$scenario, unique(rows$scenario)))
  colours <- rep_len(c("black", fitted_colour, "#D55E00", "#009E73", "#CC79A7", "#E69F00"), length(scenarios))
  dashes <- (seq_along(scenarios) - 1) %/% 6 + 1
  limits <- span(0, rows$estimate, rows$lower, rows$upper)
  plot(rows$at, rows$estimate, type = "n", ylim = limits, xlab = rows$axis[[1]], ylab = rows$unit[[1]])
  for (i in seq_along(scenarios)) {
    draw_band(scenarios[[i]]$at, scenarios[[i]]$lower, scenarios[[i]]$upper, colours[[i]])
  }
  for (i in rev(seq_along(scenarios))) {
    graphics::lines(scenarios[[i]]$at, scenarios[[i]]$estimate, col = colours[[i]], lty = dashes[[i]], lwd = 2)
  }
  ends_low <- isTRUE(rows$estimate[[nrow(scenarios[[1]])]] < mean(limits))
  corner <- if (ends_low) "topright" else "bottomleft"
  graphics::legend(corner, names(scenarios), col = colours, lty = dashes, lwd = 2, bty = "n")
}

draw_claims <- function(rows) {
  names <- if (length(unique(rows$paper)) > 1) rows$paper else rows$id
  errors <- 100 * rows$relative_error
  y <- open_rows(unique(names), span(-1, 1, errors), "computed against published, %")[match(names, unique(names))]
  differs <- rows$verdict == "differs"
  graphics::abline(v = 0, col = "grey70")
  graphics::points(errors, y, pch = ifelse(differs, 4, 1), col = ifelse(differs, "#D55E00", fitted_colour))
  key("Crosses: figures that differ.")
}
