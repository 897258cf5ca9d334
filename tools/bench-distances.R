# Distances beside the peers that are installed: TraMineR in R, and rapidfuzz with numpy in python3.
# Run it with: tools/bench.sh distances
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 2)
cat("Vector instructions:", pairedmc:::rs_instruction_set(), "\n")

# Each peer returns its seconds for all pairs of `days`, once it has agreed with `ours`.
traminer <- function(days, ours) {
  if (!requireNamespace("TraMineR", quietly = TRUE)) return(NA)
  days <- as_stslist(days)
  seconds <- system.time(theirs <- suppressMessages(
    TraMineR::seqdist(days, "OM", sm = attr(ours, "costs"), indel = attr(ours, "indel"), full.matrix = FALSE)
  ))
  stopifnot(max(abs(theirs - ours)) < 0.01)
  seconds[["elapsed"]]
}

rapidfuzz <- function(days, ours) {
  python <- function(...) suppressWarnings(system2("python3", shQuote(c("-c", ...)), TRUE, FALSE))
  if (!nzchar(Sys.which("python3"))) return(NA)
  if (!is.null(attr(python("import rapidfuzz, numpy"), "status"))) return(NA)
  file <- withr::local_tempfile()
  writeLines(vapply(as.list(days), function(day) intToUtf8(64 + match(day, days$states)), ""), file)
  result <- as.numeric(python(file = paste(
    "import sys, time", "from rapidfuzz import process, distance",
    "days = open(sys.argv[1]).read().split()", "start = time.perf_counter()",
    "d = process.cdist(days, days, scorer=distance.Indel.distance, workers=2)",
    "print(time.perf_counter() - start)", "print(int(d.sum(dtype='int64')) // 2)",
    sep = "\n"
  ), file))
  stopifnot(result[2] == sum(ours))
  result[1]
}

compare <- function(name, days, target) {
  cat("\n", name, ", ", length(days), " days. Microseconds for a pair:\n", sep = "")
  per_pair <- function(seconds, days) 1e6 * seconds / choose(length(days), 2)
  method <- function(method) function() sequence_dist(days, method = method)
  ours <- per_pair(race(om = method("om"), lcs = method("lcs"), hamming = method("hamming"), times = 3), days)
  # TraMineR would take hours for all of them, so it gets 60 that are evenly spread.
  few <- days[round(seq(1, length(days), length.out = 60))]
  peer_om <- per_pair(traminer(few, sequence_dist(few)), few)
  peer_lcs <- per_pair(rapidfuzz(days, method("lcs")()), days)
  report("Optimal matching, 2 threads", ours[["om"]])
  report("  TraMineR, which has 1 thread", peer_om)
  report("  times as fast", peer_om / ours[["om"]], paste(target, "or more"))
  report("LCS, 2 threads", ours[["lcs"]])
  report("  RapidFuzz, 2 threads", peer_lcs)
  report("  times as fast", peer_lcs / ours[["lcs"]], "over 1")
  report("Hamming, 2 threads", ours[["hamming"]])
}

compare("NHANES", real_nhanes(), 200)
compare("NHTS", real_split(real_nhts(), "train"), 1000)
