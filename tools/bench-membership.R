# Whether sets show who was in their source, and the false alarms of all the checks of risk together. It
# needs TraMineR for biofam. Run it with: tools/bench.sh membership
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 1)
set.seed(3)

biofam <- from_traminer("biofam")
data <- list(
  NHTS = as_sequences(real_nhts(), covariates = c("age", "sex", "worker", "weekday")),
  ATUS = real_atus(),
  biofam = as_sequences(as.matrix(biofam[10:25]), covariates = biofam[c("sex", "birthyr")])
)
side_by_side <- function(jobs, run) parallel::mclapply(jobs, run, mc.cores = 2)
sets_of <- function(x, size, rows) lapply(0:2, function(i) x[rows[i * size + seq_len(size)]])

alarms <- vapply(data, function(x) {
  splits <- replicate(20, sets_of(x, 666, sample(length(x))), simplify = FALSE)
  flagged <- side_by_side(splits, \(sets) any(do.call(disclosure_risk, sets)$table$flagged, na.rm = TRUE))
  paste(sum(unlist(flagged)), "of 20")
}, "")
show_table("Random splits into three sets of 666 in which any check flags real unseen people.", t(alarms))

sizes <- c(NHTS = 2000, ATUS = 1333, biofam = 666)
runs <- list(
  "Net" = list(method = "net"), "Net, balanced" = list(method = "net", balance = TRUE),
  "Net, fidelity 0.25" = list(method = "net", fidelity = 0.25),
  "Net, three times the rows" = list(method = "net", times = 3), "Forest" = list(method = "forest")
)
trace <- function(run, name) {
  sets <- sets_of(data[[name]], sizes[[name]], seq_along(data[[name]]))
  made <- suppressMessages(rlang::inject(synthesize(
    sets[[1]], sizes[[name]] * max(1, run$times),
    covariates = names(sets[[1]]$covariates), seed = 1, !!!run[names(run) != "times"]
  )))
  found <- disclosure_risk(made, sets[[1]], sets[[2]])$membership
  sprintf("%.2f, %.0f%%", found$auc, 100 * found$found)
}
cells <- vapply(names(data), function(name) unlist(side_by_side(runs, \(run) trace(run, name))), character(5))
show_table(
  paste(
    "The AUC of the intruder, and the members found at 1% false alarms. The sources have 2,000, 1,333 and",
    "666 people with their covariates, and each cell is one run."
  ),
  cells, rows = "Synthetic set"
)
