# The rules for non-wear, in minutes and counts a minute. ?discretize_counts has their sources.

nonwear_rules <- list(
  troiano = list(window = 60, allowance = 2, ceiling = 100, flank = 1),
  choi = list(window = 90, allowance = 2, ceiling = Inf, flank = 30)
)

# The rule as the core takes it, or NULL. `given` has the user's values, or NULLs.
nonwear_rule <- function(name, step, given) {
  given <- Filter(Negate(is.null), given)
  if (name == "none") {
    if (length(given) > 0) fail("{.arg nonwear_{names(given)[1]}} needs a rule: give {.arg nonwear} too.")
    return(NULL)
  }
  Map(check_nonwear_setting, given, names(given))
  rule <- utils::modifyList(nonwear_rules[[name]], given)
  seconds <- if (is.null(step)) 60 else check_step(step)
  epoch <- max(1, round(60 / seconds))
  minutes <- epoch * seconds / 60
  epochs <- function(span, rounding) as.integer(min(rounding(round(span / minutes, 6)), max_steps))
  list(
    epoch = as.integer(min(epoch, max_steps)), window = max(1L, epochs(rule$window, ceiling)),
    allowance = epochs(rule$allowance, floor), ceiling = rule$ceiling * minutes,
    flank = epochs(rule$flank, ceiling)
  )
}

check_nonwear_setting <- function(value, name) {
  if (name == "ceiling" && identical(value, Inf)) return(invisible())
  check_that(is_number(value) && value >= 0, value, "a number of 0 or more", paste0("nonwear_", name))
}
