#' A comparison as a table for a paper
#'
#' The layout of the paper's tables: a row for each state, the source's mean and SD, and then each
#' method's with its KS test. In R Markdown it knits to HTML, PDF and Word, and labels stay plain text.
#'
#' Where every method is named as in `"TVMC / clustered"`, the part after the slash gets a row of its
#' own within each state, as in the paper.
#'
#' @param comparison The result of [compare_sequences()] or [window_sensitivity()].
#' @param metric One of the metrics of [compare_sequences()], or `"overall"` for a row for each method.
#' @param states The states to show. By default, all. Episodes have a row for all states together too.
#' @param show The columns for each method, from `"mean_sd"`, `"statistic"`, `"p_value"`,
#'   `"wasserstein"` and `"kl"`.
#' @param caption A string to put with the knitted table.
#' @inheritParams compare_sequences
#' @return A data frame of text, of class `pairedmc_table`. The source's column is named `Original`, as in the
#'   paper, and is shown as "Source".
#' @examples
#' chain <- synthesize(accel_days, method = "tvmc", seed = 1)
#' comparison <- compare_sequences(accel_days, TVMC = chain)
#' comparison_table(comparison, "episodes", show = "mean_sd")
#' comparison_table(comparison, "total_time")
#' @export
comparison_table <- function(comparison, metric = "episodes", states = NULL,
                             show = c("mean_sd", "statistic", "p_value"), caption = NULL, subgroups = NULL,
                             channel = NULL) {
  comparison <- choose_subgroups(choose_channel(check_comparison(comparison), channel), subgroups)
  grouped <- !is.null(comparison[["within"]])
  metric <- check_choice(metric, c(names(metric_titles), "overall"))
  check_optional(caption, check_string)
  if (metric == "overall") return((if (grouped) subgroups_layout else overall_layout)(comparison, caption))
  for (one in show) check_choice(one, names(column_titles), "show")
  rows <- stack_subgroups(comparison, function(part) part$table[part$table$metric == metric, ])
  if (!grouped) rows$subgroup <- rep("", nrow(rows))
  all <- colnames(comparison$shares[[1]])
  overall <- if (is.null(states) || metric != "duration") NA
  states <- intersect(c(overall, check_shown_states(states, all, all)), rows$state)
  rows <- cbind(rows, split_methods(rows$method))
  layout <- expand.grid(
    variant = unique(rows$variant), state = states, subgroup = unique(rows$subgroup), stringsAsFactors = FALSE
  )
  first <- !duplicated(layout[-1])
  real <- rows[vctrs::vec_match(layout[-1], rows[names(layout)[-1]]), ]
  subgroup <- replace(layout$subgroup, duplicated(layout$subgroup), "")
  columns <- c(
    if (grouped) list(Subgroup = subgroup),
    list(State = ifelse(first, ifelse(is.na(layout$state), "Overall", layout$state), "")),
    if (any(layout$variant != "")) list(Variant = layout$variant),
    if ("mean_sd" %in% show) list(Original = ifelse(first, mean_sd(real$real_mean, real$real_sd), ""))
  )
  for (method in unique(rows$family)) {
    own <- rows[rows$family == method, ]
    own <- own[vctrs::vec_match(layout, own[names(layout)]), ]
    titles <- trimws(paste(method, column_titles[show]))
    columns <- c(columns, stats::setNames(lapply(show, format_column, own), titles))
  }
  table <- new_table(columns, labels = 1 + grouped + any(layout$variant != ""), caption)
  structure(table, has_source = "mean_sd" %in% show)
}

column_titles <- c(mean_sd = "", statistic = "D", p_value = "p", wasserstein = "W", kl = "KL")

split_methods <- function(method) {
  parts <- capture(method, "^(.+) / (.+)$")
  if (anyNA(parts[method != "holdout", ])) return(data.frame(family = method, variant = ""))
  plain <- is.na(parts[, 1])
  data.frame(
    family = ifelse(plain, method, parts[, 1]),
    variant = ifelse(plain, c(parts[!plain, 2], "")[1], parts[, 2])
  )
}

format_column <- function(name, rows) {
  values <- rows[[if (name == "mean_sd") "mean" else name]]
  text <- switch(name,
    mean_sd = mean_sd(values, rows$sd),
    p_value = ifelse(values < 0.001, "<0.001", sprintf("%.3f", values)),
    wasserstein = format_measure(values, values),
    sprintf("%.3f", values)
  )
  replace(text, is.na(values), "")
}

# With fewer decimals as `size` grows.
format_measure <- function(values, size) {
  decimals <- 3L - findInterval(replace(size, is.na(size), 0), c(1, 100, 1000))
  sprintf("%.*f", decimals, values)
}

mean_sd <- function(mean, sd) {
  size <- pmax(mean, sd, na.rm = TRUE)
  spread <- ifelse(is.na(sd), "", paste0(" (", format_measure(sd, size), ")"))
  ifelse(is.na(mean), "none", paste0(format_measure(mean, size), spread))
}

score_titles <- function(overall) {
  c(
    worst_ks = "Worst KS D", time_of_day = "Time of day", runs_2 = "Runs of 2", runs_3 = "Runs of 3",
    auc = if (!anyNA(overall$auc)) "AUC"
  )
}

overall_layout <- function(comparison, caption = NULL) {
  overall <- comparison$overall
  titles <- score_titles(overall)
  scores <- stats::setNames(lapply(names(titles), format_column, overall), titles)
  new_table(c(list(Method = overall$method, Sequences = big(overall$n)), scores), 1, caption)
}
