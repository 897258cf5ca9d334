# What synthesis_verdict() says of real days, of those days once they are spoilt, and of sets that were made
# again as it advises. It needs TraMineR.
source("tools/benchmarking.R")
options(pairedmc.threads = 1)

biofam <- from_traminer("biofam")
travel <- c("age", "sex", "worker", "day_type", "houseid")
data <- list(
  NHTS = list(as_sequences(real_nhts(), covariates = travel), "houseid"),
  "NHTS, weighted" = list(as_sequences(real_nhts(), weights = "weight", covariates = travel), "houseid"),
  ATUS = list(real_atus(), NULL),
  biofam = list(as_sequences(as.matrix(biofam[10:25]), covariates = biofam[c("sex", "birthyr")]), NULL)
)
side_by_side <- function(jobs, run, ...) simplify2array(parallel::mclapply(jobs, run, ..., mc.cores = 2))
judge <- function(...) suppressMessages(synthesis_verdict(..., membership = FALSE, classifier = FALSE))

# About 2,000 sequences at most are cut in three by person: a source, a set to judge and a holdout.
trial <- function(seed, x, person) {
  set.seed(seed)
  if (length(x) > 2000) x <- split_sequences(x, 2000 / length(x), person, seed + 100)$train
  first <- split_sequences(x, 1 / 3, person, seed)
  rest <- split_sequences(first$holdout, 1 / 2, person, seed + 200)
  halved <- real <- rest$train
  about <- setdiff(names(real$covariates), person)
  rows <- sample(length(real), length(real) / 2)
  halved$covariates[rows, about] <- real$covariates[sample(rows), about]
  age <- real$covariates[[1 + is.null(real$covariates$age)]]
  group <- real$covariates$sex == x$covariates$sex[1] & age > stats::quantile(age, 0.75, na.rm = TRUE)
  sets <- list(unseen = real, halved = halved, lacking = real[!group %in% TRUE])
  checks <- tidy(judge(first$train, sets, holdout = rest$holdout, person = person, seed = seed))
  own <- function(method, part) checks[checks$method == method & checks$part %in% part, ]
  analysed <- own("halved", "Analyses")
  faulty <- function(...) any(own(...)$flagged, na.rm = TRUE)
  c(
    "Real: fidelity flagged" = faulty("unseen", "Fidelity"),
    "Real: analyses flagged" = faulty("unseen", "Analyses"),
    "Halved: flagged" = faulty("halved", "Analyses"),
    "Halved: yes" = !any(analysed$flagged | analysed$could_miss > analysed$margin, na.rm = TRUE),
    "Group lacking: flagged" = faulty("lacking", "Fidelity")
  )
}
counts <- t(vapply(data, function(set) rowSums(side_by_side(1:20, trial, set[[1]], set[[2]])), numeric(5)))
show_table("What the verdict says, in 20 splits.", counts, 0, rows = "Data")

# Each fault, by how the set is made, and then how it is made by the advice.
advice <- function(seed) {
  x <- data$ATUS[[1]][seed * 1000 + 1:1000 - 1000]
  about <- names(x$covariates)
  make <- function(...) suppressWarnings(suppressMessages(synthesize(x, ..., seed = seed)))
  net <- suppressMessages(paired_net(x, about))
  rules <- find_rules(x)
  mended <- suppressMessages(simulate_balanced(net, x, rules = rules, seed = seed))
  plain <- simulate(net, rules = rules, seed = seed)
  # This one is fitted to people of whom half have swapped their covariates.
  swapped <- x
  swapped$covariates[1:500, ] <- x$covariates[c(2:500, 1), ]
  weak <- suppressMessages(paired_net(swapped, about))
  chain <- as_sequences(make(method = "tvmc"), covariates = plain$covariates)
  old_men <- x$covariates$age >= 65 & x$covariates$sex == "male"
  pairs <- list(
    "A Markov chain; a balanced net" = list(chain, mended),
    "A net that shrinks effects; balanced" = list(
      simulate(weak, rules = rules, seed = seed),
      suppressMessages(simulate_balanced(weak, x, rules = rules, seed = seed))
    ),
    "A fidelity of 0.05; of 1" = list(make(method = "net", covariates = about, fidelity = 0.05), plain),
    "No old men in `newdata`; no `newdata`" = list(
      simulate(net, newdata = x$covariates[!old_men, ], rules = rules, seed = seed), plain
    ),
    "A state ruled out; no such rule" = list(suppressWarnings(simulate(net, rules = ~ never("sport"))), plain)
  )
  sets <- unlist(unname(pairs), recursive = FALSE)
  checks <- tidy(judge(x, stats::setNames(sets, seq_along(sets)), seed = seed))
  checks <- checks[checks$part != "Risk", ]
  faults <- tapply(checks$flagged %in% TRUE, as.integer(checks$method), sum)
  matrix(faults, ncol = 2, byrow = TRUE, dimnames = list(names(pairs), c("Before", "After")))
}
show_table(
  "Flagged checks of fidelity and analyses, before and after the advice. Means of 4 sets of 1,000 ATUS days.",
  apply(side_by_side(1:4, advice), 1:2, mean), 1, rows = "The fault; the remedy"
)
