# What is public in a private fit: what the user declares, and the form of the set. That is its clock, the
# names of its channels, whether it has weights, and the names and types of its covariates. No value is read.

# `states` has an element for each channel, or one without a name, which is NULL where none are declared.
public_facts <- function(x, covariates, person, states, bounds, steps, order) {
  channels <- names(x[["channels"]])
  person <- named_columns(person, x, 1, "person")
  names <- setdiff(named_columns(covariates, x), person)
  types <- sapply(c(names, person), function(name) column_type(x$covariates[[name]], name), simplify = FALSE)
  order <- if (!is.null(order)) vapply(check_labels(order), check_channel, "", x, "order", USE.NAMES = FALSE)
  list(
    like = empty_set(x, states = character()), weighted = !is.null(x$weights), person = person,
    numbered = !is.null(person) && is.numeric(types[[person]]),
    states = declared_alphabets(states, channels),
    order = if (is.null(channels)) 1L else union(order, channels),
    steps = check_optional(steps, check_whole, 1, max_steps), columns = declared_columns(types[names], bounds)
  )
}

# Up to `most` names of covariates. The error does not describe what was given, which may be a column itself.
named_columns <- function(given, x, most = Inf, arg = caller_arg(given)) {
  if (is.null(given)) return(NULL)
  known <- as.character(names(x$covariates))
  found <- if (is.character(given) && length(given) <= most) match_names(valid_labels(given), known) else NA
  if (anyNA(found) || (most == 1 && length(found) == 0)) {
    fail(c(
      "{.arg {arg}} must be {if (most == 1) 'the name of a covariate' else 'names of covariates'}.",
      i = if (length(known) > 0) "The set has {.val {some(known, 10)}}." else "The set has none."
    ))
  }
  check_columns(found, x$covariates, arg)
}

column_type <- function(column, name) {
  if (inherits(column, "POSIXlt")) column <- as.POSIXct(column[0])
  if (!is.atomic(column) || NCOL(column) != 1) {
    fail("The covariate {.field {name}} must be a plain vector, not {.cls {class(column)[1]}}.")
  }
  column[0]
}

declared_alphabets <- function(states, channels) {
  check_states <- function(own) {
    if (is.null(own)) return(NULL)
    check_that(length(own) > 0, own, "one or more labels", "states")
    check_labels(own, "states")
  }
  if (is.null(channels)) return(stats::setNames(list(check_states(states)), ""))
  check_that(is.null(states) || is_named_list(states), states, "a list that is named by channel")
  for (name in names(states)) check_choice(name, channels, "states")
  sapply(channels, function(name) check_states(states[[name]]), simplify = FALSE)
}

is_named_list <- function(x) is.list(x) && (length(x) == 0 || rlang::is_dictionaryish(x))

# The columns of model-private-columns.R.
declared_columns <- function(covariates, bounds) {
  check_that(is.null(bounds) || is_named_list(bounds), bounds, "a list that is named by covariate")
  found <- match_names(as.character(names(bounds)), as.character(names(covariates)))
  if (anyNA(found)) {
    fail("{.arg bounds} names {.field {names(bounds)[is.na(found)]}}, but {.arg covariates} does not.")
  }
  declare <- function(type, name) {
    own <- if (name %in% found) bounds[[match(name, found)]]
    # Labelled values from Stata or SPSS are a quantity only if they have limits.
    is_numbers <- if (is_labelled(type)) is.numeric(own) else !is.factor(type)
    (if (is_numbers && is.numeric(unclass(type))) declared_quantity else declared_category)(type, own, name)
  }
  Map(declare, covariates, names(covariates))
}

# The levels and labels of the `type` may come from the source, so they are not kept.
declared_category <- function(type, levels, name) {
  if (is.logical(type)) return(list(type = logical(), levels = c("FALSE", "TRUE")))
  if (inherits(type, c("ordered", "haven_labelled")) && is.null(levels)) {
    tell("{.field {name}} loses the order of its levels, unless you declare them in {.arg bounds}.")
  }
  list(
    type = if (is.object(type)) factor(ordered = is.ordered(type) && !is.null(levels)) else character(),
    levels = check_optional(levels, check_labels, arg = paste0("bounds$", name))
  )
}

declared_quantity <- function(type, bounds, name) {
  plain <- plain_quantity(type, bounds)
  example <- example_bounds[[quantity_type(plain)]] # nolint: object_usage_linter.
  if (is.null(bounds)) {
    fail(c(
      "{.field {name}} needs {.arg bounds}, since its range would tell of the most extreme people.",
      i = "Give limits that do not come from the data, as in {.code bounds = list({name} = {example})}.",
      i = "If it has codes of categories, make it a factor."
    ))
  }
  typed <- is.numeric(unclass(bounds)) && !is.factor(bounds) && quantity_type(bounds) == quantity_type(plain)
  ends <- if (typed) bare_numbers(convert_quantity(bounds, plain, name))
  if (length(ends) != 2 || !isTRUE(is.finite(diff(ends)) & diff(ends) > 0)) {
    fail("{.arg bounds${name}} must be a lower and an upper limit, in that order, as in {.code {example}}.")
  }
  if (is.integer(plain)) ends <- clamp(c(floor(ends[1]), ceiling(ends[2])), c(-1, 1) * .Machine$integer.max)
  list(type = plain, edges = c(ends[1] + utils::head(edge_shares, -1) * diff(ends), ends[2]))
}

example_bounds <- c(
  numeric = "c(0, 100)", "a date" = 'as.Date(c("2020-01-01", "2020-12-31"))',
  "a duration" = 'as.difftime(c(0, 30), units = "days")'
)

# An empty vector like `type`, with no other attribute than a time zone. R picks the unit of a duration by
# its values, so that comes from the `bounds`.
plain_quantity <- function(type, bounds) {
  if (inherits(type, "Date")) return(.Date(double()))
  if (inherits(type, "POSIXct")) return(.POSIXct(double(), attr(type, "tzone")))
  if (inherits(type, "difftime")) return(.difftime(double(), attr(bounds, "units") %||% "secs"))
  if (is.integer(type)) integer() else double()
}
