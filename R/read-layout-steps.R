# What the values of a wide table say about which columns are steps. `values` is a list of each column's
# distinct labels.

# For each column, the number of its group: the columns that a chain of shared values links.
linked_columns <- function(values) {
  column <- rep(seq_along(values), lengths(values))
  value <- vctrs::vec_group_id(as.character(unlist(values, use.names = FALSE)))
  group <- rep(NA_integer_, length(values))
  # A value that only one column has links nothing, and ids have many.
  shared <- tabulate(value)[value] > 1
  column <- column[shared]
  value <- value[shared]
  while (anyNA(group)) {
    linked <- match(NA, group)
    repeat {
      reached <- union(linked, column[value %in% value[column %in% linked]])
      if (length(reached) == length(linked)) break
      linked <- reached
    }
    group[linked] <- max(0L, group, na.rm = TRUE) + 1L
  }
  group
}

# Whether each column is in the largest group, or is empty.
in_main_group <- function(values) {
  group <- linked_columns(values)
  group == which.max(tabulate(group[lengths(values) > 0], length(values))) | lengths(values) == 0
}

# All the columns, unless a long block of neighbours stands out from covariates.
steps_by_values <- function(values, rows) {
  typical <- stats::median(lengths(values))
  inside <- !has_role(names(values), "covariate") &
    lengths(values) <= max(enough_rows, 3 * typical)
  if (any(inside)) inside[inside] <- in_main_group(values[inside])
  blocks <- rle(unname(inside))
  size <- max(0, blocks$lengths[blocks$values])
  outside <- max(0, tabulate(linked_columns(values[!inside])))
  if (any(size < c(4, 3 * outside, 0.75 * sum(inside)), rows < 3)) return(names(values))
  block <- names(values)[rep(blocks$values & blocks$lengths == size, blocks$lengths)]
  # One state at the very start or end, such as "birth", is a step.
  lone <- lengths(values) == 1 & !names(values) %in% block
  if (all(lone | names(values) %in% block) && !any(has_role(names(values), "covariate"))) {
    return(names(values))
  }
  block
}

has_steps_by_values <- function(data, layout) {
  taken <- unlist(Filter(is.character, list(layout$id, layout$weights, layout$covariates)))
  free <- setdiff(names(data), c("...1", match_names(c("id", weight_names, taken), names(data))))
  values <- column_states(data[free])
  if (length(free) < 2 || any(has_role(free, "state", "classic")) && length(free) < 4) return(FALSE)
  if (!is.null(layout$states)) return(TRUE)
  steps <- steps_by_values(values, nrow(data))
  has_id <- !is.null(likely_id(data, layout))
  mean(in_main_group(values[steps])) > 0.6 && !lasts_down_the_rows(data[free], steps, has_id)
}

# For each pair of neighbours among `columns`, the share of the first rows in which they agree.
neighbours_agree <- function(columns) {
  top <- lapply(columns, function(column) as.character(utils::head(column, 500)))
  unlist(Map(function(a, b) mean(a == b, na.rm = TRUE), top[-length(top)], top[-1]))
}

# States last. Each row is a step or an episode if they do not last along the rows, but down the columns
# beside a number that keeps rising, or if the first column numbers blocks of rows.
lasts_down_the_rows <- function(data, steps, has_id) {
  top <- utils::head(data, top_rows)
  stays <- function(column) mean(column[-1] == column[-length(column)], na.rm = TRUE)
  down <- stats::median(vapply(lapply(top[steps], as.character), stays, 0))
  along <- mean(neighbours_agree(top[steps]))
  blocks <- rle(rough_numbers(top[[1]]))
  numbered <- all(length(blocks$values) > 1, diff(blocks$values) == 1, blocks$lengths > 1, !has_id)
  isTRUE(numbered && along < 0.5) ||
    isTRUE(down > 0.7 && down > along + 0.25) && any(vapply(top, is_rising, NA))
}

# A short run such as q5, q6 does not outweigh many unnumbered columns that share their states.
check_no_rival <- function(steps, others, data) {
  others <- others[setdiff(names(others), steps)]
  if (length(others) < 2 * length(steps) || is_step_name(steps) || !has_own_names(data[steps])) {
    return(invisible())
  }
  rival <- names(others)[in_main_group(others)]
  if (length(rival) < max(4, 2 * length(steps))) return(invisible())
  fail_readings(
    "The steps could be the numbered columns from {.val {steps[1]}}, or the {length(rival)} columns from
     {.val {rival[1]}} that share their states.",
    step_readings(list(rival, steps), data)
  )
}

# Stops if a column that was taken for a step is more likely an id, a time or a covariate.
check_all_states <- function(data, values, named, from_file) {
  steps <- names(values)
  named <- named & has_own_names(data[steps])
  kinds <- if (length(steps) < 50) vapply(values, column_kind, "") else "text"
  timed <- kinds %in% c("clock", "calendar")
  if (any(timed) && !all(named, timed)) fail_not_steps(data, steps, timed, "times, not states")
  if (!named) check_unnamed_steps(data, values, kinds)
  if (length(steps) >= 3) check_steps_alike(data, values, kinds, named, from_file)
}

