# The checks of disclosure_risk(): their limits, their names, and what to do when one is flagged.

# tools/bench-risk.R measures the false alarms that these give together.
risk_limits <- list(
  # The chance of a false alarm at one cut of one view. There are some 150 of those, many of them alike.
  tail_chance = 2e-4,
  # The same where a small holdout and the source are both tried. The usual one flags 1 split in 20 there.
  two_tests_chance = 2e-5,
  # A model that has learnt from the source is a little nearer to it. A large set would show even that.
  tail_ratio = 2,
  # How much oftener the source's people must be found than the holdout's, for an excess to be the source's
  # own.
  source_ratio = 1.5,
  # People are singled out if an intruder who goes by near copies is right clearly over three times in four.
  singled_odds = 3,
  # A single row is a copy at this many times the largest real score, if there are so many of those. Real
  # accelerometer days have reached twice it.
  lone_ratio = 4, lone_reference = 50,
  # With fewer episodes, as in a day on which a device lay still but for once, two sequences agree by chance.
  lone_episodes = 8,
  # The chance of a false alarm from unique copies, and from matching covariates over all sets of keys.
  match_chance = 0.001,
  # Covariates that are drawn from a model of the source hit its rare combinations a little more often.
  key_ratio = 1.25,
  # The guard keeps a sequence that chance could make somewhat more often than an outsider's.
  ordinary_ratio = 3,
  # Up to this AUC, the trace of its people in a set counts as weak.
  trace = 0.65,
  # The other checks allow this many standard errors, which is a chance of 1 in 740 each, and then a margin.
  errors = 3,
  # Margins, below which a difference is too small to matter however certain it is.
  copy_rate = 0.01, distance_ratio = 0.75, share = 0.6, guess = 0.02
)

# The most of `n` that chance allows where `seen` of `m` others count, by Fisher's exact test.
count_limit <- function(seen, m, n, chance) {
  m <- ceiling(m)
  n <- ceiling(n)
  seen <- pmin(ceiling(seen - 1e-9), m)
  allowed <- 0 * seen
  for (stride in 2^(floor(log2(n)):0)) {
    tried <- pmin(allowed + stride, n)
    allowed <- ifelse(stats::phyper(seen, m, n, seen + tried) >= chance, tried, allowed)
  }
  allowed
}

drop_rows <- "Drop the rows in `at_fault` and check again."
smooth_more <- "Lower a net's `fidelity`, or raise a forest's `min_donors`."
new_covariates <- "Draw new covariates: simulate without the real people as `newdata`, and leave out ids."
fewer_keys <- "Draw new covariates, or publish fewer or coarser ones."

