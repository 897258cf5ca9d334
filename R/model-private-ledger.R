# The ledger of a private fit. It alone holds the source, and lets out only sums with noise. Its plan is fixed
# before the first read, from what is public, so the accountant's epsilon holds whatever the reads find.
#
# A plan has a row for each `read`. In each of its `count` sums, a person takes part with probability `rate`
# and adds a vector of a norm up to 1, and each entry gets normal noise with an SD of `noise`. A read of
# undeclared labels also has the `delta` of its threshold.

# The share of the budget for each kind of read, as a share of the precision of one Gaussian mechanism with
# the whole of it. The training gets the rest, and at least `least_training`.
read_shares <- c(
  people = 0.005, weights = 0.005, `common lengths` = 0.005, `other lengths` = 0.01, `common sizes` = 0.005,
  `other sizes` = 0.01, levels = 0.01, covariates = 0.025, `pairs of covariates` = 0.025,
  `changes of covariates` = 0.025, states = 0.025, `time in states` = 0.005, transitions = 0.025,
  `round times` = 0.005, durations = 0.015, combinations = 0.015, calibration = 0.06
)
least_training <- 0.6

# The share of delta for all thresholds together.
threshold_share <- 0.5
# The most labels of one person that count in a read.
most_labels <- 16

read_name <- function(kind, of = NULL) if (is.null(of)) kind else paste(kind, "of", of, recycle0 = TRUE)

# The `kind` and the name of each `read` of a fit with these `public` facts.
planned_reads <- function(public) {
  reads <- function(kinds, of = NULL) data.frame(kind = kinds, read = read_name(kinds, of))
  count <- length(public$columns)
  linked <- !is.null(public[["person"]])
  needed <- c(
    people = TRUE, weights = public$weighted, `common lengths` = is.null(public[["steps"]]),
    `other lengths` = TRUE, `common sizes` = linked, `other sizes` = linked,
    covariates = count > 0, `pairs of covariates` = count > 1 - linked,
    `changes of covariates` = linked & count > 0, combinations = length(public$states) > 1
  )
  of_channel <- function(declared, name) {
    kinds <- c("time in states", "transitions", "round times", "durations", "training", "calibration")
    reads(c(if (is.null(declared)) "states", kinds), if (nzchar(name)) name)
  }
  do.call(rbind, unname(c(
    list(reads(names(which(needed)))),
    lapply(names(Filter(has_open_levels, public$columns)), reads, kinds = "levels"),
    Map(of_channel, public$states, names(public$states))
  )))
}

# The plan that spends `epsilon` and `delta` on those `reads`.
plan_budget <- function(reads, epsilon, delta, updates = private_updates) {
  trains <- reads$kind == "training"
  thresholded <- reads$kind %in% c("common lengths", "common sizes", "levels", "states")
  plan <- data.frame(
    read = reads$read, count = ifelse(trains, updates, 1L),
    rate = ifelse(trains, private_sampling, 1), noise = 1,
    delta = thresholded * threshold_share * delta / max(1, sum(thresholded))
  )
  least_noise <- function(rows, others) {
    spent <- function(noise) {
      rows$noise <- noise
      plan_epsilon(rbind(others, rows), delta)
    }
    # The accountant takes noise within these limits. Bisection ends on the safe side.
    limits <- c(0.05, 1e6)
    while (limits[2] > 1.002 * limits[1]) {
      middle <- sqrt(prod(limits))
      limits[1 + (spent(middle) <= epsilon)] <- middle
    }
    limits[2]
  }
  whole <- least_noise(data.frame(count = 1L, rate = 1, noise = 1, delta = sum(plan$delta)), NULL)
  shares <- read_shares[reads$kind[!trains]]
  plan$noise[!trains] <- whole / sqrt(shares * min(1, (1 - least_training) / sum(shares)))
  plan$noise[trains] <- least_noise(plan[trains, ], plan[!trains, ])
  if (plan_epsilon(plan, delta) > epsilon) fail("No noise is enough for this budget.", "internal")
  plan
}

