# The net's speed and memory on 2 threads. Run it with: tools/bench.sh net
# PAIREDMC_PROTOTYPE may be a command that runs the net's prototype in JAX, to set beside it. It is given a
# file of episodes and a file to write, and prints its seconds to fit and its episodes a second.
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 2)

prototype_speed <- function(train) {
  files <- tempfile(fileext = c(".csv", ".csv"))
  episodes <- as_episodes(train)
  episodes$id <- episodes$group <- match(episodes$id, train$id)
  utils::write.csv(episodes, files[1], row.names = FALSE)
  command <- paste(c(Sys.getenv("PAIREDMC_PROTOTYPE"), shQuote(files)), collapse = " ")
  said <- gsub(",", "", system(command, intern = TRUE))
  as.numeric(regmatches(said, gregexpr("[0-9.]+", said))[[1]])
}

sets <- list(NHANES = real_nhanes(), NHTS = real_nhts())
for (name in names(sets)) {
  train <- real_split(sets[[name]], "train")
  model <- paired_net(train)
  n <- round(3e5 / model$episodes)
  seconds <- race(fit = function() paired_net(train), draw = function() simulate(model, n, 1), times = 3)
  speed <- length(simulate(model, n, seed = 1)$state) / seconds[["draw"]]
  report(paste("Seconds to fit", format(length(train), big.mark = ","), name, "days"), seconds[["fit"]])
  report("  episodes drawn a second", speed)
  if (nzchar(Sys.getenv("PAIREDMC_PROTOTYPE"))) {
    theirs <- prototype_speed(train)
    report("  fitting, times as fast as the prototype", theirs[1] / seconds[["fit"]], "2 or more")
    report("  drawing, times as fast as the prototype", speed / theirs[2], "10 or more")
  }
  timing <- tempfile()
  fit_large <- function(days, timing) {
    options(pairedmc.threads = 2)
    saveRDS(system.time(pairedmc::paired_net(days))[["elapsed"]], timing)
  }
  memory <- peak_mb(fit_large, simulate(paired_mc(sets[[name]], 2), 1e5, seed = 1), timing)
  report("  seconds to fit 100,000 such days", readRDS(timing), "under 180")
  report("  peak MB", memory, "under 2,000")
}

cat("\nMatrix products on one thread, as a share of the processor's peak of multiply-adds\n")
features <- system2("sh", "src/rust/features.sh", stdout = TRUE)
products <- utils::read.table(header = TRUE, text = system2("cargo", stdout = TRUE, c(
  "run --quiet --release --locked --manifest-path src/rust/Cargo.toml --package pairedmc-core",
  "--example products", sprintf("--features %s", features)
)))
for (i in seq_len(nrow(products))) {
  report(paste(products$instructions[i], "peak, billions a second"), products$peak[i])
  report("  forward", products$forward[i] / products$peak[i])
  report("  gradient", products$gradient[i] / products$peak[i])
}
