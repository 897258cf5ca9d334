# A comparison in R Markdown: what print() shows, as tables.

#' @exportS3Method knitr::knit_print
knit_print.pairedmc_comparison <- function(x, ...) { # nolint: object_name_linter.
  knit_or_print(x, comparison_markdown(x))
}

comparison_markdown <- function(x) {
  methods <- check_comparison(x)$overall$method
  source <- count_of(x$sizes[[1]], "source sequence")
  largest <- largest_differences(headline_rows(x), methods, if (length(methods) > 4) 1 else 2)
  note_table <- function(note) new_table(list(Method = note$methods, Finding = note$text), 2, note$title)
  parts_markdown(c(
    list(
      overall_layout(x, paste0("Compared with ", source, " (lower is closer)")),
      differences_layout(largest, "Largest differences", time_unit(x))
    ),
    lapply(comparison_notes(x, methods), note_table),
    if (!is.null(x[["within"]])) {
      largest <- largest_differences(stack_subgroups(x, headline_rows), methods, 1)
      list(
        subgroups_layout(x, paste("Within the subgroups of", toString(x$by))),
        differences_layout(largest, "Largest differences in a subgroup", time_unit(x))
      )
    }
  ))
}

differences_layout <- function(rows, title, unit) {
  labels <- c(
    list(Method = rows$method), if (!is.null(rows[["subgroup"]])) list(Subgroup = rows$subgroup),
    list(Measure = measure_titles(rows, identity))
  )
  figures <- list(
    "KS D" = format_column("statistic", rows), Compared = mean_sd(rows$mean, rows$sd),
    Source = mean_sd(rows$real_mean, rows$real_sd)
  )
  new_table(c(labels, figures), length(labels), paste0(title, ", as mean (SD), with times in ", unit))
}
