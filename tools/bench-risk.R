# The false alarms of disclosure_risk(), the leaks that it catches, and its time, without the test of
# membership. It needs TraMineR for biofam and mvad. Run it with: tools/bench.sh risk
source("tools/benchmarking.R")
source("tests/testthat/helper-disguises.R")
describe_machine()
options(pairedmc.threads = 2)
# The limits were chosen on other splits than these.
set.seed(2)

biofam <- from_traminer("biofam")
with_only <- function(x, columns) as_sequences(x, covariates = x$covariates[columns])
data <- list(
  NHTS = with_only(real_nhts(), c("age", "sex", "worker", "weekday")),
  NHANES = with_only(real_nhanes(), c("seqn", "day_type")),
  biofam = as_sequences(
    as.matrix(biofam[10:25]),
    covariates = biofam[c("sex", "birthyr", "p02r01", "cspfaj")]
  )
)
person <- list(NHANES = "seqn")
bare <- function(x) `$<-`(x, "covariates", NULL)

check <- function(name, made, parts, ...) {
  copy_risk(made, parts$real, parts$holdout, person = person[[name]], ...)
}
is_flagged <- function(risk) any(risk$table$flagged, na.rm = TRUE)
count <- function(flags) paste(sum(flags), "of", length(flags))
show <- function(title, heading, rows, cell) {
  cells <- vapply(names(data), function(name) vapply(rows, cell, "", name), character(length(rows)))
  cells <- matrix(cells, length(rows), dimnames = list(names(rows), names(data)))
  show_table(title, cells, rows = heading)
}

# Up to 6,000 people, in three sets of these relative sizes.
split_three <- function(name, sizes = c(1, 1, 1), order = sample) {
  x <- data[[name]]
  ids <- if (is.null(person[[name]])) seq_along(x) else x$covariates[[person[[name]]]]
  people <- utils::head(order(unique(ids)), 6000)
  side <- cut(match(ids, people), c(0, cumsum(sizes)) / sum(sizes) * length(people), labels = FALSE)
  lapply(c(real = 1, holdout = 2, other = 3), function(own) x[which(side == own)])
}

designs <- list(
  "Three sets of one size" = list(sizes = c(1, 1, 1), holdout = TRUE),
  "Source 6, holdout 1, others 3" = list(sizes = c(6, 1, 3), holdout = TRUE),
  "No holdout" = list(sizes = c(1, 1, 1), holdout = FALSE)
)
show("Random splits in which real unseen people are flagged.", "Design", designs, function(design, name) {
  count(replicate(20, {
    parts <- split_three(name, design$sizes)
    is_flagged(check(name, parts$other, parts[c("real", if (design$holdout) "holdout")]))
  }))
})

# In their own order, the members of an NHTS household stay on one side.
thirds <- lapply(stats::setNames(nm = names(data)), function(name) {
  split_three(name, order = if (name == "NHTS") identity else sample)
})
leak <- function(disguise, name, share, rows = sample(length(parts$real))) {
  parts <- thirds[[name]]
  size <- min(round(share * length(parts$other)), length(parts$real))
  made <- disguised(parts$real, rows[seq_len(size)], disguise)
  risk <- check(name, if (share < 1) c(made, bare(parts$other)[-seq_len(size)]) else made, parts)
  if (is_flagged(risk)) sprintf("%.0f%%", 100 * mean(seq_len(size) %in% risk$at_fault$row)) else "missed"
}
show("Copies that are listed, where all rows / 2% of rows are copies.", "Disguise", disguises, function(...) {
  paste(leak(..., share = 1), "/", leak(..., share = 0.02))
})
rarest <- list("1% of rows" = 0.01, "2% of rows" = 0.02, "5% of rows" = 0.05)
show("Exact copies of the most unusual people that are listed.", "Copies", rarest, function(share, name) {
  distances <- as.matrix(sequence_dist(thirds[[name]]$real, method = "hamming"))
  leak(disguises[[1]], name, share, order(-apply(distances + diag(Inf, nrow(distances)), 1, min)))
})

halves <- thirds
halves$NHANES <- lapply(c(real = "train", holdout = "holdout"), real_split, days = real_nhanes())
halves$NHANES <- lapply(halves$NHANES, with_only, c("seqn", "day_type"))
fit <- function(engine, name) {
  real <- halves[[name]]$real
  engine(real, setdiff(names(real$covariates), person[[name]]), person = person[[name]]) |>
    suppressMessages()
}
nets <- lapply(stats::setNames(nm = names(data)), fit, engine = paired_net)
runs <- function(model, name) {
  count(vapply(1:5, function(seed) is_flagged(check(name, simulate(model, seed = seed), halves[[name]])), NA))
}
engines <- list(
  "Net: runs flagged" = function(name) runs(nets[[name]], name),
  "Forest: runs flagged" = function(name) runs(fit(paired_forest, name), name),
  "Net: draws refused as near copies" = function(name) {
    made <- lapply(list(TRUE, "exact"), function(guard) simulate(nets[[name]], seed = 1, guard = guard))
    sprintf("%.1f%%", 100 * mean(!mapply(identical, as.list(made[[1]]), as.list(made[[2]]))))
  },
  "Net: membership AUC by likelihood" = function(name) {
    table <- check(name, simulate(nets[[name]], 10, seed = 1), halves[[name]], model = nets[[name]])$table
    row <- table[table$measure == "likelihood_auc", ]
    sprintf("%.2f%s", row$synthetic, if (row$flagged) ", flagged" else "")
  }
)
show("The engines, with covariates.", "Measure", engines, function(engine, name) engine(name))

sizes <- list("10,000 in each set" = 1e4, "100,000 in each set" = 1e5)
show("Seconds with `membership = FALSE`, on 2 threads.", "Sequences", sizes, function(n, name) {
  if (n > 1e4 && name != "NHTS") return("")
  many <- lapply(1:3, function(seed) synthesize(data[[name]], n, "paired_mc", seed))
  sprintf("%.0f", system.time(copy_risk(many[[1]], many[[2]], many[[3]]))[["elapsed"]])
})

# Careers and their covariates are both often shared, so only the two together give a record away.
mvad <- from_traminer("mvad")
careers <- as_sequences(as.matrix(mvad[15:86]), covariates = mvad[3:14])
leaked <- c(0, 10, 20, 30)
flagged <- vapply(leaked, function(size) {
  count(replicate(50, {
    parts <- split(careers, sample(rep_len(c("real", "holdout", "other"), length(careers))))
    made <- c(parts$real[sample(length(parts$real), size)], parts$other)
    is_flagged(copy_risk(made, parts$real, parts$holdout))
  }))
}, "")
show_table(
  "Whole records of mvad, with 12 covariates, among 237 real unseen people.",
  matrix(flagged, dimnames = list(leaked, "Random splits flagged")), rows = "Records copied"
)
