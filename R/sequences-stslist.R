#' Sequences as a TraMineR object
#'
#' Makes the `stslist` that TraMineR's functions take, without needing TraMineR. [as_sequences()]
#' turns one back.
#'
#' @param x A [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @return An `stslist` with the alphabet and the weights of `x`. Missing steps are `"*"`, and steps
#'   after a sequence's end are void, `"%"`. Where a state has one of those names, the marker is
#'   doubled until it is distinct.
#' @examples
#' days <- as_stslist(travel_days[1:3])
#' attr(days, "alphabet")
#' as_sequences(days)
#' @export
as_stslist <- function(x) {
  x <- as_sequences(x)
  unused <- function(marker) if (marker %in% x$states) unused(strrep(marker, 2)) else marker
  levels <- c(x$states, unused("*"), unused("%"))
  k <- length(x$states)
  codes <- code_matrix(x)
  codes[which(codes == 0L)] <- k + 1L
  codes[is.na(codes)] <- k + 2L
  steps <- lapply(seq_len(ncol(codes)), function(t) state_factor(codes[, t], levels))
  ids <- as_labels(x$id)
  structure(
    steps,
    names = sprintf("T%d", seq_along(steps)), row.names = ids, class = c("stslist", "data.frame"),
    start = 1, missing = NA, void = levels[k + 2], nr = levels[k + 1],
    alphabet = x$states, labels = x$states, cpal = state_colours(k), missing.color = "darkgrey",
    xtstep = max(1, ncol(codes) %/% 12), tick.last = FALSE,
    weights = if (!is.null(x$weights)) stats::setNames(x$weights, ids),
    Version = "2.2-12"
  )
}

#' @rdname as_sequences
#' @export
as_sequences.stslist <- function(x, states = NULL, weights = NULL, # nolint: object_name_linter.
                                 covariates = NULL, ...) {
  cells <- as.character(unlist(lapply(x, as.character), use.names = FALSE))
  cells <- t(matrix(cells, nrow(x), ncol(x)))
  real <- is.na(cells) | cells != attr(x, "void")
  cells[which(cells == attr(x, "nr"))] <- NA
  coded <- encode_states(list(cells[real]), states %||% unname(attr(x, "alphabet")))
  set <- encode_steps(coded, colSums(real), "missing", guessed = FALSE)
  ids <- row.names(x)
  if (!identical(ids, as.character(seq_along(ids)))) set <- set_fields(set, id = ids)
  as_sequences(set, weights = weights %||% attr(x, "weights"), covariates = covariates, ...)
}
