# What differential privacy costs, beside a private table synthesizer. Run it with: tools/bench.sh privacy
# PAIREDMC_DATA must have the folder `prototype`, for its judge and its scores. PAIREDMC_PYTHON is a Python
# with what the prototypes need, and PAIREDMC_PYTHON_DPMM one with dpmm from PyPI. MST takes minutes, so
# PAIREDMC_MST may name a folder in which its tables are kept for the next run.
source("tools/benchmarking.R")
scores <- new.env()
source(real_path("prototype", "scores.R"), scores)
describe_machine()
options(pairedmc.threads = 2)
Sys.setenv(PYTHONDONTWRITEBYTECODE = 1)

python <- function(variable, ...) system2(Sys.getenv(variable, "python3"), shQuote(c(...)), TRUE, FALSE)

as_file <- function(x, groups = NULL) {
  episodes <- as_episodes(x)[c("id", "state", "start", "duration")]
  episodes$id <- match(episodes$id, x$id)
  episodes$group <- if (is.null(groups)) episodes$id else groups[episodes$id]
  file <- tempfile(fileext = ".csv")
  data.table::fwrite(episodes, file)
  file
}

# The AUC and the worst KS D against the holdout, for each of the sets that were `made`.
judged <- function(study, made) {
  files <- c(
    as_file(study$days[study$rows], study$groups[study$rows]),
    as_file(study$days[2001:4000], study$groups[2001:4000]), vapply(made, as_file, "")
  )
  utils::read.delim(text = python("PAIREDMC_PYTHON", real_path("prototype", "judge.py"), files))[-1, 2:4]
}

# MST (McKenna and others, 2021), with a column for each step and each covariate. Its domain is public.
by_mst <- function(x, epsilon) {
  levels <- c(rep(list(x$states), ncol(as.matrix(x))), lapply(x$covariates, function(own) sort(unique(own))))
  codes <- Map(match, cbind(as.data.frame(as.matrix(x)), x$covariates), levels)
  files <- c(tempfile(), file.path(Sys.getenv("PAIREDMC_MST", tempdir()), paste0(length(x), "-", epsilon)))
  utils::write.csv(as.data.frame(codes) - 1, files[1], row.names = FALSE)
  if (!file.exists(files[2])) python("PAIREDMC_PYTHON_DPMM", "-c", paste(
    "import sys, pandas", "from dpmm.pipelines import MSTPipeline", "table = pandas.read_csv(sys.argv[1])",
    "settings = dict(disable_processing=True, n_jobs=1, gen_kwargs=dict(n_iters=1000))",
    "model = MSTPipeline(epsilon=float(sys.argv[3]), delta=1e-5, **settings)",
    "model.fit(table, domain=dict(zip(table, map(int, sys.argv[4:]))))",
    "model.generate(len(table))[table.columns].to_csv(sys.argv[2], index=False)", sep = "\n"
  ), files, epsilon, lengths(levels))
  made <- Map(`[`, levels, utils::read.csv(files[2]) + 1)
  steps <- seq_len(ncol(as.matrix(x)))
  as_sequences(unname(do.call(cbind, made[steps])), x$states, covariates = as.data.frame(made[-steps]))
}

nhts <- list(days = scores$nhts_days(), groups = scores$shared_table("nhts-persons")$houseid)
atus <- list(days = scores$atus_days(), rows = 1:2000)
studies <- list(c(nhts, list(rows = 1:2000)), c(nhts, list(rows = -(2001:4000))), atus)
runs <- data.frame(study = rep(1:3, each = 3), epsilon = c(1, 3, 10))
bounds <- list(age = c(0, 110), children = c(0, 12))

# A set that has lost a level cannot be fitted.
agreement <- \(source, made) tryCatch(scores$agreement(source, made), error = \(error) rep(NA_real_, 2))

measure <- function(study, epsilon) {
  options(pairedmc.threads = 1)
  x <- study$days[study$rows]
  fit <- function(...) suppressWarnings(private_net(x, epsilon, 1e-5, ...))
  declared <- Map(\(column, name) c(bounds[[name]], levels(column)), x$covariates, names(x$covariates))
  full <- fit(names(x$covariates), states = x$states, bounds = declared)
  made <- lapply(list(fit(), full), simulate, length(x), seed = 1)
  minutes <- judged(study, made)
  found <- c(minutes$auc[1], minutes$ks_holdout[1], minutes$auc[2], agreement(x, made[[2]]))
  if (is.null(study[["groups"]])) return(c(found, rep(NA, 6)))
  study$days <- coarsen_steps(study$days, 30)
  x <- banded <- study$days[study$rows]
  banded$covariates$age <- 10 * (x$covariates$age %/% 10) + 4.5
  made <- list(coarsen_steps(made[[2]], 30), by_mst(banded, epsilon))
  c(found, rbind(judged(study, made)$auc, vapply(made, agreement, c(0, 0), source = x)))
}
found <- do.call(rbind, parallel::mcmapply(
  measure, studies[runs$study], runs$epsilon, SIMPLIFY = FALSE, mc.cores = 2, mc.preschedule = FALSE
))
stopifnot(is.numeric(found))
about <- data.frame(Source = c("2,000 NHTS days", "8,524 NHTS days", "2,000 ATUS days")[runs$study], runs[2])
colnames(found) <- c(
  "AUC", "Worst KS D", "AUC with covariates", "Distance", "Slope",
  paste(rep(c("Net:", "MST:"), each = 3), c("AUC", "distance", "slope"))
)
show_table("Private nets by the minute, one fit each.", cbind(about, found[, 1:5]), c(0, 0, rep(2, 5)))
show_table(
  "The same days and covariates in half-hours, beside MST from dpmm, which has age in decades.",
  cbind(about, found[, 6:11])[1:6, ], c(0, 0, rep(2, 6))
)

days <- nhts$days[-(2001:4000)]
ours <- system.time(private_net(days, 3, 1e-5))
theirs <- system.time(
  python("PAIREDMC_PYTHON", real_path("prototype", "private.py"), as_file(days), tempfile(), "--hidden", 48)
)
cpu <- function(time) sum(time[c("user.self", "sys.self", "user.child", "sys.child")])
fit_large <- function(days) pairedmc::private_net(days, 3, 1e-6)
large <- system.time(memory <- peak_mb(fit_large, simulate(paired_mc(days, 2), 10 * length(days), seed = 1)))
show_table("Fitting 8,524 NHTS days on 2 threads.", t(c(
  Seconds = ours[["elapsed"]], "CPU of a prototype in JAX, as a multiple" = cpu(theirs) / cpu(ours),
  "Seconds for ten times the people" = large[["elapsed"]], "Their peak memory, MB" = memory
)))
