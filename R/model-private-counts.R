# Making sense of counts with noise. Nothing here sees the source.

# The SDs of noise by which a count must stand out to be believed. A false length could be millions of steps,
# and a false gap or warning would puzzle the user.
noise_evidence <- c(far = 5.5, odd = 4, likely = 3, usual = 2)

# The share of false discoveries among what is kept. Training soon makes a false transition very rare, and
# the user has named a false level.
false_discoveries <- c(transitions = 0.3, levels = 0.3, combinations = 0.02)

# Which of the `sums` `of` one of those kinds are not just `noise`, by Benjamini and Hochberg's procedure.
above_noise <- function(sums, noise, of) {
  stats::p.adjust(stats::pnorm(sums / noise, lower.tail = FALSE), "BH") < false_discoveries[[of]]
}

# A histogram whose cells are 0 unless they stand out from the `noise`, alone or with their neighbours.
smooth_counts <- function(sums, noise) {
  around <- sums + c(0, utils::head(sums, -1)) + c(sums[-1], 0)
  clear <- sums > noise_evidence[["odd"]] * noise | around > noise_evidence[["usual"]] * sqrt(3) * noise
  pmax(sums, 0) * clear
}

# The same for one of many empty cells. Only runs of cells that are far beyond the noise are kept, or that are
# beyond it and have a `likely` cell.
clear_runs <- function(sums, noise, likely = FALSE) {
  counts <- smooth_counts(sums, noise)
  run <- vctrs::vec_identify_runs(counts > 0)
  evidence <- stats::ave(counts, run, FUN = function(own) max(own, sum(own) / sqrt(length(own))))
  counts * (evidence > noise * noise_evidence[ifelse(run %in% run[likely], "likely", "far")])
}

rough_percent <- function(share) percent(signif(clamp(share, c(0.01, 1)), 1))

# The `sums` of several tables, cut into pieces of these `widths`.
split_sums <- function(sums, widths) by_sequence(sums, as.vector(widths))

# For a two-way table with `noise`, the odds of each cell against independence. Departures from that are
# shrunk as James and Stein would, and a cell that seems to be empty stays so.
table_odds <- function(table, noise) {
  expected <- outer(pmax(rowSums(table), noise), pmax(colSums(table), noise))
  expected <- expected / sqrt(sum(expected))
  left <- table - expected
  kept <- max(0, 1 - prod(dim(table) - 1) * noise^2 / max(sum(left^2), 1e-9))
  empty <- table < noise_evidence[["usual"]] * noise & expected > noise_evidence[["far"]] * noise
  pmax((1 + kept * left / expected) * !empty, 1e-6)
}

# Each edge is this many times the one before, in a histogram of whole numbers of any size.
edge_ratio <- 1.2

# The distribution `of` the "lengths" or the "sizes", as ranges `from` and `to` with a `share`, or NULL.
private_ranges <- function(ledger, of, cap) {
  common <- ledger(paste("common", of), query_common_counts, of)$labels
  edges <- unique(round(edge_ratio^(0:log(max_steps, edge_ratio))))
  found <- ledger(paste("other", of), query_other_counts, of, common, edges, cap)
  exact <- seq_along(found$sums) <= length(common)
  # Households of several sizes are likely to have the next size too.
  likely <- of == "sizes" & length(common) > 1 & edges %in% (common + 1)
  others <- unname(clear_runs(found$sums[!exact], found$noise, likely))
  ranges <- data.frame(
    from = as.integer(c(common, edges)), to = as.integer(c(common, edges[-1] - 1, max_steps)),
    share = c(pmax(found$sums[exact], found$noise), others)
  )
  ranges <- ranges[ranges$share > 0, ]
  if (nrow(ranges) > 0) as.list(replace(ranges, "share", list(prop.table(ranges$share))))
}

# The share of the people whose weight counts in full. With more, the others would drown in the noise.
uncapped_share <- 0.9

# The weight from which a person has all their influence (`cap`), and the mean `influence`.
private_weights <- function(ledger, public) {
  equal <- list(cap = 0, influence = 1)
  if (!public$weighted) return(equal)
  edges <- 2^seq(-40, 40, 0.5)
  found <- ledger("weights", query_weights, edges)
  counts <- clear_runs(found$sums, found$noise)
  if (sum(counts) == 0) {
    tell("The weights cannot be made out through the noise, so the fit does not use them.")
    return(equal)
  }
  middles <- edges * 2^0.25
  cap <- middles[which(cumsum(counts) >= uncapped_share * sum(counts))[1]]
  list(cap = cap, influence = stats::weighted.mean(pmin(middles / cap, 1), counts))
}