# The epsilon of a `plan` at this `delta`. A threshold lets a label of one person through with a probability
# of at most its own delta, which also makes every other outcome that much less likely.
plan_epsilon <- function(plan, delta) {
  events <- Map(list, rate = plan$rate, noise = plan$noise, count = plan$count)
  from_rust(rs_epsilon(events, delta - sum(plan$delta))) - log1p(-sum(plan$delta))
}

# A ledger is a function of the name of a `read`, and a `query(source, ...)` of model-private-queries.R. It
# returns the `sums`, their `noise`, and for labels the `labels` that passed the threshold.
new_ledger <- function(source, plan) {
  force(source)
  unread <- plan$read
  function(read, query, ...) {
    if (!read %in% unread) fail("The budget has no {.val {read}} left.", "internal")
    unread <<- setdiff(unread, read)
    entry <- plan[plan$read == read, ]
    asked <- query(source, ...)
    release <- switch(asked$kind, cells = release_cells, labels = release_labels, net = release_gradients)
    c(release(asked, entry), noise = entry$noise)
  }
}

release_cells <- function(asked, entry) {
  list(sums = with_watch("Counting with noise", rs_private_table, asked, entry$noise))
}

# A person's labels share a norm of 1. A label that only they have then has a sum of at most 1, and the
# threshold is so high that none of theirs passes it but with probability delta. Labels come out sorted.
release_labels <- function(asked, entry) {
  held <- vctrs::vec_unique(data.frame(person = asked$person, label = asked$label))
  held <- held[link_rows(held$person)$position <= most_labels, ]
  labels <- sort(unique(held$label), method = "radix")
  sums <- release_cells(cell_query(held$person, match(held$label, labels), length(labels)), entry)$sums
  passed <- sums > 1 + entry$noise * stats::qnorm(entry$delta / most_labels, lower.tail = FALSE)
  list(labels = labels[passed], sums = sums[passed])
}

# The gradients are released one sum at a time. Fewer people in a sum only make it more private.
release_gradients <- function(asked, entry) {
  left <- entry$count
  release <- function(net, frame, rate) {
    if ((left <<- left - 1) < 0) fail("The budget has no update left.", "internal")
    asked[c("rate", "noise")] <- list(min(rate, entry$rate), entry$noise)
    with_watch("Fitting the net", rs_private_gradient, net, asked, frame)
  }
  list(release = release, count = entry$count, rate = entry$rate)
}

is_privacy <- function(privacy) {
  is.list(privacy) && is.data.frame(privacy[["ledger"]]) && all(
    is_number(privacy[["epsilon"]]), is_number(privacy[["delta"]]), is.character(privacy$ledger[["read"]]),
    vapply(c("count", "rate", "noise", "delta"), function(name) is.numeric(privacy$ledger[[name]]), NA)
  )
}

privacy_heading <- function(model) {
  privacy <- model$privacy
  c(
    sprintf("Paired net with differential privacy (epsilon %g, delta %g)", privacy$epsilon, privacy$delta),
    if (is.null(model[["person"]])) "It protects each sequence, as one person" else
      sprintf("It protects each %s, with all its sequences", model$person)
  )
}

# The lines that print a model's `privacy`.
ledger_lines <- function(privacy) {
  if (is.null(privacy)) return(NULL)
  ledger <- privacy$ledger
  sampled <- sprintf(", %s times, on up to %s of the people", big(ledger$count), percent(ledger$rate))
  c("Each read of the source, with the SD of its noise (a person adds at most 1):", sprintf(
    "  %s  %s%s%s", format(show_labels(ledger$read)), format(round(ledger$noise, 1), nsmall = 1),
    ifelse(ledger$count > 1, sampled, ""),
    ifelse(ledger$delta > 0, sprintf(", threshold with delta %.2g", ledger$delta), "")
  ))
}
