# Synthesis beside synthpop, and imputation beside seqimpute. It needs those two, and TraMineR for its data.
# Run it with: tools/bench.sh peers
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 1)
for (peer in c("synthpop", "seqimpute")) loadNamespace(peer)
version_of <- function(peer) paste(peer, utils::packageDescription(peer)$Version)

mvad <- from_traminer("mvad")
biofam <- from_traminer("biofam")
careers <- as_sequences(as.matrix(mvad[15:86]), covariates = mvad[c("male", "catholic", "funemp", "gcse5eq")])
lives <- as_sequences(as.matrix(biofam[10:25]), covariates = biofam[c("sex", "birthyr")])

# The peers fit a model for each step, so travel days are cut down to the state at the middle of each period.
travel <- function(split, minutes) {
  days <- real_split(real_nhts(), split)
  days <- days[!is.na(days$covariates$worker)]
  steps <- unname(as.matrix(days)[, seq(minutes / 2, 1440, minutes)])
  as_sequences(steps, covariates = days$covariates[c("worker", "day_type", "houseid")])
}

# The form that both peers take: a factor for each step.
as_factors <- function(x) {
  steps <- lapply(as.data.frame(unname(as.matrix(x))), factor, x$states)
  as.data.frame(steps)
}

with_synthpop <- function(...) {
  function(x, about, seed) {
    table <- cbind(x$covariates[about], as_factors(x))
    utils::capture.output(made <- synthpop::syn(table, seed = seed, print.flag = FALSE, ...)$syn)
    as_sequences(as.matrix(made[-seq_along(about)]), x$states, covariates = made[about])
  }
}

# All draw the covariates first. By default, synthpop prunes its trees, which loses the covariates' effects.
synthesizers <- list(
  Net = function(x, about, seed) synthesize(x, method = "net", covariates = about, seed = seed),
  "Net, balanced" = function(x, about, seed) {
    suppressMessages(synthesize(x, method = "net", covariates = about, balance = TRUE, seed = seed))
  },
  Forest = function(x, about, seed) synthesize(x, method = "forest", covariates = about, seed = seed),
  synthpop = with_synthpop(), "synthpop, unpruned" = with_synthpop(cart.cp = -1)
)

score_synthesis <- function(parts, formula, seed, person = NULL) {
  source <- parts$train
  score <- function(made, other = parts$holdout) {
    c(
      compare_sequences(other, made, classifier = TRUE, person = person, seed = seed)$overall$auc,
      100 * share_copied(made, source),
      mean(abs(tidy(compare_fits(formula, source, made, person = person))$std_difference))
    )
  }
  runs <- lapply(synthesizers, function(make) timed(make(source, all.vars(formula)[-1], seed)))
  scores <- lapply(runs, function(run) c(score(run$value), run$seconds))
  do.call(rbind, c(scores, list("Other real data" = c(score(parts$holdout, source), NA))))
}

synthesis_rows <- function(data, runs) {
  means <- Reduce(`+`, runs) / length(runs)
  data.frame(
    Data = data, Method = rownames(means), AUC = means[, 1], "Copies, %" = means[, 2],
    "Error of coefficients, SEs" = means[, 3], "CPU seconds" = means[, 4],
    "Time over the net's" = means[, 4] / means[1, 4], check.names = FALSE
  )
}

over_splits <- function(x, formula) {
  lapply(1:5, function(seed) score_synthesis(split_sequences(x, seed = seed), formula, seed))
}
days <- lapply(c(train = "train", holdout = "holdout"), travel, 30)
show_table(paste0("Synthesis, beside ", version_of("synthpop"), "."), digits = c(0, 0, 2, 1, 1, 1, 1), rbind(
  synthesis_rows("mvad", over_splits(careers, time_employment ~ male + catholic + funemp + gcse5eq)),
  synthesis_rows("biofam", over_splits(lives, time_0 ~ sex + birthyr)),
  synthesis_rows("NHTS", list(score_synthesis(days, time_work ~ worker * day_type, 1, "houseid")))
))

# seqimpute takes many seconds for each imputation, so there are few.
imputations <- 3
with_seqimpute <- function(...) {
  function(x) {
    lapply(seqimpute::seqimpute(as_factors(x), m = imputations, verbose = FALSE, ...)$imp, as.matrix)
  }
}
imputers <- list(
  pairedmc = function(x) lapply(impute_quietly(x, m = imputations, covariates = FALSE), as.matrix),
  seqimpute = with_seqimpute(), "seqimpute, timing" = with_seqimpute(timing = TRUE),
  "seqimpute, forest" = with_seqimpute(regr = "rf", np = 5, nf = 5)
)

# Each sequence's Brier score, summed over its hidden steps. It is twice the chance that a draw is wrong, less
# the chance that two draws differ. That form has no bias however few the draws are.
brier_sums <- function(draws, truth, hidden) {
  wrong <- Reduce(`+`, lapply(draws, `!=`, truth)) / length(draws)
  pairs <- utils::combn(draws, 2, function(pair) pair[[1]] != pair[[2]], simplify = FALSE)
  rowSums((2 * wrong - Reduce(`+`, pairs) / length(pairs)) * hidden)
}

imputation_rows <- function(data, whole, sizes) {
  set.seed(1)
  hidden <- random_gaps(whole, sizes)
  runs <- lapply(imputers, function(impute) timed(impute(with_hidden(whole, hidden))))
  sums <- sapply(runs, function(run) brier_sums(run$value, as.matrix(whole), hidden))
  scores <- sums / mean(rowSums(hidden))
  errors <- apply(scores - scores[, 1], 2, stats::sd) / sqrt(length(whole))
  seconds <- vapply(runs, `[[`, 0, "seconds")
  data.frame(
    Data = data, Method = names(runs), "Brier score" = colMeans(scores),
    "SE of its difference from pairedmc's" = replace(errors, 1, NA), "CPU seconds" = seconds,
    "Time over pairedmc's" = seconds / seconds[1], check.names = FALSE
  )
}

show_table(paste0("Imputation, beside ", version_of("seqimpute"), "."), digits = c(0, 0, 3, 3, 1, 1), rbind(
  imputation_rows("mvad", careers, 1:6),
  imputation_rows("biofam", lives, 1:4),
  imputation_rows("NHTS", travel("train", 60)[1:500], 1:4)
))
