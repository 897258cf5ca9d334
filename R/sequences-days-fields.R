# What is known of each day when days are joined, and of each long sequence when it is split.

# The optional fields for each person, from days that are in order of their `owner`.
person_fields <- function(x, owner, day) {
  first <- which(!duplicated(owner))
  is_steady <- function(column) {
    all(vctrs::vec_equal(column, vctrs::vec_slice(column, first[owner]), na_equal = TRUE))
  }
  total <- function(values) sum_by(values, owner, length(first))
  fields <- fields_at(x, first)
  if (!is.null(x$weights) && !is_steady(x$weights)) {
    tell("Some people's days differ in weight, so each person has the mean of theirs.")
    fields$weights <- total(x$weights) / tabulate(owner)
  }
  for (name in setdiff(names(Filter(Negate(is.null), fields)), c("weights", "covariates"))) {
    days <- .subset2(x, name)
    counts <- set_field_table[[name]]$counts
    fields[name] <- list(if (counts) as.integer(total(days)) else if (is_steady(days)) fields[[name]])
  }
  steady <- vapply(x$covariates, is_steady, NA)
  # split_days() will count the days again.
  recounted <- names(steady) == "day" & identical(x$covariates[["day"]], day)
  daily <- spread_days(x$covariates[!steady & !recounted], owner, day)
  columns <- c(fields$covariates[steady & !recounted], daily)
  names(columns) <- make.unique(names(columns))
  fields$covariates <- vctrs::new_data_frame(columns, n = length(first))
  fields
}

# A list with a column for each of the `covariates` on each day.
spread_days <- function(covariates, owner, day) {
  if (length(covariates) == 0) return(list())
  days <- sort(unique(day))
  check_memory(
    8 * length(covariates) * length(days) * max(owner), "A column for each day's covariates",
    "Drop the covariates that change from day to day."
  )
  rows <- matrix(NA_integer_, max(owner), length(days))
  rows[cbind(owner, match(day, days))] <- seq_along(owner)
  spread <- function(column, name) {
    columns <- lapply(seq_along(days), function(i) vctrs::vec_slice(column, rows[, i]))
    stats::setNames(columns, paste0(name, "_day", days))
  }
  do.call(c, unname(Map(spread, covariates, names(covariates))))
}

# For each of the `names`, the covariate and the day that it stands for, as "date" and 2 for "date_day2".
daily_names <- function(names) {
  parts <- capture(c("", names), "^(.+)_day([1-9]\\d{0,6})$")[-1, , drop = FALSE]
  data.frame(stem = parts[, 1], day = as.integer(parts[, 2]))
}

# Days of `size` steps that begin `steps` later than the old ones take the covariates of the old day that they
# share most with, or in a tie of the earlier. That is so many days on.
days_later <- function(steps, size) as.integer(ceiling(steps / size - 0.5))

# The covariates of `x` once its first `steps` are cut off, with the days numbered afresh.
renumber_days <- function(x, steps) {
  parts <- daily_names(names(x$covariates))
  later <- if (!is.null(x$step) && !all(is.na(parts$day))) days_later(steps, day_seconds / x$step) else 0L
  if (later == 0) return(x$covariates)
  daily <- which(!is.na(parts$day))
  names <- replace(names(x$covariates), daily, paste0(parts$stem, "_day", parts$day - later)[daily])
  check_covariates(stats::setNames(x$covariates, names)[is.na(parts$day) | parts$day > later], x)
}

# The covariates of days, each of which is number `day` of sequence `owner` of `x`, and begins so many days
# `later` than the covariates' day of that number.
day_covariates <- function(x, owner, day, later) {
  columns <- as.list(x$covariates)
  parts <- daily_names(names(columns))
  stems <- if (all(day == 1L)) parts$stem else parts$stem[duplicated(parts$stem)]
  daily <- list()
  for (name in setdiff(stems, c(NA, names(columns)))) {
    own <- which(parts$stem == name)
    stacked <- tryCatch(vctrs::vec_c(!!!unname(columns[own])), error = function(error) NULL)
    place <- match(day + later, parts$day[own])
    if (!is.null(stacked)) daily[[name]] <- vctrs::vec_slice(stacked, (place - 1) * length(x) + owner)
  }
  columns <- columns[!parts$stem %in% names(daily)]
  columns <- c(lapply(columns, vctrs::vec_slice, owner), daily)
  added <- list(person = x$id[owner], day = day)
  added <- added[c(!"person" %in% names(columns), !"day" %in% names(daily))]
  columns <- c(columns, added)
  names(columns) <- make.unique(names(columns))
  if (!is.null(added[["day"]]) && names(columns)[length(columns)] != "day") {
    tell("A covariate is called {.field day}, so the days are counted in {.field {rev(names(columns))[1]}}.")
  }
  vctrs::new_data_frame(columns, n = length(owner))
}
