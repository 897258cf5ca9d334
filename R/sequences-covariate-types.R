# The types of covariates.

# Columns that are plain vectors. scale() and tapply() make arrays of one column, and strptime() a list.
plain_covariates <- function(covariates) {
  plain <- function(column, name) {
    if (inherits(column, "POSIXlt")) column <- as.POSIXct(column)
    if (is.array(column) && length(column) == NROW(column)) column <- as.vector(column)
    if (!is.atomic(column) || !is.null(dim(column))) {
      fail("The covariate {.field {name}} must be a plain vector, not {describe(column)}.")
    }
    column
  }
  if (!is.null(covariates)) covariates[] <- Map(plain, covariates, names(covariates))
  covariates
}

# Stata and SPSS label the categories of a column, but also a few codes, such as "refused", in a column of
# ages.
is_quantity <- function(column) {
  if (!is.numeric(unclass(column)) || is.factor(column)) return(FALSE)
  if (!is_labelled(column)) return(TRUE)
  values <- stats::na.omit(unique(bare_numbers(column)))
  isTRUE(mean(values %in% attr(column, "labels")) < 0.5)
}

bare_numbers <- function(column) as.double(bare_codes(column))

# What a quantity measures, in the words of a message.
quantity_type <- function(column) {
  if (inherits(column, c("Date", "POSIXct"))) return("a date")
  if (inherits(column, "difftime")) "a duration" else "numeric"
}

in_seconds <- function(date) bare_numbers(date) * if (inherits(date, "Date")) day_seconds else 1

# `covariates`, of which each without a variable label takes that of its namesake in the set `x`.
with_variable_labels <- function(covariates, x) {
  for (name in intersect(names(covariates), names(x$covariates))) {
    label <- variable_label(covariates[[name]]) %||% variable_label(x$covariates[[name]])
    if (!is.null(label)) attr(covariates[[name]], "label") <- label
  }
  covariates
}

convert_quantity <- function(column, like, name) {
  if (all(is.na(column))) return(rep(NA_real_, length(column)))
  types <- c(quantity_type(column), quantity_type(like))
  if (!is.numeric(unclass(column)) || is.factor(column) || setequal(types, c("a date", "a duration"))) {
    fail(c(
      "The covariate {.field {name}} must be {types[2]}, as in the source, not {describe(column)}.",
      i = if (types[2] == "a date") "Convert it with {.fn as.Date} or {.fn as.POSIXct}."
    ))
  }
  if (types[1] != types[2]) return(column)
  # An hms stays in seconds whatever is asked of it, so a duration is first made a plain one.
  switch(types[1],
    "a date" = convert_date(column, like),
    "a duration" = as.double(as.difftime(as.double(column), units = units(column)), units(like)),
    column
  )
}

# A date-time falls on the date that it shows, and a date begins at midnight in the source's time zone.
convert_date <- function(column, like) {
  if (inherits(column, "Date") == inherits(like, "Date")) return(column)
  day <- format(column, "%Y-%m-%d")
  if (inherits(like, "Date")) as.Date(day) else as.POSIXct(day, c(attr(like, "tzone"), "")[1], "%Y-%m-%d")
}
