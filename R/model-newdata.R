# New values of a model's covariates, as the source has them.

# The model's covariates from `data`, each in the type and unit of the source's, and the parts of its dates.
as_in_source <- function(data, model) {
  names <- names(given_coding(model))
  absent <- setdiff(names, names(data))
  if (length(absent) > 0) fail("The model needs the covariate{?s} {.field {absent}}, which the data lack.")
  convert <- function(column, name) {
    like <- model$source$covariates[[name]]
    if (model$coding[[name]]$ordered) convert_quantity(column, like, name) else convert_category(column, like)
  }
  data <- read_dates(plain_covariates(data[names]), model[["dates"]])
  with_calendar(Map(convert, data, names), model$coding)
}

# The `columns`, in which each of the model's covariates compares with values as the source's does.
in_source_types <- function(columns, model) {
  for (name in intersect(names(given_coding(model)), names(columns))) {
    column <- one_as_in_source(columns, name, model)
    like <- model$source$covariates[[name]]
    columns[[name]] <- if (model$coding[[name]]$ordered) column else as_category(as_labels(column), like)
  }
  columns
}

# A level that `like` has not stays as it is, where the type allows.
as_category <- function(labels, like) {
  if (is.ordered(like)) return(ordered(labels, levels(like)))
  if (is.factor(like)) return(labels)
  codes <- attr(like, "labels")
  labelled <- which(labels %in% names(codes))
  values <- suppressWarnings(as.vector(replace(labels, labelled, codes[labels[labelled]]), typeof(like)))
  if (is.null(codes)) values else structure(values, labels = codes, class = class(like))
}

one_as_in_source <- function(data, name, model) {
  as_in_source(data[name], replace(model, "coding", list(model$coding[name])))[[1]]
}

# Bare codes take the source's labels.
convert_category <- function(column, like) {
  if (!is_labelled(like) || is.object(column) || !is.numeric(column)) return(column)
  structure(column, labels = attr(like, "labels"), class = class(like))
}

# Where only one side has a unit, there is nothing to convert by.
warn_bare_numbers <- function(data, model) {
  data <- read_dates(data, model[["dates"]])
  for (name in intersect(names(Filter(function(coding) coding$ordered, model$coding)), names(data))) {
    column <- data[[name]]
    types <- c(quantity_type(column), quantity_type(model$source$covariates[[name]]))
    if (is.numeric(unclass(column)) && !all(is.na(column)) && sum(types == "numeric") == 1) {
      caution(c(
        "The covariate {.field {name}} is {types[1]} here, but {types[2]} in the source.",
        i = "Their bare numbers are compared. Give it the source's type to be sure of the unit."
      ))
    }
  }
}

# A failed merge leaves NAs, and a missing-value code or another unit leaves numbers out of range. A model
# takes them all, so nothing else would show it.
tell_unseen_values <- function(data, model) {
  for (name in intersect(names(given_coding(model)), names(data))) {
    coding <- model$coding[[name]]
    column <- one_as_in_source(data, name, model)
    if (anyNA(column) && !(coding[["missing"]] %||% anyNA(model$source$covariates[[name]]))) {
      tell(
        "{.field {name}} is {.code NA} in {count_of(sum(is.na(column)), 'row')}, but never in the source,
         or for too few people."
      )
    }
    if (coding$ordered && length(coding$values) > 0) tell_out_of_range(column, coding$values, name)
    unknown <- if (isTRUE(coding$withheld)) setdiff(as_labels(column), c(coding$values, NA))
    if (length(unknown) > 0) {
      tell(c(
        "The net has not learnt {.val {some(unknown)}} for {.field {name}}, so it gives the average effect.",
        i = "It leaves out levels that few people have. It knows {.val {some(coding$values, 10)}}."
      ))
    }
  }
}

# A net knows the range only between two outer quantiles, so a few rows beyond it are usual.
tell_out_of_range <- function(column, values, name) {
  numbers <- stats::na.omit(bare_numbers(column))
  outside <- numbers < min(values) | numbers > max(values)
  odd <- if (isTRUE(mean(outside) > 0.5)) outside else numbers < 0 & min(values) >= 0
  if (!any(odd)) return(invisible())
  tell(c(
    "{.field {name}} is outside the range that the model has learnt in {count_of(sum(odd), 'row')}.",
    i = "They count as the nearest value within it. Check the unit, and any codes for a missing value."
  ))
}

# A number from 1 for the person of each of `n` rows of `data`. Unless the model links people and the data say
# who they are, each row is a person.
owners_in <- function(data, model, n = nrow(data)) {
  owners <- if (!is.null(linked_by(model))) data[[model$person]]
  if (anyNA(owners)) fail("{.field {model$person}} is missing in row {which(is.na(owners))[1]}.", "data")
  if (is.null(owners)) seq_len(n) else person_numbers(as_labels(owners))
}

tell_if_unlinked <- function(data, model, arg) {
  if (!is.null(linked_by(model)) && !model$person %in% names(data)) {
    tell("{.arg {arg}} has no column {.field {model$person}}, so each row is a person with one sequence.")
  }
}

# The rows of each person of `newdata`.
person_rows <- function(newdata, model) vctrs::vec_group_loc(owners_in(newdata, model))$loc

tell_if_miscounted <- function(data, model) {
  name <- model[["population"]][["counted_by"]]
  if (is.null(name) || !all(c(name, model$person) %in% names(data))) return(invisible())
  owners <- owners_in(data, model)
  wrong <- which(as_count(data[[name]]) != tabulate(owners)[owners])
  if (length(wrong) == 0) return(invisible())
  tell(
    "In the source {.field {name}} counts the rows of a {.field {model$person}}, but not
     in row {wrong[1]} here."
  )
}
