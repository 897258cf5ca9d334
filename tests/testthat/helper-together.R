# Made-up days of 36 steps with channels, and made-up households.

# People sleep at home, go out once, and do one or two things in each place. Those with a partner see them at
# home.
channel_days <- function(n = 300, seed = 1) {
  one <- function(partner) {
    edges <- c(0, sample(5:9, 1), sample(12:16, 1), sample(22:27, 1), sample(30:33, 1), 36)
    out <- sample(c("office", "shop"), 1)
    fill <- function(states, steps) rep(sample(states, 2, TRUE), diff(c(0, sample(steps - 1, 1), steps)))
    steps <- diff(edges)
    home <- function(part) fill(c("eat", "rest"), steps[part])
    away <- fill(c(if (out == "office") "work" else "buy", "eat"), steps[3])
    list(
      activity = c(rep("sleep", steps[1]), home(2), away, home(4), rep("sleep", steps[5])),
      place = rep(c("home", "home", out, "home", "home"), steps),
      company = rep(c("alone", if (partner) "partner" else "alone", "others", "alone", "alone"), steps)
    )
  }
  partner <- rep_len(c(TRUE, FALSE), n)
  days <- withr::with_seed(seed, lapply(partner, one))
  sets <- lapply(stats::setNames(nm = names(days[[1]])), function(name) lapply(days, `[[`, name))
  pairedmc::as_sequences(pairedmc::combine_channels(sets), covariates = data.frame(partner))
}

# Households of 1 to 3, with the child in the first row. Everyone makes one trip out and back, and the child
# goes with one of the adults. If they are `related`, so does the second adult in half of the households.
household_days <- function(n = 250, related = TRUE) {
  day <- function() {
    rep(c("home", "car", "out", "car", "home"), diff(c(0, sort(sample(seq(3, 57, 2), 4)), 60)))
  }
  one <- function(house) {
    size <- house %% 3 + 1
    days <- replicate(size, day(), simplify = FALSE)
    if (related && size > 1 && stats::runif(1) < 0.5) days[[size - 1]] <- days[[size]]
    if (related && size == 3) days[[1]] <- days[[sample(2:3, 1)]]
    age <- c(if (size == 3) sample(3:12, 1), sample(25:70, min(size, 2)))
    list(days = days, about = data.frame(house, size, age))
  }
  houses <- withr::with_seed(1, lapply(seq_len(n), one))
  about <- do.call(rbind, lapply(houses, `[[`, "about"))
  pairedmc::as_sequences(do.call(c, lapply(houses, `[[`, "days")), covariates = about)
}

# A small set with awkward labels, gaps in single channels, and every field.
awkward_channels <- function() {
  family <- pairedmc::as_sequences(
    list(c("a+b", "a+b", NA, "*"), c("\\", "=1", "=1"), character(), c(NA, "*"))
  )
  family$state_labels <- c("a+b" = "Left and married")
  work <- pairedmc::as_sequences(list(c("1", "2", "2", "2"), c(NA, "NA", "1"), character(), c(NA, "1")))
  work$state_colours <- c("1" = "red")
  pairedmc::as_sequences(
    pairedmc::combine_channels(family = family, start = work), weights = 1:4,
    covariates = data.frame(sex = c("f", "m", "f", NA)), id = c("p", "q", "r", "s"), step = "1 year"
  )
}
