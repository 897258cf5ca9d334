# Which covariates go into a release.

# The names that are `kept`, and a table of those that are `left_out`, with the reason. A `private` release
# goes by the names and the types alone, with the `bounds`.
release_covariates <- function(x, named, person, private, bounds) {
  names <- setdiff(names(x$covariates), person)
  if (!is.null(named)) {
    reasons <- ifelse(names %in% named_columns(named, x, arg = "covariates"), NA, "not asked for")
  } else if (private) {
    reasons <- vapply(names, function(name) why_not_private(x$covariates[[name]], name, bounds), "")
  } else {
    owners <- person_numbers(owners_of(x, person))
    reasons <- vapply(names, function(name) why_unsafe(x$covariates[[name]], name, x, owners), "")
    if (is.null(person)) caution_if_linked(x, names[reasons %in% is_identifier])
    tell_bare_numbers(x$covariates[names[is.na(reasons)]], owners)
  }
  kept <- is.na(reasons)
  if (!private) tell_negative_codes(x$covariates[names[kept]])
  list(
    kept = as.character(names[kept]),
    left_out = data.frame(covariate = as.character(names[!kept]), reason = as.character(reasons[!kept]))
  )
}

is_identifier <- "identifies people or rows"
is_not_plain <- "not a plain column"

is_plain_vector <- function(column) inherits(column, "POSIXlt") || is.atomic(column) && NCOL(column) == 1

why_unsafe <- function(column, name, x, owners) {
  if (!is_plain_vector(column)) return(is_not_plain)
  if (vctrs::vec_unique_count(column) == 1) return(if (is_id_name(name)) is_identifier else NA_character_)
  if (holds_weights(column, x)) return("repeats the survey weights")
  if (may_be_id(column, name, owners)) return(is_identifier)
  if (is_predictor(column, name, owners)) return(NA_character_)
  if (any(is_id_name(name), is_quantity(column))) is_identifier else "few people share each value"
}

# Whole numbers, one for every few of the `owners`, under a name such as "idhous00" or "mergeid". A fit
# refuses only clear ids, but a release can leave a column out and say so.
may_be_id <- function(column, name, owners) {
  hint <- "(^|[._ ])id(?!le|e[ao])|serial|((?<!a)id|nr|key|code|zip|psu)\\d*($|[._ ])"
  grepl(hint, parted_words(name), perl = TRUE) && length(whole_values(column)) >= max(30, max(owners) / 10)
}

# The distinct values of a column of whole numbers, apart from its labelled codes. NULL for any other column.
whole_values <- function(column) {
  if (!is.numeric(column) || !is_quantity(column)) return(NULL)
  values <- setdiff(bare_numbers(column), c(value_labels(column), NA, NaN))
  if (all(values == round(values))) values
}

tell_bare_numbers <- function(columns, owners) {
  doubtful <- function(column) length(whole_values(column)) >= max(100, max(owners) / 3)
  names <- names(Filter(doubtful, columns))
  if (length(names) == 0) return(invisible())
  tell(c(
    "Few people share each value of {.field {names}}, which {?is/are} taken for {?a quantity/quantities}.",
    i = "If one identifies people or places, name the other {.arg covariates}."
  ))
}

# A few negative numbers among many that are not.
tell_negative_codes <- function(columns) {
  doubtful <- function(values) sum(values < 0) %in% 1:5 && sum(values >= 0) >= 10
  names <- names(Filter(doubtful, lapply(columns, whole_values)))
  if (length(names) == 0) return(invisible())
  tell(c(
    "The negative values of {.field {names}} are taken for numbers, so others can be drawn between them.",
    i = "If they are codes for missing answers, make them {.code NA}, or give them value labels."
  ))
}

why_not_private <- function(column, name, bounds) {
  if (!is_plain_vector(column)) return(is_not_plain)
  if (!is.na(match_names(name, as.character(names(bounds))))) return(NA_character_)
  if (is_id_name(name)) return(is_identifier)
  is_number <- inherits(column, "POSIXlt") || is.numeric(unclass(column)) && !is.factor(column)
  if (is_number && !is_labelled(column)) "a number without public bounds" else NA_character_
}

# Rows of one person on both sides of a split would hide what a set gives away.
caution_if_linked <- function(x, ids) {
  shared <- function(name) {
    values <- stats::na.omit(as_labels(x$covariates[[name]]))
    anyDuplicated(values) > 0 && length(unique(values)) >= fewest_to_judge
  }
  name <- Find(shared, ids)
  if (!is.null(name)) {
    caution(c(
      "Some sequences share their {.field {name}}, but each is protected as if it were a person of its own.",
      i = "If they are of one person or household, give {.code person = \"{name}\"}."
    ))
  }
}

# The rules, the analyses and the keys cannot have `used` a covariate that the set will lack.
check_none_left_out <- function(used, left_out) {
  lost <- left_out[left_out$covariate %in% used, ]
  if (nrow(lost) > 0) {
    fail(c(
      "{.field {lost$covariate[1]}} is needed, but it would be left out ({lost$reason[1]}).",
      i = "Name all that the set should have in {.arg covariates}."
    ))
  }
}
