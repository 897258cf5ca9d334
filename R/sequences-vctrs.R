# What vctrs needs to slice and join sets, for tibble, dplyr, tidyr and purrr.

#' @importFrom vctrs vec_cast vec_proxy vec_proxy_compare vec_proxy_equal vec_proxy_order
#' @importFrom vctrs vec_ptype2 vec_ptype_abbr vec_restore
NULL

# A row for each sequence. vctrs copies rows between proxies without a look at their types, and a repeat
# turns numeric ids into text, so there is a column for each kind of id.
#' @export
vec_proxy.pairedmc_sequences <- function(x, ...) {
  # vctrs takes a new proxy for its own and writes into its columns, so they must be copies.
  all <- seq_along(validate_sequences(x))
  id <- x$id[all]
  columns <- list(
    episodes = episode_lists(x),
    number = if (is.numeric(id)) as.double(id) else rep(NA_real_, length(id)),
    label = if (is.numeric(id)) rep(NA_character_, length(id)) else as_labels(id)
  )
  vctrs::new_data_frame(c(columns, Filter(Negate(is.null), fields_at(x, all))), n = length(x))
}

#' @export
vec_restore.pairedmc_sequences <- function(x, to, ...) {
  columns <- unclass(x)
  counts <- lengths(columns$episodes) %/% 2L
  check_episode_count(sum(as.double(counts)), "Select fewer sequences.")
  episodes <- matrix(as.integer(unlist(columns$episodes, use.names = FALSE)), 2)
  fill_blanks(set_fields(
    to,
    state = episodes[1, ], duration = episodes[2, ], offset = c(0L, cumsum(counts)),
    id = restore_ids(columns$number, columns$label, to$id), !!!optional_fields(columns)
  ))
}

# `like` are ids of the type to give where the values leave it open. A row with no id makes them text,
# since any number could be that of a sequence which was left out.
restore_ids <- function(number, label, like) {
  numbered <- !is.na(number)
  if (!all(numbered) || (is.character(like) && length(number) == 0)) {
    return(replace(label, numbered, as_labels(number[numbered])))
  }
  whole <- all(number == round(number) & abs(number) <= .Machine$integer.max)
  if (whole && !is.double(like)) as.integer(number) else number
}

#' @export
vec_proxy_equal.pairedmc_sequences <- function(x, ...) sequence_keys(validate_sequences(x))

#' @export
vec_proxy_order.pairedmc_sequences <- function(x, ...) xtfrm(x)

# The ranks of one set say nothing about another's.
#' @export
vec_proxy_compare.pairedmc_sequences <- function(x, ...) fail_not_numbers("vec_compare()")

#' @export
vec_ptype_abbr.pairedmc_sequences <- function(x, ...) "seqs"

#' @export
vec_ptype2.pairedmc_sequences.pairedmc_sequences <- function(x, y, ...) { # nolint: object_length_linter.
  combine_sets(list(with_text_like(x[0], y), with_text_like(y[0], x)))
}

# `x` in which a covariate is text if that of `other` has no type in common with it. vctrs asks for a common
# type even to compare two sets, in which covariates play no part.
with_text_like <- function(x, other) {
  covariates <- x$covariates
  for (name in intersect(names(covariates), names(other$covariates))) {
    common <- tryCatch(vec_ptype2(covariates[[name]], other$covariates[[name]]), error = function(error) NULL)
    if (is.null(common) && is.atomic(covariates[[name]])) covariates[[name]] <- as_labels(covariates[[name]])
  }
  set_fields(x, covariates = covariates)
}

#' @export
vec_cast.pairedmc_sequences.pairedmc_sequences <- function(x, to, ...) { # nolint: object_length_linter.
  check_fits_in(validate_sequences(x), to)
  x <- with_text_like(x, to)
  cast <- function(name) {
    like <- .subset2(to, name)
    if (is.null(like)) return(NULL)
    if (name == "weights") return(combine_field(name, list(x, to[0])))
    vec_cast(.subset2(x, name) %||% vctrs::vec_init(like, length(x)), like, x_arg = name)
  }
  set_fields(
    to,
    state = recode_states(x, to$states), duration = x$duration, offset = x$offset, id = x$id,
    !!!sapply(names(optional_fields(to)), cast, simplify = FALSE)
  )
}

# Stops if `x` has something that a set like `to` has no place for.
check_fits_in <- function(x, to) {
  times <- c("step", "day_start")
  for (name in times) common_time(lapply(list(x, to), .subset2, name), name)
  has <- function(set) names(Filter(Negate(is.null), c(optional_fields(set), unclass(set)[times])))
  lost <- c(
    setdiff(x$states[tabulate(x$state, length(x$states)) > 0], to$states),
    setdiff(has(x), has(to)), if (!all(x$synthetic %in% to$synthetic)) "synthetic"
  )
  if (length(lost) > 0) {
    fail(c(
      "The new sequences have states or fields that the set lacks: {.val {some(lost)}}.",
      i = "Use {.code x[i] <- value} or {.fn c} on the set itself, which add them."
    ), "data")
  }
}
