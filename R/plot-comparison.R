#' Plot a comparison
#'
#' @section Types:
#' * `"ecdf"`: each set's empirical distribution function (ECDF) less the source's, up to the source's 99th
#'   percentile. A perfect method would lie on 0. Name the sets as in `"TVMC / clustered"`, and the colour
#'   stands for the method and the line type for the variant.
#' * `"entropy"`: each set's histogram of its sequences' entropies, over the source's, with the KS statistic.
#' * `"distribution"`, `"mean_time"`, `"frequent"`, `"transitions"`, `"entropy_over_time"` and
#'   `"start_times"`: the whole source beside the other sets, as in
#'   [autoplot()][autoplot.pairedmc_sequences] for sequences.
#' * `"index"`: an index plot of up to 300 sequences of each set.
#' * `"actogram"`: one person of each set, the first with the longest record. It needs a comparison with a
#'   `person`, or sequences of several days.
#' * `"margins"`: how far each covariate's distribution is from the source's.
#' * `"associations"`: the association of each pair of covariates, against the source's. The pairs that
#'   differ most are named.
#' * `"covariates"`: the mean time in each state, by the levels of covariates.
#' * `"people"`: how alike one person's sequences are, in a comparison with a `person`.
#' * `"household"`: the members of one household of each set, under each other, in such a comparison.
#' * `"windows"`, the default for [window_sensitivity()]: the KS statistics against the window.
#' * `"subgroups"`: the overall scores in each subgroup, in a comparison with `by`. The other types then have
#'   a row of panels for each subgroup.
#'
#' `"frequent"`, `"transitions"` and `"actogram"` need data that a comparison saved by pairedmc 0.1.0 has not
#' got. Run [compare_sequences()] again for those. The comparison in a shareable verdict has none of the types
#' that can show single people: those three, `"household"`, `"ecdf"`, `"entropy"`, `"index"`,
#' `"entropy_over_time"` and `"start_times"`.
#'
#' @section The band of sampling noise:
#' A curve of `"ecdf"` that leaves the grey band differs from the source by more than chance.
#' `vignette("method")` has its formula.
#'
#' @param object,x The result of [compare_sequences()] or [window_sensitivity()].
#' @param type One of the types.
#' @param metric For `"ecdf"` and `"windows"`: one of the metrics of [compare_sequences()].
#' @param states The states to show, in the types that have a panel, a bar or a row for each state. By
#'   default, those with the most time.
#' @param covariates For `"covariates"`: their names. By default, the four whose means differ most.
#' @param smooth For `"ecdf"`: `TRUE` draws the curves as the paper does, smoothed by a generalised additive
#'   model, with the true difference faint and no band. Smoothing hides the largest differences. It needs
#'   mgcv.
#' @param n For `"frequent"`: the number of sequences to show, up to 20.
#' @inheritParams autoplot.pairedmc_sequences
#' @inheritParams compare_sequences
#' @return A ggplot.
#' @examples
#' chain <- synthesize(accel_days, method = "tvmc", seed = 1)
#' comparison <- compare_sequences(accel_days, TVMC = chain)
#' autoplot(comparison, metric = "duration")
#' autoplot(comparison, "entropy")
#' autoplot(comparison, "transitions", per = "episode")
#' @export
autoplot.pairedmc_comparison <- function(object, type = NULL, ..., metric = "total_time", states = NULL,
                                         covariates = NULL, subgroups = NULL, smooth = FALSE,
                                         per = c("step", "episode"), n = 10, period = NULL, double = FALSE,
                                         channel = NULL) {
  check_no_dots(...)
  object <- choose_subgroups(choose_channel(check_comparison(object), channel), subgroups)
  windows <- if (inherits(object, "pairedmc_sensitivity")) "windows"
  types <- c(
    windows, "ecdf", "entropy", "distribution", "index", "mean_time", "frequent", "transitions",
    "entropy_over_time", "start_times", "actogram", "margins", "associations", "covariates", "people",
    "household", "subgroups"
  )
  type <- check_choice(type %||% types, types, "type")
  check_plot_data(object, type)
  caution_other_types(names(match.call()), type)
  metric <- check_choice(metric, names(metric_titles))
  per <- check_choice(per)
  n <- check_whole(n, 1, kept_frequent)
  check_flag(double)
  if (check_flag(smooth)) rlang::check_installed("mgcv", "to smooth the curves.")
  shares <- object$shares[[1]]
  states <- states_by_label(states, object$examples[[1]])
  shown <- if (is.null(windows) && type != "covariates" && is.null(object[["within"]])) 6 else 4
  chosen <- check_shown_states(states, colnames(shares), main_states(shares, shown))
  panels <- comparison_panels(object)
  each <- function(values) panel_values(object, panels, values)
  field <- function(name) each(function(part) part[[name]])
  switch(type,
    ecdf = ecdf_plot(object, metric, chosen, smooth),
    entropy = entropy_plot(object),
    distribution = distribution_plot(field("shares"), object$grid, panels),
    index = examples_plot(field("examples"), field("sizes"), panels),
    mean_time = mean_time_plot(each(compared_mean_times), states, panels, comparison_unit(object)),
    frequent = frequent_plot(lapply(field("frequent"), `[[`, per), n, per, panels),
    transitions = transitions_plot(field("transitions"), states, per, panels),
    entropy_over_time = {
      entropy_over_time_plot(field("shares"), object$grid, panels) + facet_subgroups(object)
    },
    start_times = comparison_start_times_plot(object, chosen, panels),
    actogram = comparison_actogram(object, panels, period, double),
    subgroups = subgroups_plot(object),
    margins = margins_plot(object),
    associations = associations_plot(object),
    covariates = covariate_times_plot(object, chosen, covariates),
    people = people_plot(object),
    household = household_plot(object, panels),
    windows = windows_plot(object, metric, chosen)
  )
}

#' @rdname autoplot.pairedmc_comparison
#' @export
plot.pairedmc_comparison <- function(x, ...) autoplot(x, ...)

check_plot_data <- function(comparison, type) {
  added <- c("frequent", "transitions", "actogram")
  personal <- c(added, "household", "ecdf", "entropy", "index", "entropy_over_time", "start_times")
  if (is.null(comparison[["tallies"]]) && type %in% personal) {
    fail("This plot can show single people, so a shareable comparison has not got it.")
  }
  if (is.null(comparison[["transitions"]]) && type %in% added) {
    fail(c(
      "This comparison has not got the data for the {.val {type}} plot.",
      i = "It is from an earlier release. Make it again with {.fn compare_sequences}."
    ), "version")
  }
}

# The position of one measure among each set's tallies.
measure_row <- function(comparison, metric, state) {
  which(comparison$keys$metric == metric & comparison$keys$state %in% state)
}

# Each set's tally of one measure.
tallies_of <- function(comparison, metric, state = NA) {
  lapply(comparison$tallies, `[[`, measure_row(comparison, metric, state))
}
