#' Fill the gaps in sequences
#'
#' Multiple imputation of missing steps. It draws `m` completed sets, in which the observed steps are
#' unchanged. Analyse them with [with()][with.pairedmc_imputations], and combine the results with
#' `mice::pool()`.
#'
#' A gap can be anywhere: in the middle, at the start or at the end. Whole missing days work too, and so does
#' forecasting the rest of a day. In a table, `NA`s at the end of a row normally end the sequence. To impute
#' them, use `as_sequences(x, trailing = "missing")`.
#'
#' @section Without a model:
#' Use this for estimates that you will pool: the imputations then include the uncertainty about the model.
#' **Name the variables of your analysis in `covariates`**, or their effects shrink.
#'
#' @section Gaps that are not at random:
#' Every method assumes that steps are *missing at random*: a gap is like the observed steps of similar people
#' at the same time. That is false if people take a device off to sleep. Their nights would then be filled
#' like those of the few people who were awake.
#'
#' There is a warning if under 20% of the sequences are observed at some time of day, or if gaps are next to
#' one state far more often than by chance. Use `between` to fill only the hours in which most people are
#' observed.
#'
#' @section With a model:
#' Use this for forecasts and simulations. All `m` imputations come from the same model, so **pooled intervals
#' are too narrow**.
#'
#' @inheritParams simulate.pairedmc_model
#' @param x A [set of sequences][sequences] with missing steps, or whatever [as_sequences()] takes.
#' @param model `NULL`, or a model from [paired_net()], [paired_forest()], [paired_mc()] or [tvmc()]. It is
#'   best fitted to sequences without gaps, or by `paired_net(missing = "unknown")`.
#' @param m A whole number: how many completed sets to draw. For intervals, 20 is usual.
#' @param ... Must be empty.
#' @param clusters The cluster of each sequence, in any form that [paired_mc()] takes. Without a model, each
#'   cluster gets its own chain, or the net uses the cluster as a covariate.
#' @param window Without a model: the window of a paired chain.
#' @param engine Without a model: `"auto"`, `"net"`, `"chain"` or `"paired"`.
#' @param covariates Without a model: the names of the covariates to use, a data frame of them, or `FALSE` for
#'   none. `with()` sees only covariates that are part of `x`.
#' @param person Without a model: the name of a covariate that identifies the person, or the household, of
#'   each sequence. A person's sequences should be in time order.
#' @param between The part of each sequence to fill. Steps outside it stay missing. Give two clock times, such
#'   as `c("07:00", "22:00")`, which apply to every day. Or give two whole numbers: the first and the last
#'   step.
#' @param particles A whole number: the particles that a net uses in each gap. The default is 48. For large
#'   jobs it falls to between 8 and 24. The run time is proportional to it.
#' @param rules [Rules][rules] that the completed sequences must keep. Observed steps stay as they are, even
#'   where they break one.
#' @return A list of `m` sets, of class `pairedmc_imputations`.
#'   * [sequence_stats()] and `as.data.frame()` stack the sets in the long format of the mice package, with
#'     the columns `.imp` and `.id`. `mice::as.mids()` takes `as.data.frame(include = TRUE)`.
#'   * `[` selects imputations, and `c()` joins imputations of the same set.
#'   * `autoplot()` draws one sequence and its imputations, or the gaps.
#' @references van Buuren S (2018). *Flexible Imputation of Missing Data*, second edition.
#' <https://stefvanbuuren.name/fimd/>
#' @seealso `vignette("imputation")` for an analysis of accelerometer days and the measured accuracy, and
#'   `vignette("method")` for the engines.
#' @examples
#' days <- as.matrix(travel_days[1:150])
#' days[1:20, 181:300] <- NA
#' about <- travel_days$covariates[1:150, ]
#' days <- as_sequences(days, covariates = about, step = 60, day_start = "04:00")
#' imputed <- impute_sequences(days, seed = 1)
#' imputed
#' autoplot(imputed, id = 2)
#' autoplot(imputed, type = "gaps")
#' head(as.data.frame(imputed, format = "episodes"))
#' @order 1
#' @export
impute_sequences <- function(x, model = NULL, m = 5, seed = NULL, ..., clusters = NULL, window = NULL,
                             engine = c("auto", "net", "chain", "paired"), covariates = NULL, person = NULL,
                             between = NULL, particles = NULL, rules = NULL) {
  check_no_dots(...)
  x <- as_incomplete(x)
  m <- check_whole(m, 1, 1e6)
  setting <- list(
    engine = check_choice(engine), covariates = covariates, window = window,
    person = check_optional(person, check_column, x$covariates),
    clusters = if (!is.null(clusters)) check_clusters(clusters, x),
    particles = check_optional(particles, check_whole, 1, 1e4)
  )
  setting <- if (is.null(model)) check_default_setting(setting, x) else check_given_setting(setting, model)
  # Each set is held up to three times, at 8 bytes an episode, and filling adds some 20 to a sequence.
  check_memory(24 * m * (length(x$state) + 20 * length(x)), "The imputations", "Use a lower {.arg m}.")
  spans <- check_between(between, x)
  if (has_channels(x)) {
    gaps <- sum(vapply(channel_parts(x), function(part) nrow(gaps_between(part, spans)), 0L))
    tell_if_unfilled(x, vctrs::new_data_frame(n = gaps), NULL)
    result <- said_once(impute_channels(x, model, spans, m, resolve_seed(seed), setting, rules))
    return(new_imputations(result, x, as.double(m) * gaps))
  }
  if (!is.null(model)) common_channels(list(model$source, x))
  gaps <- gaps_between(x, spans)
  setting$keep <- rule_keeper(x, rules, model)
  seed <- resolve_seed(seed)
  warn_if_not_random(x, gaps, is.null(model), is.null(between))
  tell_if_unfilled(x, gaps, model)
  result <- if (!is.null(model)) {
    impute_from_model(x, model, gaps, m, seed, setting)
  } else if (nrow(gaps) > 0) {
    impute_properly(x, gaps, m, seed, setting)
  } else {
    list(sets = rep(list(x), m), fallbacks = c(0, 0))
  }
  only_between <- function(set) replace_spans(with_states(x, set$states), gaps, set)
  if (!is.null(between)) result$sets <- lapply(result$sets, only_between)
  new_imputations(result, x, as.double(m) * nrow(gaps))
}

