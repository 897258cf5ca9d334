# Stores objects, files and seeded results of the installed package, which every later release must open
# and match.
# Run it once for a new format, from the package's root: Rscript tools/make-fixtures.R NAME
# A NAME such as files-2 stores only written files, for a new format of those alone.
library(pairedmc)

name <- commandArgs(trailingOnly = TRUE)
if (identical(startsWith(name, "files-"), TRUE)) {
  source("tests/testthat/helper-together.R")
  path <- function(ending) file.path("tests", "testthat", "fixtures-files", paste0(name, ending))
  if (file.exists(path(".rds"))) stop("Give the name of a new format.")
  # A set with what the newest format adds.
  set <- awkward_channels()
  saveRDS(set, path(".rds"))
  for (format in c("wide", "episodes", "long")) {
    write_sequences(set, path(paste0("-", format, ".csv")), format)
  }
  quit()
}

folder <- file.path("tests", "testthat", "fixtures", name)
if (length(folder) != 1 || dir.exists(folder)) stop("Give the name of a new folder of fixtures.")
dir.create(folder, recursive = TRUE)

steps <- as.matrix(travel_days[1:80])[, seq(1, 1440, 10)]
about <- cbind(travel_days$covariates[1:80, ], who = rep(1:40, each = 2))
days <- as_sequences(steps, weights = rep(1:2, 40), covariates = about, step = 600, day_start = "04:00")
gappy <- as_sequences(replace(steps, col(steps) %in% 40:50, NA)[1:5, ], covariates = about[1:5, ])
clusters <- cluster_sequences(days, k = 3)
models <- list(
  tvmc(days, clusters), paired_mc(days), paired_mc(days, 2, durations = "kde"),
  paired_mc(days, durations = "logspline"),
  paired_forest(days, c("worker", "day_type"), trees = 3, person = "who", min_people = 3)
)
made <- lapply(models, simulate, 20, seed = 1)

# Few states keep the nets small. The second has unequal lengths, and durations in bands.
hours <- as.matrix(accel_days[1:80])[, seq(1, 1436, 120)]
dated <- cbind(about, date = as.Date("2024-01-01") + 3 * about$who + 0:1)
seconds <- data.frame(id = 1:60, state = rep(1:2, each = 60), duration = 300 * (1:120 %% 23 + 1))
nets <- list(
  paired_net(as_sequences(hours, covariates = dated), c("worker", "date"), "who"),
  paired_net(sequences_from_episodes(seconds)),
  # It is calibrated, and withholds a level.
  paired_net(
    as_sequences(rbind(hours, hours, hours, hours)[, 1:3]),
    data.frame(worker = c("rare", rep_len(as.character(about$worker), 319)))
  )
)
# It has a closing event, a follow-up that ends by the date of entry, a blank, and related covariates.
entry <- as.Date("2020-01-01") + 1:120 %% 20
life <- function(steps, i) replace(utils::head(c(rep("well", 3 + i %% 37), "dead"), steps), 2, NA)
cohort <- data.frame(
  entry = as.integer(format(entry, "%Y%m%d")), age = 1:120 %% 31, born = 2020 - 1:120 %% 31
)
nets <- c(nets, list(paired_net(Map(life, as.Date("2020-01-28") - entry, 1:120), cohort)))
with_results <- function(model) {
  made <- simulate(model, 20, seed = 1)
  list(model = model, made = made, likelihood = logLik(model, made))
}

stored <- list(
  nets = lapply(nets, with_results),
  days = days, episodes = as_episodes(days), gappy = gappy, clusters = clusters, models = models,
  simulated = lapply(made, as_episodes),
  imputed = lapply(models, function(model) as_episodes(impute_sequences(gappy, model, 1, seed = 1)[[1]])),
  comparison = compare_sequences(days, made[[5]], classifier = TRUE, seed = 1, person = "who"),
  risk = disclosure_risk(made[[1]], days)
)
saveRDS(stored, file.path(folder, "objects.rds"), compress = "xz")
write_sequences(days, file.path(folder, "wide.csv.gz"))
write_sequences(days, file.path(folder, "episodes.csv.gz"), "episodes")
simulate_to_files(models[[2]], 4, file.path(folder, "run"), seed = 1, shard_size = 2)
# A package may not hold hidden files, and a run can do without its checksums.
unlink(file.path(folder, "run", ".checksums"), recursive = TRUE)