check_steps_alike <- function(data, values, kinds, named, from_file) {
  steps <- names(values)
  apart <- !in_main_group(values)
  known <- has_role(steps, "covariate")
  if (any(known & apart)) fail_not_steps(data, steps, known, "a name that a covariate would have")
  if (nrow(data) < 3) return(invisible())
  many <- nrow(data) >= enough_rows
  # Measurements set most columns apart, and have a check of their own.
  if (all(mean(apart) > 0.5, any(!many, named, all(kinds == "number")))) return(invisible())
  check_no_ids(data, values, apart, headless = from_file & !named)
  if (any(known)) fail_not_steps(data, steps, known, "a name that a covariate would have")
  worded <- is.na(name_families(steps))
  outlying <- lengths(values) > 1 & at_edges(apart) & sum(!apart) > 3 - worded
  odd <- apart & (many & worded | outlying & (many | worded))
  if (any(odd)) fail_not_steps(data, steps, odd, "no state in common with the rest")
  if (all(many, !named)) check_edges_persist(data, steps)
}

# Without numbered names, a step must be like the others: in the kind of its values, and of its name.
check_unnamed_steps <- function(data, values, kinds) {
  steps <- names(values)
  all <- unlist(values, use.names = FALSE)
  own <- vapply(values, function(labels) !any(labels %in% all[duplicated(all)]), NA)
  times <- kinds == "number" & own & lengths(values) > max(2, nrow(data) / 10) & "text" %in% kinds
  pair <- all(sum(times) == 1, length(steps) == 2)
  if (pair && holds_mostly(diff(rough_numbers(data[[steps[times]]])) > 0)) {
    log <- list(format = "episodes", state = steps[!times], start = steps[times])
    fail_readings(
      "Column {.val {steps[times]}} keeps rising, so each row may be the start of an episode.",
      c(list(log, c(log, unit = "sec", step = "1 sec")), step_readings(list(steps), data))
    )
  }
  if (any(times)) fail_not_steps(data, steps, times, "numbers that no other column has, as ids do, or times")
  lettered <- grepl("^[A-Za-z]{1,2}$", steps)
  odd <- at_edges(!lettered) & lengths(values) > 1 & sum(lettered) >= max(4, length(steps) / 2)
  if (any(odd)) fail_not_steps(data, steps, odd, "another kind of name than the other steps")
}

# In a `headless` file, ids would be in the first column, and there few rows are enough to show them.
check_no_ids <- function(data, values, apart, headless) {
  rows <- nrow(data)
  many <- rows >= enough_rows
  crowded <- lengths(values) > 3 * stats::median(lengths(values))
  odd <- apart & (many | is.na(name_families(names(values)))) | many & crowded
  counts <- rows > 5 & identical(values[[1]], as.character(seq_len(rows)))
  odd[1] <- odd[1] | all(headless, sum(apart) <= 1, apart[1] | counts)
  is_id <- odd & lengths(values) == rows
  if (any(is_id)) {
    column <- names(values)[is_id][1]
    fail_readings(
      "Column {.val {column}} has another value in every row, as ids do.",
      c(list(list(id = column)), step_readings(list(names(values)[!is_id], names(values)), data))
    )
  }
}

at_edges <- function(flags) cumprod(flags) == 1 | rev(cumprod(rev(flags))) == 1

# States last, so a step mostly repeats its neighbour. A covariate with the same codes does not.
check_edges_persist <- function(data, steps) {
  if (length(steps) < 6) return(invisible())
  top <- utils::head(data[steps], 500)
  same <- neighbours_agree(top)
  usual <- stats::median(same, na.rm = TRUE)
  # Three standard errors, and no less than a quarter.
  low <- (same < usual - max(0.25, 1.5 / sqrt(nrow(top)))) %in% TRUE
  odd <- c(cumprod(low) == 1, FALSE) | c(FALSE, rev(cumprod(rev(low))) == 1)
  # Everyone may begin in one state, such as school.
  if (!has_own_names(data[steps])) odd <- odd & lengths(lapply(top, unique)) > 1
  if (any(odd)) fail_not_steps(data, steps, odd, "values that do not follow on from the next step's")
}

fail_not_steps <- function(data, steps, odd, problem) {
  fail_readings(c(
    paste0("Column{?s} {.val {some(steps[odd])}} {?has/have} ", problem, "."),
    i = "Name the {.arg covariates} or the {.arg steps}. If a row is an episode or a step, see
         {.fn sequences_from_episodes}."
  ), c(episode_readings(data), step_readings(list(steps[!odd], steps), data)))
}

check_not_episodes <- function(data) {
  times <- time_evidence(data, new_layout(list()))
  usual <- "state" %in% tolower(names(data)) &&
    any(c("start", "end", "duration", "time") %in% tolower(names(data)))
  spells <- sum(c("start", "end", "duration") %in% names(times)) > 1 && ncol(data) < 8
  # Steps may be called "start" and "end" too, but then all the columns share their states.
  if (usual || spells && !all(in_main_group(column_states(data[!has_role(names(data), "id")])))) {
    fail(c(
      "{.arg x} looks as if each row were an episode or a step, not a whole sequence.",
      i = "Use {.fn sequences_from_episodes} or {.fn sequences_from_long}."
    ), "data")
  }
}