risk_words <- list(
  copy_rate = c(
    "Share of exact copies", "It copies source sequences more often than real unseen data do.",
    paste("Simulate with the guard.", smooth_more)
  ),
  unique_copies = c(
    "Copies of a unique sequence",
    "It copies sequences that only one person has more often than real unseen data do.",
    paste("Simulate with the guard.", drop_rows)
  ),
  ordinary_copies = c(
    "Copies that chance could make",
    "It repeats plain sequences of single people far more often than chance would.",
    paste("Simulate with the guard.", smooth_more)
  ),
  rare_values = c(
    "States and levels of few people",
    "It has a state or a level that shows that a few people were in the source.",
    "Merge it with another before the fit, or use a net, which withholds it."
  ),
  trace_auc = c(
    "Membership AUC by a net of the set",
    "Someone who holds a person's whole record could often tell whether it was in the source.",
    paste(
      "Publish fewer rows. With a net, lower its `fidelity` or fit it to more people.",
      "Only `private_net()` gives a guarantee."
    )
  ),
  median_distance = c(
    "Median distance to the source", "Its sequences lie much nearer the source than real unseen ones do.",
    smooth_more
  ),
  dcr_share = c(
    "Share closer to the source", "Its sequences are closer to the source than to other real data.",
    smooth_more
  ),
  membership_auc = c(
    "Membership AUC", "Someone who holds a person's sequence could often tell whether it was in the source.",
    smooth_more
  ),
  near_copies = c("Share of near copies", "Too many sequences nearly equal one person's.", drop_rows),
  shifted_copies = c(
    "Share of shifted or stretched copies",
    "Too many sequences follow one person's, on a shifted or stretched clock.", drop_rows
  ),
  partial_copies = c(
    "Share of partial copies", "Too many sequences repeat one person's times or durations.", drop_rows
  ),
  lone_copies = c(
    "Unmistakable copies", "Some sequences are far nearer to one person than any other real person is.",
    drop_rows
  ),
  singled_out = c(
    "Share of people singled out", "People in the source have a near copy more often than other people do.",
    paste(drop_rows, smooth_more)
  ),
  holdout_copies = c(
    "Share of copies of the holdout",
    "It copies people in the holdout, which also hides copies of the source from the other checks.",
    "Check again with all the data that the model saw as `real`, and no holdout or a new one."
  ),
  linked_copies = c(
    "Share of copied people", "Too many synthetic people have one real person's sequences, taken together.",
    drop_rows
  ),
  real_ids = c(
    "Share with a real person's id", "Its ids are those of people in the source.",
    "Give the synthetic people and sequences new ids."
  ),
  key_matches = c(
    "Share whose covariates match one person", "Its covariates point to single people in the source.",
    new_covariates
  ),
  record_copies = c(
    "Share of unique copies with covariates",
    "Too many rows have a sequence that only one person has, and that person's covariates.", drop_rows
  ),
  attribute_disclosure = c(
    "Gain in guessing a person's steps",
    "Someone who knows a person's covariates can guess their sequence better if they were in the source.",
    fewer_keys
  ),
  time_disclosure = c(
    "Gain in guessing their time in each state",
    "Someone who knows a person's covariates can guess their time use better if they were in the source.",
    fewer_keys
  ),
  covariate_disclosure = c(
    "Gain in guessing their other covariates",
    "Someone who knows a person's keys can guess their other covariates better if they were in the source.",
    fewer_keys
  ),
  likelihood_auc = c(
    "Membership AUC by the net's likelihood",
    "Someone who holds the net and a person's sequence could often tell whether it was in the source.",
    "Do not share the net, or fit it again with a lower `fidelity`."
  )
)

# `part` is 1 for a check's name, 2 for what it means when flagged, and 3 for what to do.
risk_wording <- function(measures, part) vapply(risk_words[measures], `[`, "", part, USE.NAMES = FALSE)

# `faults` has the synthetic `row`s at fault if the check is flagged, and the `real_row` that each points to.
# Unique copies are kept either way, for rows_at_fault().
new_check <- function(measure, synthetic, unseen, limit, faults = NULL, flagged = synthetic > limit) {
  row <- data.frame(
    measure, synthetic = as.double(synthetic), unseen = as.double(unseen), flagged,
    name = risk_wording(measure, 1), limit = as.double(limit), advice = risk_wording(measure, 3)
  )
  list(row = row, faults = if (isTRUE(flagged) || measure == "unique_copies") faults)
}

# A row for each synthetic sequence at fault, with all the measures that found it. Once a set is known to
# copy, its exact copies of one person are at fault, even if chance could give as many.
rows_at_fault <- function(checks, sets) {
  none <- data.frame(row = integer(), real_row = integer(), measure = character())
  of_check <- function(check) if (NROW(check$faults) > 0) cbind(check$faults, measure = check$row$measure)
  all <- vctrs::vec_rbind(none, !!!lapply(checks, of_check))
  flagged <- unlist(lapply(checks, function(check) check$row$measure[check$row$flagged %in% TRUE]))
  if (!any(endsWith(c("", flagged), "_copies"))) all <- all[all$measure != "unique_copies", ]
  all <- all[vctrs::vec_unique_loc(all[c("row", "measure")]), ]
  row <- sort(unique(all$row))
  real_row <- all$real_row[match(row, all$row)]
  data.frame(
    row, id = sets$synthetic$id[row], real_row,
    measures = vapply(split(all$measure, factor(all$row, row)), toString, "", USE.NAMES = FALSE)
  )
}
