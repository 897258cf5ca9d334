# Distances between sequences with channels. As in TraMineR's seqMD(), a substitution costs the sum of the
# channels' costs, and so does an insertion (Pollock, 2007).

# As new_metric(). `costs` and `indel` are for every channel, or have an element for each.
channel_metric <- function(sets, method, costs, indel, tolerance) {
  names <- names(sets[[1]]$channels)
  if (method == "lcs") return(new_metric(sets, "om", 2, 1, tolerance))
  of_channel <- function(name, costs, indel) {
    new_metric(channel_of_each(sets, name), method, costs, indel)
  }
  metrics <- Map(of_channel, names, for_each_channel(costs, names), for_each_channel(indel, names))
  codes <- channel_codes(sets[[1]]) + 1L
  costs <- Reduce(`+`, Map(function(metric, name) metric$costs[codes[, name], codes[, name]], metrics, names))
  indel <- sum(vapply(metrics, `[[`, 0, "indel"))
  dimnames(costs) <- rep(list(c(NA, sets[[1]]$states)), 2)
  list(method = method, costs = costs, indel = indel, slack = rounding_slack(tolerance, indel, sets))
}

for_each_channel <- function(value, names, arg = caller_arg(value)) {
  if (is.null(value) || (is_number(value) && is.null(base::names(value)))) {
    return(rep(list(value), length(names)))
  }
  given <- base::names(value) %||% names
  if (is.data.frame(value) || length(value) != length(names) || !setequal(given, names)) {
    fail("{.arg {arg}} must be one number, or have an element for each channel: {.val {names}}.")
  }
  as.list(value)[match(names, given)]
}

# The distances of `x` from `y`, or among its own sequences if that is NULL.
measure_distances <- function(x, y, metric) {
  measure <- function(x, y) with_watch("Measuring distances", rs_distances, x, y, metric)
  if (metric$method != "hamming" || !has_channels(x)) return(measure(x, y))
  of_channel <- function(sum, name) {
    sum + measure(channel_sets(x, name)[[1]], if (!is.null(y)) channel_sets(y, name)[[1]])
  }
  Reduce(of_channel, names(x$channels), 0)
}
