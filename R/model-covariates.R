# Covariates as numbers for the trees. A coding has, for each covariate, its distinct `values` in order
# and whether they are `ordered`.

learn_coding <- function(covariates) {
  if (anyDuplicated(names(covariates))) fail("The {.arg covariates} must have distinct names.")
  learn <- function(column, name) {
    check_plain_covariate(column, name)
    if (is_quantity(column)) return(list(ordered = TRUE, values = sort(unique(as.double(column)))))
    counts <- vctrs::vec_count(stats::na.omit(as_labels(column)), sort = "location")
    values <- counts$key[order(-counts$count)]
    if (is.ordered(column)) values <- intersect(declared_states(column), values)
    list(ordered = FALSE, values = as.character(values))
  }
  Map(learn, covariates, names(covariates))
}

is_quantity <- function(column) {
  is.numeric(unclass(column)) && !inherits(column, c("factor", "haven_labelled"))
}

check_plain_covariate <- function(column, name) {
  if (!is.atomic(column) || !is.null(dim(column))) {
    fail("The covariate {.field {name}} must be a plain vector, not {describe(column)}.")
  }
}

# Each covariate gives its rank, with 0 for NA. A factor also gives an indicator of each of its 30
# commonest levels, so that one split can set any of them apart.
design_matrix <- function(covariates, coding, n) {
  encode <- function(coding, name) {
    column <- covariates[[name]]
    check_plain_covariate(column, name)
    if (coding$ordered) return(rank_quantity(column, coding$values, name))
    labels <- as_labels(column)
    unseen <- setdiff(labels, c(coding$values, NA))
    if (length(unseen) > 0) {
      fail(c(
        "Row {match(unseen[1], labels)} has {.val {unseen[1]}} for {.field {name}}, an unseen level.",
        i = "The source has {.val {some(coding$values, 10)}}. Use one of those, or {.code NA}."
      ), "data")
    }
    rank <- match(labels, coding$values, nomatch = 0L)
    c(rank, if (length(coding$values) > 2) outer(rank, seq_len(min(length(coding$values), 30)), "=="))
  }
  absent <- setdiff(names(coding), names(covariates))
  if (length(absent) > 0) fail("The model needs the covariate{?s} {.field {absent}}, which the data lack.")
  matrix(as.double(unlist(Map(encode, coding, names(coding)), use.names = FALSE)), n)
}

# The rank of the nearest source value.
rank_quantity <- function(column, values, name) {
  if (!is_quantity(column) && !all(is.na(column))) {
    fail("The covariate {.field {name}} must be numeric, as in the source, not {describe(column)}.")
  }
  between <- (values[-1] + values[-length(values)]) / 2
  rank <- findInterval(as.double(column), between[!is.na(between)]) + 1
  replace(rank, is.na(rank), 0)
}
