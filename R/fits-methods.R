#' @rdname compare_fits
#' @param x,object The result of `compare_fits()`.
#' @export
tidy.pairedmc_fits <- function(x, ...) check_fits(x)$table

#' @export
as.data.frame.pairedmc_fits <- function(x, row.names = NULL, # nolint: object_name_linter.
                                        optional = FALSE, ...) {
  tidy(x)
}

check_fits <- function(x) {
  check_format(x, fits_format, "comparison of fits")
  x
}

#' @export
print.pairedmc_fits <- function(x, ...) {
  wrap <- function(text) writeLines(strwrap(show_labels(text), cli::console_width(), exdent = 2))
  for (part in fits_parts(x, gap = "")) if (is.character(part)) wrap(part) else print(part)
  invisible(x)
}

#' @exportS3Method knitr::knit_print
knit_print.pairedmc_fits <- function(x, ...) { # nolint: object_name_linter.
  knit_or_print(x, parts_markdown(fits_parts(x)))
}

fits_parts <- function(fits, gap = NULL) {
  part <- function(method) list(gap, fits_layout(fits, method), fits_reading(fits, method))
  tables <- unlist(lapply(unique(check_fits(fits)$table$method), part), recursive = FALSE)
  c(list(fits_heading(fits)), tables, list(gap, fits_key(fits)))
}

fits_heading <- function(fits) {
  linear <- fits$family == "gaussian" && fits$link == "identity"
  c(
    paste0(if (linear) "Linear model" else sprintf("GLM (%s, %s link)", fits$family, fits$link), ": ",
           fits$formula, "."),
    paste0("Source: ", fitted_size(fits$sizes[1, ]), ".")
  )
}

fitted_size <- function(size) {
  paste0(
    count_of(size$n, "sequence"),
    if (size$people < size$n) paste(" of", count_of(size$people, "person", "people")),
    if (size$left_out > 0) sprintf(" (%s left out for a missing value or no weight)", big(size$left_out))
  )
}

# Sizes that differ by this factor lower the overlap of intervals about one estimate to 0.9.
unlike_sizes <- 1.5

sizes_differ <- function(fits) {
  any(abs(log(fits$sizes$kish / fits$sizes$kish[1])) > log(unlike_sizes), na.rm = TRUE)
}

fits_layout <- function(fits, method) {
  rows <- fits$table[fits$table$method == method, ]
  fixed <- function(values, format) ifelse(is.na(values), "", sprintf(format, values))
  columns <- list(
    rows$term, estimate_text(rows$real_estimate, rows$real_std_error),
    estimate_text(rows$estimate, rows$std_error, rows$real_std_error),
    paste0(fixed(round(rows$std_difference, 1) + 0, "%+.1f"), ifelse(rows$flagged %in% TRUE, flag_mark, "")),
    fixed(if (sizes_differ(fits)) rows$adjusted_overlap else rows$overlap, "%.2f")
  )
  overlap <- if (sizes_differ(fits)) "Adj. overlap" else "Overlap"
  new_table(stats::setNames(columns, c("Term", "Source", method, "Diff. in SE", overlap)), 1)
}

# To the decimals that give the standard error `like` two digits.
estimate_text <- function(estimate, std_error, like = std_error) {
  like <- ifelse(is.na(like) | like == 0, std_error, like)
  decimals <- as.integer(ifelse(is.na(like) | like == 0, 2, pmin(12, pmax(0, 1 - floor(log10(like))))))
  text <- sprintf("%.*f (%.*f)", decimals, round(estimate, decimals) + 0, decimals, std_error)
  replace(text, is.na(estimate), "none")
}

fits_reading <- function(fits, method) {
  overall <- fits$overall[fits$overall$method == method, ]
  rows <- fits$table[fits$table$method == method, ]
  noted <- split(rows$term, in_order(rows$note))
  c(
    paste0(
      "Set ", method, ": ", fitted_size(fits$sizes[fits$sizes$method == method, ]), ", ",
      overall$flagged, " of ", count_of(sum(!is.na(rows$real_estimate)), "coefficient"), " flagged",
      if (overall$compared > 0) sprintf(", mean difference %.1f SE", overall$std_difference), "."
    ),
    sprintf("Not compared (%s): %s.", names(noted), vapply(noted, toString, ""))
  )
}

fits_key <- function(fits) {
  paste0(
    "Estimates have their sandwich standard errors (SE) in brackets", if (fits$weighted) ", with weights",
    if (!is.null(fits$person)) paste(", clustered by", fits$person),
    ". Differences are in the source's SE, and ! flags one that is larger than real unseen data would give. ",
    "The overlap is that of the ", percent(fits$level), " intervals",
    if (sizes_differ(fits)) ", adjusted to the source's size", "."
  )
}
