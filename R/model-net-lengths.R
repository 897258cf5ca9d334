# The distribution of a net's lengths: ranges `from` and `to`, each with a `share` spread evenly over it. The
# context tilts the shares, as lengths.rs in the core says.

# A length that enough people and this share of the weight have is drawn as it is. The others are in ranges.
common_length_share <- 0.02
# The ranges of those. With this many, a survival curve is off by about a percentage point at most.
length_ranges <- 40
# Lengths form separate groups where a gap between them is this share of their whole spread.
length_gap <- 0.2
# A bound beyond the longest sequence is a power of this, so it tells that length only to a tenth.
bound_ratio <- 1.1

# The log-probability of what a net never draws. The core has the same number, with its reason.
unseen_log_chance <- log(1e-6)

# Nothing in it rests on fewer than `least` of the `owners`.
fit_lengths <- function(steps, weights, owners, least) {
  weights <- weights / max(weights)
  group <- vctrs::vec_group_id(steps)
  shares <- prop.table(sum_by(weights, group, max(group)))[group]
  common <- people_with(steps, owners) >= least & (shares >= common_length_share | steps == 0)
  ranges <- data.frame(from = steps, to = steps, share = shares)[common & !duplicated(group), ]
  ranges <- ranges[order(ranges$from), ]
  rare <- which(!common & steps > 0)
  if (vctrs::vec_unique_count(owners[rare]) < least && any(ranges$from > 0)) return(as.list(ranges))
  # Whole days, say, stay whole. A few lengths can be evenly spaced by chance.
  values <- sort(unique(steps[steps > 0]))
  unit <- if (length(values) >= 10) common_spacing(values, 0) else 1
  origin <- (values[1] - 1) %% unit + 1 - unit
  spread <- spread_lengths((steps[rare] - origin) / unit, weights[rare] / sum(weights), least)
  spread[1:2] <- lapply(spread[1:2], function(ends) as.integer(pmin(origin + unit * ends, max_steps)))
  c(as.list(rbind(ranges, spread)), if (unit > 1) list(unit = as.integer(unit)))
}

# Ranges that have about equal numbers of the `steps`, and end between two of them.
spread_lengths <- function(steps, shares, least) {
  sorted <- sort(steps)
  gaps <- diff(sorted)
  gaps[seq_along(gaps) < least | rev(seq_along(gaps)) < least] <- 0
  if (length(gaps) >= 4 * least && max(gaps) > max(2, length_gap * diff(range(sorted)))) {
    sides <- split(seq_along(steps), steps > sorted[which.max(gaps)])
    return(do.call(
      rbind, unname(lapply(sides, function(rows) spread_lengths(steps[rows], shares[rows], least)))
    ))
  }
  size <- max(2 * least, length(steps) / length_ranges)
  cuts <- round(size * seq_len(max(0, length(steps) %/% size - 1)))
  limits <- length_limits(sorted, least)
  ends <- (sorted[cuts] + sorted[cuts + 1]) %/% 2
  to <- unique(c(ends[ends >= limits[1] & ends < limits[2]], limits[2]))
  from <- c(limits[1], utils::head(to, -1) + 1)
  data.frame(from, to, share = sum_by(shares, pmax(findInterval(steps, from), 1), length(from)))
}

# The shortest and the longest length to draw. The few most extreme sequences can only narrow them. Where
# there are few in all, the two bounds can cross.
length_limits <- function(steps, least) {
  powers <- log(range(steps), bound_ratio)
  sort(c(
    max(1, floor(max(-tail_bound(-steps, least, 2), bound_ratio^floor(powers[1])))),
    ceiling(min(tail_bound(steps, least, 2), bound_ratio^ceiling(powers[2])))
  ))
}

row_softmax <- function(logs) {
  odds <- exp(logs - logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))])
  odds / rowSums(odds)
}

# The chance of each range (columns) for each row of `inputs`.
range_chances <- function(lengths, inputs) {
  logs <- matrix(log(lengths$share), nrow(inputs), length(lengths$share), byrow = TRUE)
  if (length(lengths[["basis"]]) == 0) return(row_softmax(logs))
  row_softmax(logs + tcrossprod(inputs %*% do.call(cbind, lengths$effects), do.call(cbind, lengths$basis)))
}

# `contexts` has a column for each of the `steps`.
length_log_chances <- function(lengths, steps, contexts) {
  if (length(steps) == 0) return(numeric())
  unit <- lengths[["unit"]] %||% 1
  above <- outer(steps, lengths$from, "-")
  inside <- above >= 0 & above %% unit == 0 & outer(steps, lengths$to, "<=")
  inputs <- seq_len(max(0, base::lengths(lengths[["effects"]])))
  each <- range_chances(lengths, t(contexts[inputs, , drop = FALSE])) * inside
  chances <- as.vector(each %*% (1 / ((lengths$to - lengths$from) %/% unit + 1)))
  ifelse(chances > 0, log(chances), unseen_log_chance)
}
