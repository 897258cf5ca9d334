# The operations that tools/bench-interrupt.R stops. To add one, add a line to `long_operations`.
# A run should take a few seconds, so that the signals reach its last stages as well as its first.

# Code to `run`, and the `setup` that makes its inputs once. Both are evaluated in another process.
operation <- function(run, setup = NULL) list(run = substitute(run), setup = substitute(setup))

# Any number of days, with 7 episodes each for travel and 57 for counts.
travel <- function(n) simulate(paired_mc(real_nhts(), order = 2), n, seed = 1)
counts <- function(n) simulate(paired_mc(real_nhanes()), n, seed = 1)

with_gaps <- function(days) {
  as_sequences(replace(as.matrix(days), col(as.matrix(days)) %in% 500:700, NA), days$states)
}

written <- function(days, format, extension = ".csv") {
  file <- tempfile(fileext = extension)
  write_sequences(days, file, format)
  file
}

long_table <- function(days) {
  wide <- as.matrix(days)
  data.frame(id = c(row(wide)), time = c(col(wide)), state = c(wide))
}

nhanes_file <- function(people) {
  file <- tempfile(fileext = ".xpt")
  minutes <- data.frame(
    SEQN = rep(seq_len(people), each = 10080), PAXSTAT = 1, PAXCAL = 1, PAXDAY = rep(1:7, each = 1440),
    PAXN = 1:10080, PAXINTEN = 0:839
  )
  haven::write_xpt(minutes, file, version = 5, name = "PAXRAW")
  file
}

# The real trips, many times over.
nhts_file <- function(copies) {
  trips <- utils::read.csv(real_path("data", "nhts-trips.csv.gz"))
  copy <- function(i) replace(trips, "HOUSEID", list(paste0(i, "-", trips$HOUSEID)))
  file <- tempfile(fileext = ".csv")
  data.table::fwrite(data.table::rbindlist(lapply(seq_len(copies), copy)), file)
  file
}

