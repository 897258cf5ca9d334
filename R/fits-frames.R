# From sets of sequences to model frames in which each column means the same in every set.

# A model frame for each of `sets`, the first of which is the source, with the attribute `rows`: the sequences
# that it has. Those with a missing value or a weight of 0 are left out.
model_frames <- function(formula, sets, person) {
  states <- shown_states(sets)
  covariates <- unlist(lapply(sets, function(x) names(x$covariates)))
  # Otherwise `weight` could be the survey weight in one set and the body weight in another.
  table_of <- function(x) {
    if ("weight" %in% covariates) x <- set_fields(x, weights = NULL)
    stats_table(if ("cluster" %in% covariates) set_fields(x, cluster = NULL) else x, states)
  }
  tables <- lapply(sets, table_of)
  dot <- Reduce(intersect, lapply(sets, function(x) names(formula_covariates(x, person))))
  if ("." %in% all.vars(formula) && length(dot) == 0) {
    fail("The {.code .} in {.arg formula} stands for the covariates, but the sets share none.")
  }
  terms <- stats::terms(formula, data = tables[[1]][dot])
  tables <- align_tables(tables, check_variables(terms, tables[[1]]))
  variables <- as.list(attr(terms, "variables"))[-1]
  frozen <- lapply(variables, freeze_term, tables[[1]], environment(formula))
  attr(terms, "predvars") <- as.call(c(quote(list), frozen))
  align_frames(Map(complete_frame, tables, lapply(sets, sequence_weights), set_titles(sets), list(terms)))
}

# The covariates that are not ids, and that keep their names beside the statistics.
formula_covariates <- function(x, person) {
  columns <- comparable_covariates(x, person)
  columns[!names(columns) %in% names(stats_table(empty_set(x), all_states(x)))]
}

# The columns that `terms` uses. A vector from outside would be the same for every set, which is never meant.
check_variables <- function(terms, table) {
  columns <- names(table)
  outside <- function(name) get0(name, environment(terms))
  for (variable in as.list(attr(terms, "variables"))[-1]) {
    names <- setdiff(looked_up(variable), columns)
    unusable <- function(name) is.null(outside(name)) || NROW(outside(name)) == max(nrow(table), 2)
    if (any(all.vars(variable) %in% columns)) names <- Filter(unusable, names)
    if (length(names) > 0) {
      fail(c(
        "{.arg formula} uses {.field {names[1]}}, which is not a column of {.fn sequence_stats}.",
        i = "The columns are {.val {some(columns, 20)}}.",
        i = "Make it a covariate of every set. Put a name that has spaces in backticks."
      ))
    }
  }
  intersect(all.vars(attr(terms, "variables")), columns)
}

# As all.vars(), but without the right sides of `$` and `::`, and the arguments of functions.
looked_up <- function(code) {
  if (!is.call(code)) return(all.vars(code))
  if (rlang::is_call(code, c("::", "function"))) return(character())
  unlist(lapply(if (rlang::is_call(code, "$")) list(code[[2]]) else as.list(code)[-1], looked_up))
}

# The `columns` of each table, in the types, units and levels of the first.
align_tables <- function(tables, columns) {
  for (i in seq_along(tables)) {
    absent <- setdiff(columns, names(tables[[i]]))
    if (length(absent) > 0) {
      fail(c(
        "The set {.val {names(tables)[i]}} lacks the covariate{?s} {.field {absent}}.",
        i = "Name {cli::qty(absent)}{?it/them} in {.arg covariates} when you fit the model that makes it."
      ))
    }
  }
  tables <- lapply(tables, function(table) plain_covariates(table[columns]))
  source <- tables[[1]]
  lapply(tables, function(table) replace(table, columns, Map(align_column, table, source, columns)))
}

align_column <- function(column, like, name) {
  if (is.logical(like)) {
    flags <- as.logical(if (is.numeric(column)) column else as_labels(column))
    if (all(is.na(flags) == is.na(column))) return(flags)
    fail("The covariate {.field {name}} must be logical, as in the source, not {describe(column)}.")
  }
  if (is_quantity(like)) {
    column <- convert_quantity(column, like, name)
    return(if (inherits(column, c("Date", "POSIXct"))) column else bare_numbers(column))
  }
  labels <- as_labels(convert_category(column, like))
  if (is.character(like) && !is.object(like)) return(labels)
  levels <- union(declared_states(like), c(sort_labels(unique(as_labels(like))), sort_labels(unique(labels))))
  aligned <- factor(labels, levels, ordered = is.ordered(like))
  if (identical(levels(aligned), levels(like))) attr(aligned, "contrasts") <- attr(like, "contrasts")
  aligned
}

complete_frame <- function(table, weights, title, terms) {
  frame <- tryCatch(stats::model.frame(terms, table, na.action = stats::na.pass), error = identity)
  if (inherits(frame, "error")) fail("{.arg formula} cannot be worked out for {title}.", parent = frame)
  rows <- which(stats::complete.cases(frame) & weights > 0)
  frame <- frame[rows, , drop = FALSE]
  infinite <- vapply(frame, function(column) is.numeric(column) && any(is.infinite(column)), NA)
  if (any(infinite)) {
    fail(c(
      "{.code {names(frame)[infinite][1]}} is infinite for some sequences of {title}.",
      i = "For the log of a time that can be 0, use {.fn log1p}, or {.code family = quasipoisson}."
    ), "data")
  }
  structure(frame, rows = rows)
}

# Each category gets the levels that the source uses, and then those that only other sets have.
align_frames <- function(frames) {
  source <- frames[[1]]
  if (nrow(source) == 0) fail("Every source sequence has a missing value in {.arg formula}.", "data")
  for (i in which(vapply(source, function(column) is.factor(column) || is.character(column), NA))) {
    known <- levels(factor(source[[i]]))
    seen <- unique(unlist(lapply(frames, function(frame) as.character(frame[[i]]))))
    levels <- c(known, sort_labels(setdiff(seen, known)))
    if (length(known) < 2) {
      fail(c(
        "{.field {names(source)[i]}} is always {.val {known}} in the source.",
        i = "Take it out of {.arg formula}."
      ), "data")
    }
    contrasts <- extend_contrasts(source[[i]], known, levels)
    for (set in seq_along(frames)) {
      frames[[set]][[i]] <- structure(factor(as.character(frames[[set]][[i]]), levels), contrasts = contrasts)
    }
  }
  frames
}

# The source's contrasts, and an indicator for each further level, which so leaves the others' meaning alone.
extend_contrasts <- function(column, known, levels) {
  own <- stats::contrasts(if (identical(levels(column), known)) column else factor(column))
  new <- setdiff(levels, known)
  contrasts <- cbind(rbind(own, matrix(0, length(new), ncol(own))), outer(levels, new, "==") + 0)
  `dimnames<-`(contrasts, list(levels, c(colnames(own) %||% seq_len(ncol(own)), new)))
}
