# The arguments that choose what a plot shows.

check_sort_keys <- function(sort, x) {
  sound <- is.atomic(sort) && length(sort) == length(x)
  check_that(sound, sort, "a name, or have one value for each sequence")
  sort
}

# The types that use each of these arguments.
argument_types <- list(
  per = c("frequent", "transitions"), n = "frequent", person = "actogram", id = "actogram",
  row_labels = "actogram", period = "actogram", double = "actogram", smooth = "ecdf",
  sort = c("index", "actogram"), metric = c("ecdf", "windows"), covariates = "covariates",
  states = c("durations", "mean_time", "transitions", "start_times", "ecdf", "covariates", "windows")
)

# Warns of the `given` arguments that only other types use, unless they are NULL in the caller.
caution_other_types <- function(given, type, caller = parent.frame()) {
  others <- Filter(function(types) !type %in% types, argument_types[intersect(given, names(argument_types))])
  caution_unused(mget(as.character(names(others)), caller), paste0("the type is \"", type, "\""))
}

# A group whose weights are all 0 has no shares or means.
weighted_groups <- function(sets) {
  weighted <- vapply(sets, function(x) any(sequence_weights(x) > 0), NA)
  if (!any(weighted)) fail("All weights are 0, so there is nothing to plot.")
  if (!all(weighted)) caution("Groups whose weights are all 0 are left out: {.val {names(sets)[!weighted]}}.")
  sets[weighted]
}

# The panels for the groups of `by`, named after the covariate or after the `code` that gave them.
by_panels <- function(sets, by, code, x) {
  if (identical(by, "auto") || inherits(by, "pairedmc_clusters")) {
    return(group_panels(sets, "Cluster", sep = " "))
  }
  if (rlang::is_call(code, c("$", "[["))) code <- code[[3]]
  named <- if (rlang::is_string(by)) match_names(by, as.character(names(x$covariates))) else NA
  written <- if (is.symbol(code) || rlang::is_string(code)) as.character(code) else "Group"
  group_panels(sets, if (is.na(named)) written else named)
}

# More groups than this cannot be read in a figure of the usual size.
most_plotted_groups <- 12

# The value of `by` for each sequence of `x`.
check_group_values <- function(by, x) {
  if (rlang::is_string(by) && (length(x) > 1 || by %in% names(x$covariates))) {
    if (is.null(x$covariates)) fail("{.arg by} names {.val {by}}, but the sequences have no covariates.")
    by <- x$covariates[[check_column(by, x$covariates)]]
  }
  if (!is.atomic(by) || length(by) != length(x)) {
    fail(c(
      "{.arg by} must name one covariate, or have one value for each sequence, not {describe(by)}.",
      i = "To group by several covariates, give their {.fn interaction}."
    ))
  }
  in_order_of_ids(by, x)
}

# The group of each sequence of `x`. Missing values are a group of their own.
check_plot_groups <- function(by, x) {
  if (identical(by, "auto") || inherits(by, "pairedmc_clusters")) return(droplevels(check_clusters(by, x)))
  by <- check_group_values(by, x)
  known <- !is.na(as_labels(by))
  groups <- droplevels(as_cluster_factor(by[known], sum(known)))
  levels <- make.unique(c(levels(groups), if (!all(known)) "(missing)"))
  if (length(levels) > most_plotted_groups) {
    caution(c(
      "{.arg by} makes {big(length(levels))} groups, which need a very large figure.",
      i = "Merge some of them, or {.fn cut} a number into ranges."
    ))
  }
  factor(levels[replace(rep(length(levels), length(x)), known, as.integer(groups))], levels)
}

# A plot shows the long labels of the states of `x`, so `states` may be given by those.
states_by_label <- function(states, x) {
  if (!is.character(states)) return(states)
  labelled <- !states %in% x$states & states %in% x$state_labels
  replace(states, labelled, x$states[match(states[labelled], x$state_labels)])
}
