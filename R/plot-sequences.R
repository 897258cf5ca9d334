#' Plot sequences
#'
#' Weights count in every plot but the actogram. With `by`, each group has a panel or a line, which names the
#' group and its number of sequences. To draw real sequences beside synthetic ones, plot
#' [their comparison][autoplot.pairedmc_comparison].
#'
#' @section Types:
#' * `"index"`: a row for each sequence, with a height in proportion to its weight. A set of more than 600
#'   shows 600, evenly spaced in the sorted order. Long sequences are sampled at 720 times.
#' * `"distribution"`: the share of the sequences in each state over time.
#' * `"durations"`: a histogram of each state's episode durations, up to their 99th percentile, with the
#'   best-fit exponential, in whole steps: the geometric distribution of the same mean. A Markov chain with
#'   constant rates would follow that curve. With `by`, each group is a line.
#' * `"gaps"`: where steps are missing, and where shorter sequences end. Each sequence is a row, with the
#'   least complete at the bottom. A line gives the share that is missing at each time.
#' * `"mean_time"`: the mean time in each state.
#' * `"frequent"`: the `n` commonest sequences, with the share of each. Long sequences are seldom equal, so
#'   try `per = "episode"`, which compares only the order of their states.
#' * `"transitions"`: the transition rates. Of the steps in one state, a cell gives the share whose next step
#'   is in another. With `per = "episode"`, it gives the share of the episodes. Missing steps are left out.
#' * `"entropy_over_time"`: the entropy of the states at each time, divided by the log of the number of
#'   states. It is 0 when all sequences are in one state. Missing steps and ended sequences are left out.
#' * `"start_times"`: how many episodes of each state start at each time. First episodes are left out.
#' * `"actogram"`: one person's days under each other. Name the `person`, or give a long sequence, which is
#'   cut into days.
#'
#' A set with [channels] has a panel for each, in `"index"`, `"distribution"`, `"gaps"` and `"frequent"`. The
#' rows of its index plot are sorted by the first channel.
#'
#' The data of `"mean_time"`, `"frequent"`, `"transitions"` and `"entropy_over_time"`, in the plot's `$data`,
#' are those of TraMineR's `seqmeant()`, `seqtab()`, `seqtrate()` and `seqstatd()`. Times there are in steps.
#'
#' @section Labels, colours and axes:
#' Plots use the set's `state_labels` and `state_colours`. Without them, a state's colour follows its place in
#' the alphabet, and the first 14 colours suit colour-blind readers. Missing steps are grey.
#'
#' Change titles with [ggplot2::labs()]. For layers of your own, times are in steps from 0, whatever the axis
#' shows.
#'
#' The time axis shows clock times if the set has a `step` and a `day_start`, and counts the days of sequences
#' of over two days. Otherwise it shows the set's `step_names`, or the time elapsed.
#'
#' @param object,x A [set of sequences][sequences].
#' @param type One of the types.
#' @param ... For `plot()`, passed to `autoplot()`. Otherwise it must be empty.
#' @param sort The order of the rows of an index plot. `"similarity"` groups the sequences by their main state
#'   other than the commonest one, `"start"` and `"end"` sort by the states from that side, and `"none"` keeps
#'   the order. It may also be the name of a covariate, or a vector with a value for each sequence. An
#'   actogram keeps the order unless this is given.
#' @param by The groups: the name of a covariate, a vector with a value for each sequence, or the result of
#'   [cluster_sequences()]. Missing values are a group of their own.
#' @param states The states to show, by name or by label. By default, those with the most time: 6 for
#'   `"durations"` and `"start_times"`, and 20 for `"mean_time"` and `"transitions"`.
#' @param per For `"frequent"` and `"transitions"`: `"step"`, or `"episode"` to ignore durations.
#' @param n For `"frequent"`: the number of sequences to show.
#' @param person For `"actogram"`: the name of the covariate that says whose each sequence is.
#' @param id For `"actogram"`: the people to show, as values of `person`, each in a panel. Without `person`,
#'   the sequences to show, as in `x[id]`. By default, the first person with the longest record.
#' @param row_labels For `"actogram"`: the name of a covariate that labels the rows. By default, the ids do.
#' @param period For `"actogram"`: the length of a row, as a number of steps or as in `"25 h"`. By default it
#'   is a day, or a week for steps of a day, or a year for steps of a month.
#' @param double For `"actogram"`: `TRUE` for a double plot, in which each row shows the next day too.
#' @return A ggplot.
#' @examples
#' autoplot(travel_days[1:100])
#' autoplot(travel_days, "distribution", by = "day_type")
#' autoplot(travel_days, "frequent", per = "episode")
#' autoplot(accel_days, "actogram", id = 1:7, double = TRUE)
#' @export
autoplot.pairedmc_sequences <- function(object,
                                        type = c(
                                          "index", "distribution", "durations", "gaps", "mean_time",
                                          "frequent", "transitions", "entropy_over_time", "start_times",
                                          "actogram"
                                        ), ...,
                                        sort = "similarity", by = NULL, states = NULL,
                                        per = c("step", "episode"), n = 10, person = NULL, id = NULL,
                                        row_labels = NULL, period = NULL, double = FALSE) {
  check_no_dots(...)
  type <- check_choice(type)
  per <- check_choice(per)
  n <- check_whole(n, 1)
  check_flag(double)
  caution_other_types(names(match.call()), type)
  x <- validate_sequences(object)
  if (length(x$state) == 0) fail("There are no steps to plot.")
  if (type == "actogram" && missing(sort)) sort <- "none"
  if (length(sort) > 1) {
    x <- set_fields(x, covariates = vctrs::vec_cbind(x$covariates, .sort = check_sort_keys(sort, x)))
    sort <- ".sort"
  }
  sets <- if (is.null(by)) list(x) else split(x, check_plot_groups(by, x))
  if (type != "actogram") sets <- weighted_groups(sets)
  panels <- by_panels(sets, by, substitute(by), x)
  if (has_channels(x)) {
    if (!type %in% channel_plot_types) refuse_channels(x, paste("The plot", quoted(type)))
    # A row is the same sequence in every panel.
    if (type == "index") sets <- lapply(sets, function(x) x[sequence_order(channel_parts(x)[[1]], sort)])
    sort <- "none"
    channels <- channel_panels(sets, panels)
    sets <- channels$sets
    panels <- channels$panels
  }
  shown <- shown_states(sets)
  states <- states_by_label(states, x)
  chosen <- function() check_shown_states(states, names(shown), main_states(rbind(mean_times(x, shown)), 6))
  grid <- step_grid(sets, 1440)
  switch(type,
    index = index_plot(sets, sort, panels),
    distribution = sets_distribution_plot(sets, panels),
    durations = durations_plot(sets, chosen(), panels),
    gaps = gaps_plot(sets, panels),
    mean_time = mean_time_plot(lapply(sets, mean_times, shown), states, panels),
    frequent = frequent_plot(lapply(sets, frequent_sequences, n, per), n, per, panels),
    transitions = transitions_plot(lapply(sets, transition_counts), states, per, panels),
    entropy_over_time = entropy_over_time_plot(lapply(sets, state_shares, shown, grid), grid, panels),
    start_times = {
      start_times_plot(lapply(sets, start_times, shown[chosen()]), step_grid(sets, 1)$stride, panels)
    },
    actogram = sets_actogram(x, sets, panels, person, id, sort, row_labels, period, double)
  )
}

#' @rdname autoplot.pairedmc_sequences
#' @export
plot.pairedmc_sequences <- function(x, ...) autoplot(x, ...)