long_operations <- list(
  "coarsen_steps, 1 million NHANES days" = operation(coarsen_steps(x, 7), x <- counts(1e6)),
  "sequence_dist, 1,526 NHANES days" = operation(sequence_dist(x), x <- real_nhanes()),
  "sequence_dist, LCS" = operation(sequence_dist(x, method = "lcs"), x <- real_nhanes()[1:1000]),
  "sequence_dist, Hamming, 15,000 days" = operation(sequence_dist(x, method = "hamming"), x <- travel(15000)),
  "sequence_dist, Hamming, 1 million by 50" = operation(
    sequence_dist(x, x[1:50], method = "hamming"), x <- counts(1e6)
  ),
  "cluster_sequences, 5,000 days" = operation(cluster_sequences(x), x <- travel(5000)),
  "cluster_sequences, 200,000 days" = operation(cluster_sequences(x, seed = 1), x <- travel(2e5)),
  "predict, clusters of 200,000 days" = operation(predict(clusters, x), {
    x <- travel(2e5)
    clusters <- cluster_sequences(x[1:1000])
  }),
  "simulate_balanced, 20,000 days" = operation(simulate_balanced(model, x, 2e4, seed = 1), {
    x <- real_nhts()
    model <- paired_forest(x, c("age", "worker", "weekday"))
  }),
  "paired_mc, logspline" = operation(paired_mc(x, durations = "logspline"), x <- real_nhanes()),
  "paired_forest, 1,526 NHANES days" = operation(paired_forest(x), x <- real_nhanes()),
  "paired_forest, 200,000 days" = operation(paired_forest(x), x <- travel(2e5)),
  "paired_net, 1,526 NHANES days" = operation(paired_net(x), x <- real_nhanes()),
  "paired_net, 200,000 days" = operation(paired_net(x, fidelity = 0.1), x <- travel(2e5)),
  "private_net, 10,524 days" = operation(private_net(x, 3, 1e-5), x <- real_nhts()),
  "simulate, net, 200,000 days" = operation(simulate(model, 2e5), model <- paired_net(travel(2000))),
  "simulate, net, two channels" = operation(
    simulate(model, 2e4),
    model <- paired_net(combine_channels(activity = real_atus(), place = real_atus("place"))[1:500])
  ),
  "simulate, net, 20,000 people" = operation(
    simulate(model, 2e4), model <- paired_net(real_nhts()[1:2000], c("age", "sex"), "houseid")
  ),
  "logLik, 200,000 days" = operation(logLik(model, x), {
    x <- travel(2e5)
    model <- paired_net(x[1:2000])
  }),
  "simulate, paired_mc, 10 million days" = operation(simulate(model, 1e7), model <- paired_mc(real_nhts())),
  "simulate, forest, 500,000 days" = operation(simulate(model, 5e5), model <- paired_forest(real_nhts())),
  "simulate, tvmc, 500,000 days" = operation(simulate(model, 5e5), model <- tvmc(real_nhanes())),
  "simulate, with a dial" = operation(
    simulate(model, 1e5, duration_scale = c(work = 1.2)), model <- paired_forest(real_nhts())
  ),
  "simulate, to margins" = operation(
    simulate(model, 2e4, margins = list(age = stats::runif(1, 45, 50))),
    model <- paired_net(real_nhts()[1:2000], c("age", "sex", "worker"), "houseid")
  ),
  "scenario" = operation(scenario(model, time_shift = c(walk = 5)), model <- paired_net(travel(2000))),
  "synthesize, paired_mc, from 1 million days" = operation(
    synthesize(x, 1000, "paired_mc", order = 3), x <- travel(1e6)
  ),
  "synthesize, tvmc, from 1 million days" = operation(synthesize(x, 1000, "tvmc"), x <- travel(1e6)),
  "simulate_to_files, 1 million days" = operation(
    simulate_to_files(model, 1e6, tempfile(), seed = 1), model <- paired_mc(real_nhts())
  ),
  "impute_sequences, paired_mc" = operation(impute_sequences(x, model, m = 20), {
    x <- with_gaps(real_nhanes())
    model <- paired_mc(real_nhanes())
  }),
  "impute_sequences, no model" = operation(impute_sequences(x, m = 20), x <- with_gaps(real_nhanes())),
  "impute_sequences, forest" = operation(impute_sequences(x, model), {
    x <- with_gaps(real_nhts()[1:3000])
    model <- paired_forest(real_nhts())
  }),
  "compare_sequences, 1 million days" = operation(compare_sequences(real_nhts(), x), x <- travel(1e6)),
  "compare_sequences, classifier" = operation(
    compare_sequences(real_nhts(), x, classifier = TRUE), x <- travel(1e4)
  ),
  "window_sensitivity" = operation(window_sensitivity(x, n = 2e4), x <- real_nhanes()),
  "disclosure_risk, 200,000 days" = operation(
    disclosure_risk(x, real_split(real_nhts(), "train"), real_split(real_nhts(), "holdout")), x <- travel(2e5)
  ),
  "synthesis_report" = operation(
    synthesis_report(real_nhts(), x, tempfile(fileext = ".html")), x <- travel(1e4)
  ),
  "synthetic_release, 10,524 days" = operation(synthetic_release(x, person = "houseid"), x <- real_nhts()),
  "write_release, Stata, wide" = operation(
    write_release(release, tempfile(), "dta", layout = "wide", insist = TRUE),
    release <- synthetic_release(travel(99), n = 1e4, max_auc = 1)
  ),
  "find_rules, 1 million days" = operation(find_rules(x), x <- travel(1e6)),
  "sequence_stats, 1 million days" = operation(sequence_stats(x), x <- travel(1e6)),
  "autoplot, 1 million days" = operation(ggplot2::ggplot_build(autoplot(x)), x <- travel(1e6)),
  "as_sequences, 30,000 days in a matrix" = operation(as_sequences(x), x <- as.matrix(travel(3e4))),
  "as_stslist, 30,000 days" = operation(as_stslist(x), x <- travel(3e4)),
  "as_episodes, 1 million days" = operation(as_episodes(x), x <- travel(1e6)),
  "sequences_from_episodes, 1 million days" = operation(
    sequences_from_episodes(x), x <- as_episodes(travel(1e6))
  ),
  "sequences_from_long, 7 million rows" = operation(sequences_from_long(x), x <- long_table(travel(5000))),
  "discretize_counts, 50,000 days" = operation(
    discretize_counts(x), x <- matrix(rep_len(0:3000, 5e4 * 1440), 5e4)
  ),
  "write_sequences, wide, 50,000 days" = operation(written(x, "wide"), x <- travel(5e4)),
  "write_sequences, episodes, gzip, 1 million days" = operation(
    written(x, "episodes", ".csv.gz"), x <- travel(1e6)
  ),
  "write_sequences, Stata, 500,000 days" = operation(written(x, "episodes", ".dta"), x <- travel(5e5)),
  "read_sequences, wide, 20,000 days" = operation(read_sequences(file), file <- written(travel(2e4), "wide")),
  "read_sequences, episodes, 1 million days" = operation(
    read_sequences(file), file <- written(travel(1e6), "episodes")
  ),
  "read_nhanes, 300 people" = operation(read_nhanes(file), file <- nhanes_file(300)),
  "read_nhts, 1 million trips" = operation(read_nhts(file), file <- nhts_file(32))
)
