# Whose sequences an actogram shows.

# The actogram of the `sets` that are the groups of `x`. Each person, or each long sequence, gets a panel.
sets_actogram <- function(x, sets, panels, person, id, sort, row_labels, period, double) {
  period <- actogram_period(period, x)
  long <- max(sequence_steps(x)) > (period$steps %||% Inf)
  owners <- function(x) if (is.null(person)) as_labels(x$id) else owners_of(x, person)
  if (!is.null(person)) person <- check_column(person, x$covariates)
  if (!is.null(row_labels)) row_labels <- check_column(row_labels, x$covariates)
  id <- check_actogram_id(id, x, person, long)
  records <- function(x, group) {
    x <- x[sequence_order(x, sort)]
    if (is.null(person) && !long) {
      return(stats::setNames(list(if (is.null(id)) x else x[owners(x) %in% id]), group))
    }
    shown <- id %||% owners(x)[fullest_record(x, owners(x))[1]]
    names <- paste0(if (!is.null(group)) paste0(group, "\n"), person %||% "Sequence", ": ", shown)
    stats::setNames(lapply(shown, function(one) x[owners(x) == one]), names)
  }
  sets <- do.call(c, lapply(seq_along(sets), function(i) records(sets[[i]], panels$names[i])))
  sets <- Filter(function(x) length(x$state) > 0, sets)
  if (length(sets) == 0) fail("There are no steps to plot.")
  labels <- lapply(sets, function(x) as_labels(if (is.null(row_labels)) x$id else x$covariates[[row_labels]]))
  actogram_plot(sets, labels, period, double, panels) +
    ggplot2::labs(y = if (!long) row_labels %||% "Sequence")
}

# The labels of the people, or else the ids of the sequences, that `id` picks.
check_actogram_id <- function(id, x, person, long) {
  if (is.null(id)) {
    if (!is.null(person) || long || length(x) <= most_actogram_days) return(NULL)
    fail(c(
      "An actogram shows one person's sequences, and the set has {big(length(x))}.",
      i = "Name the covariate that says whose each is in {.arg person}, or pick sequences with {.arg id}."
    ))
  }
  if (!is.atomic(id) || length(id) == 0) fail("{.arg id} must have a value or more, not be {describe(id)}.")
  if (is.null(person)) return(as_labels(x[unique(id)]$id))
  id <- unique(as_labels(id))
  unknown <- setdiff(id, owners_of(x, person))
  if (length(unknown) > 0) fail("No sequence has the {.field {person}} {.val {some(unknown)}}.")
  id
}

comparison_actogram <- function(comparison, panels, period, double) {
  records <- panel_values(comparison, panels, function(part) part$one_person)
  sets <- lapply(records, `[[`, "sequences")
  period <- actogram_period(period, panels$x)
  if (all(vapply(sets, length, 0L) == 1) && step_grid(sets, 1)$stride <= (period$steps %||% Inf)) {
    fail("An actogram needs sequences of several days, or a comparison with a {.arg person} who has several.")
  }
  names(sets) <- paste0(panels$names, ifelse(vapply(records, `[[`, NA, "linked"), "", ", not one person's"))
  names(sets) <- make.unique(names(sets), sep = " ")
  actogram_plot(sets, lapply(sets, seq_along), period, double, panels, panels$columns) +
    plot_caption("Each panel is one example: the first person with the longest record in that set.")
}