new_imputations <- function(result, x, drawn_gaps) {
  tell_fallbacks(result$fallbacks, drawn_gaps)
  structure(
    result$sets, observed = x, method = result$method, fallbacks = result$fallbacks,
    class = c("pairedmc_imputations", "list")
  )
}

check_default_setting <- function(setting, x) {
  if (all(x$state == 0L)) fail("{.arg x} has no observed steps to learn from.")
  usable_sequences(x[episode_counts(x) > 0])
  if (!is.null(setting$window)) {
    if (!setting$engine %in% c("auto", "paired")) fail("{.arg window} is for {.code engine = \"paired\"}.")
    setting$engine <- "paired"
  }
  if (setting$engine %in% c("chain", "paired")) {
    caution_unused(setting[c("covariates", "particles")], "only a net uses that")
  }
  setting
}

check_given_setting <- function(setting, model) {
  if (is_number(model)) fail(c("{.arg model} must be a model.", i = "Did you mean {.code m = {model}}?"))
  refuse_scenario(check_model(model), "Imputation")
  if (setting$engine == "auto") setting$engine <- NULL
  if (identical(setting$person, linked_by(model))) setting$person <- NULL
  given <- intersect(c("engine", "covariates", "window", "person"), names(Filter(Negate(is.null), setting)))
  if (length(given) > 0) fail("{.arg {given}} {?is/are} for when there is no {.arg model}.")
  if (!engine_of(model)$clusters) caution_unused(setting["clusters"], "a net has no clusters")
  if (engine_of(model)$fills != "particles") caution_unused(setting["particles"], "the model is not a net")
  setting
}

impute_from_model <- function(x, model, gaps, m, seed, setting) {
  engine <- engine_of(model)
  result <- if (engine$fills == "particles") {
    fill_by_given_net(x, model, m, seed, unique(gaps$sequence), setting$particles, setting$keep)
  } else {
    if (engine$fills_roughly && nrow(gaps) > 0) {
      caution(c(
        "A forest fills gaps only approximately, and can give too little time to rare states.",
        i = "For estimates, give no {.arg model}, or one from {.fn paired_net}."
      ))
    }
    fill_by_given_chain(x, model, m, seed, setting)
  }
  c(result, list(method = list(engine = "given", name = engine$heading(model)[1])))
}

fill_by_given_chain <- function(x, model, m, seed, setting) {
  result <- fill_by_chain(x, model, m, seed, setting$clusters)
  fill <- function(rows, seed) {
    known <- known_clusters(share_alphabet(list(model$source, x))[[2]], model, setting$clusters)
    filled <- fill_by_chain(
      x[rows], model, 1, seed, if (length(known) > 0) levels(model$cluster)[known[rows]]
    )
    replace_rows(with_states(x, filled$sets[[1]]$states), rows, filled$sets[[1]])
  }
  replace(result, "sets", list(Map(setting$keep, result$sets, list(fill), derive_seeds(m, seed))))
}

as_incomplete <- function(x) {
  set <- as_sequences(x)
  short <- if (is.matrix(x) || is.data.frame(x)) sum(sequence_steps(set) < max(0, sequence_steps(set))) else 0
  if (short > 0) {
    tell(c(
      "{.code NA}s at the end of {count_of(short, 'row')} are taken to end the sequence, and are not filled.",
      i = if (inherits(x, "stslist")) {
        "To fill them, make it with {.code seqdef(right = NA)}."
      } else {
        "To fill them, pass {.code as_sequences(x, trailing = \"missing\")}."
      }
    ))
  }
  set
}

# A sequence that stops early has ended, so nothing after its end is filled.
tell_if_unfilled <- function(x, gaps, model) {
  fixed <- !is.null(model) && is.null(model[["layout"]][["end"]])
  lengths <- if (fixed) unlist(model[["lengths"]][c("from", "to")]) %||% sequence_steps(model$source)
  short <- if (vctrs::vec_unique_count(c(lengths, NA)) == 2) sum(sequence_steps(x) < lengths[1]) else 0
  if (length(x) == 0 || (nrow(gaps) > 0 && short == 0)) return(invisible())
  tell(c(
    if (nrow(gaps) == 0) "{.arg x} has no missing steps to fill, so it comes back unchanged.",
    if (short > 0) "The rest of {count_of(short, 'sequence')} shorter than the model's is not filled.",
    i = if (short > 0) {
      "To fill them, pad the rows with {.code NA} to {big(lengths[1])} steps, and use
       {.code as_sequences(trailing = \"missing\")}."
    }
  ))
}

tell_fallbacks <- function(fallbacks, draws) {
  if (sum(fallbacks) == 0) return(invisible())
  tell(c(
    "The model could not bridge {big(sum(fallbacks))} of {count_of(draws, 'drawn gap')}.",
    i = "{big(fallbacks[1])} came from pooled rates, and {big(fallbacks[2])} from the nearer side."
  ))
}
