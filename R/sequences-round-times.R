# Finding the round times on which people report their changes. A grid is the times that leave its `phase`
# when divided by its `period`, both in steps.

# Periods in steps that are tried whatever a step is: the weeks of days, the years of months, and the round
# numbers of minutes and seconds. Where the step is known, those spans of the clock are tried too.
usual_periods <- c(2:7, 10, 12, 15, 20, 24, 30, 60, 300, 600, 900, 1800, 3600)
clock_spans <- 60 * c(0.5, 1, 5, 10, 15, 30, 60)

# A grid must have this many times the changes that are expected on it, and this chi-squared statistic. Among
# the 250 or so grids that are tried, chance alone gives that about once in 1,000 fits.
least_heaping <- 1.05
grid_evidence <- 20
# The core has room for 8, and each grid adds inputs and outputs to a net.
most_grids <- 6

# The grids on which the `times` of changes in `x` heap.
round_grids <- function(times, x) {
  longest <- max(sequence_steps(x))
  # The usual periods divide a week of seconds, so longer sequences can be folded onto one.
  span <- min(longest - 1, 7 * day_seconds)
  heaped_grids(tabulate((times - 1) %% span + 1, span), candidate_grids(longest, x$step, x$day_start))
}

# Those of the `candidates` on which the `counts` of changes at each time heap, if those have `noise` of this
# SD. Each in turn is the one that tells most beyond the earlier ones. Rush hours can pass for a grid of some
# odd phase, so only the first may have any phase.
heaped_grids <- function(counts, candidates, noise = 0) {
  if (nrow(candidates) == 0) return(list())
  span <- length(counts)
  times_on <- function(period, phase) seq(if (phase == 0) period else phase, span, period)
  on <- Map(times_on, candidates$period, candidates$phase)
  kind <- rep(1L, span)
  open <- seq_along(on)
  chosen <- integer()
  while (length(chosen) < most_grids) {
    totals <- list(count = pmax(sum_by(counts, kind, max(kind)), 0), size = tabulate(kind))
    totals$variance <- totals$count + noise^2 * totals$size
    gains <- vapply(on[open], heaping, 0, counts = counts, kind = kind, totals = totals)
    if (max(gains) < grid_evidence) break
    best <- open[which.max(gains)]
    if (length(chosen) == 0) {
      open <- which(candidates$natural | candidates$phase == candidates$phase[best] %% candidates$period)
    }
    # Half hours are rounder than being both on a quarter and on a tenth minute would make them.
    crossings <- vctrs::vec_match(lapply(on[chosen], intersect, on[[best]]), on)
    chosen <- setdiff(c(chosen, best, crossings), NA)
    kind <- as.vector(vctrs::vec_group_id(replace(2L * kind, on[[best]], 2L * kind[on[[best]]] + 1L)))
  }
  lapply(utils::head(chosen, most_grids), function(i) as.list(candidates[i, c("period", "phase")]))
}

# A `natural` grid goes by the first step or by the clock. Periods up to 60 are tried in all phases.
candidate_grids <- function(longest, step, day_start) {
  periods <- c(usual_periods, clock_spans / step)
  periods <- unique(round(periods[abs(periods - round(periods)) < 1e-6]))
  # A grid with under 5 times in a sequence cannot be told from a few busy times.
  periods <- periods[periods >= 2 & periods <= longest / 5]
  midnight <- round(-(day_start %||% 0) / (step %||% 1))
  phases <- lapply(periods, function(period) {
    if (period <= 60) seq_len(period) - 1 else unique(c(0, midnight %% period))
  })
  grids <- data.frame(period = as.integer(rep(periods, lengths(phases))), phase = as.integer(unlist(phases)))
  grids$natural <- grids$phase == 0 | grids$phase == midnight %% grids$period
  grids
}

# The Cochran-Mantel-Haenszel statistic for the times `on` a grid having more of the `counts` than other times
# of their `kind`, or 0 if they have hardly more.
heaping <- function(on, counts, kind, totals) {
  share <- tabulate(kind[on], length(totals$size)) / totals$size
  seen <- sum(counts[on])
  expected <- sum(totals$count * share)
  variance <- sum(totals$variance * share * (1 - share))
  if (seen <= least_heaping * expected || variance == 0) 0 else (seen - expected)^2 / variance
}
