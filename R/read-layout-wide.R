# Telling the columns of a wide table apart.

# Splits `data` into `id`, `weights`, `covariates` and `steps`. Each argument is as the user gave it:
# column names, the values themselves, or NULL.
split_wide <- function(data, id = NULL, weights = NULL, covariates = NULL, steps = NULL) {
  check_not_episodes(data, steps)
  names(data) <- vctrs::vec_as_names(names(data), repair = "unique", quiet = TRUE)
  if (!is.null(steps)) steps <- check_columns(steps, data)
  kept <- if (is.character(covariates)) check_columns(covariates, data)
  free <- setdiff(names(data), c(steps, kept))
  if (all(has_row_labels(data), names(data)[1] %in% free, !identical(id, names(data)[1]))) {
    rows <- data[[1]]
    data <- data[-1]
  } else {
    rows <- if (.row_names_info(data) > 0) row.names(data)
  }
  id <- take_column(data, id, "id", free)
  weights <- take_column(data, weights, c("weight", "weights"), free)
  free <- setdiff(intersect(free, names(data)), c(id$column, weights$column))
  steps <- steps %||% guess_steps(free, keep = is.null(covariates) || is.character(covariates))
  if (length(steps) == 0) fail("{.arg x} has no columns left for the steps.", "data")
  flat <- vapply(data[steps], function(column) is.atomic(column) && is.null(dim(column)), NA)
  if (!all(flat)) fail("Column {.val {steps[!flat][1]}} must be a plain vector.", "data")
  if (is.null(covariates) || is.character(covariates)) covariates <- data[c(kept, setdiff(free, steps))]
  list(
    id = id$values %||% rows, weights = weights$values, covariates = covariates, steps = data[steps]
  )
}

# `choice` is a column's name, the values, or NULL to look for a column with one of the `usual` names.
take_column <- function(data, choice, usual, free, arg = caller_arg(choice)) {
  force(arg)
  choice <- choice %||% find_column(usual, free)
  if (!rlang::is_string(choice)) return(list(values = choice))
  column <- check_column(choice, data, arg)
  list(column = column, values = data[[column]])
}

# The first of the `usual` names that is among `names` in any case, or NULL.
find_column <- function(usual, names) {
  found <- stats::na.omit(match_names(usual, names))
  if (length(found) > 0) found[1]
}

# Whether the first column is the unnamed one in which write.csv() puts the row names.
has_row_labels <- function(data) {
  ncol(data) > 1 && names(data)[1] %in% c("...1", "X") && !anyDuplicated(data[[1]])
}

# For each name, the number of its run of neighbours that differ only in their digits, or NA.
numbered_runs <- function(names) {
  runs <- rle(gsub("[0-9]+", "0", tolower(names)))
  numbered <- grepl("0", runs$values, fixed = TRUE) & runs$lengths > 1
  rep(ifelse(numbered, cumsum(numbered), NA), runs$lengths)
}

# `keep` says whether the other columns become covariates.
guess_steps <- function(names, keep) {
  run <- numbered_runs(names)
  if (!setequal(run[!is.na(run)], 1)) return(names)
  steps <- in_numbered_order(names[!is.na(run)])
  if (!anyNA(run)) return(steps)
  tell(c(
    "The steps are columns {.val {steps[1]}} to {.val {steps[length(steps)]}}.",
    i = "{if (keep) 'Kept as covariates' else 'Left out'}: {.val {some(names[is.na(run)], 8)}}.
         Use {.arg steps} to change that."
  ))
  steps
}

# Sorting as text gives t1, t10, t2. Hours that go once round the clock are left as they are.
in_numbered_order <- function(names) {
  numbers <- as.numeric(capture(names, "^\\D*(\\d+)\\D*$"))
  round_the_clock <- sum(diff(numbers) != 1) == 1 && numbers[1] == numbers[length(numbers)] + 1
  if (anyNA(numbers) || !is.unsorted(numbers) || round_the_clock || any(diff(sort(numbers)) != 1)) {
    return(names)
  }
  tell("The steps are put in the order of their columns' numbers. Use {.arg steps} for another.")
  names[order(numbers)]
}

check_not_episodes <- function(data, steps) {
  names <- tolower(names(data))
  if (is.null(steps) && "state" %in% names && all(is.na(numbered_runs(names))) &&
    any(c("start", "end", "duration", "time") %in% names)) {
    fail(c(
      "{.arg x} looks as if each row were an episode or a step, not a whole sequence.",
      i = "Use {.fn sequences_from_episodes} or {.fn sequences_from_long}."
    ), "data")
  }
}

# Stops if a column that was taken for a step is more likely an id or a covariate.
check_all_states <- function(steps) {
  if (ncol(steps) < 3 || nrow(steps) < 3) return(invisible())
  values <- lapply(steps, function(column) setdiff(as_labels(vctrs::vec_unique(column)), c(NA, "")))
  many <- nrow(steps) >= 20
  unnumbered <- is.na(numbered_runs(names(steps)))
  apart <- !sharing_states(values) & lengths(values) > 0
  is_id <- lengths(values) == nrow(steps) & (apart & (many | unnumbered) |
    many & lengths(values) > 3 * stats::median(lengths(values)))
  # Measurements set most columns apart, and have a check of their own.
  if (mean(apart) > 0.5) return(invisible())
  if (any(is_id)) {
    fail(c(
      "Column {.val {names(steps)[is_id][1]}} has another value in every row, as ids do.",
      i = "Name it with {.arg id}, or name the columns that are steps with {.arg steps}."
    ), "data")
  }
  if (any(apart & unnumbered) && many) {
    fail(c(
      "Column{?s} {.val {some(names(steps)[apart & unnumbered])}} share{?s/} no state with the rest.",
      i = "Name the {.arg covariates}, or name the columns that are steps with {.arg steps}."
    ), "data")
  }
}

# Which columns are linked to the middle one by a chain of shared values.
sharing_states <- function(values) {
  used <- which(lengths(values) > 0)
  linked <- seq_along(values) %in% used[length(used) %/% 2 + 1]
  column <- rep(seq_along(values), lengths(values))
  values <- unlist(values, use.names = FALSE)
  repeat {
    reached <- unique(column[values %in% values[linked[column]]])
    if (all(linked[reached])) return(linked)
    linked[reached] <- TRUE
  }
}
