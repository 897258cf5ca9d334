# Covariates as numbers for the trees. A coding has, for each covariate, its distinct `values` in order
# and whether they are `ordered`.

learn_coding <- function(covariates) {
  if (anyDuplicated(names(covariates))) fail("The {.arg covariates} must have distinct names.")
  learn <- function(column) {
    if (is_quantity(column)) return(list(ordered = TRUE, values = sort(unique(bare_numbers(column)))))
    counts <- vctrs::vec_count(stats::na.omit(as_labels(column)), sort = "location")
    values <- counts$key[order(-counts$count)]
    if (is.ordered(column)) values <- intersect(declared_states(column), values)
    list(ordered = FALSE, values = as.character(values))
  }
  lapply(covariates, learn)
}

# Every node of a tree tries every column, so a factor with hundreds of levels must not get one for each.
most_indicators <- 30

# Each covariate gives its rank, with 0 for NA. A factor also gives an indicator of each of its commonest
# levels, so that one split can set any of them apart.
design_matrix <- function(covariates, coding, n) {
  width <- function(coding) 1 + if (coding$ordered) 0 else min(length(coding$values), most_indicators)
  # The matrix of doubles is held twice while it is built, and once more by the core.
  check_memory(24 * n * sum(vapply(coding, width, 0)), "The coded covariates", "Use fewer rows at a time.")
  encode <- function(coding, name) {
    column <- covariates[[name]]
    if (coding$ordered) return(rank_quantity(column, coding$values))
    rank <- level_numbers(column, coding$values, name)
    levels <- length(coding$values)
    c(rank, if (levels > 2) outer(rank, seq_len(min(levels, most_indicators)), "=="))
  }
  matrix(as.double(unlist(Map(encode, coding, names(coding)), use.names = FALSE)), n)
}

# The place of each value among `levels`, with 0 for NA.
level_numbers <- function(column, levels, name) {
  labels <- as_labels(column)
  unseen <- setdiff(labels, c(levels, NA))
  if (length(unseen) > 0) {
    fail(c(
      "Row {match(unseen[1], labels)} has {.val {unseen[1]}} for {.field {name}}, an unseen level.",
      i = "The source has {.val {some(levels, 10)}}. Use one of those, or {.code NA}."
    ), "data")
  }
  match(labels, levels, nomatch = 0L)
}

# The rank of the nearest source value.
rank_quantity <- function(column, values) {
  between <- (values[-1] + values[-length(values)]) / 2
  rank <- findInterval(bare_numbers(column), between[!is.na(between)]) + 1
  replace(rank, is.na(rank), 0)
}
