small <- combine_channels(first = spell("aab.", "bb", "a.a"), second = spell("xyy.", "x.", "yyx"))
steps_by_channel <- function(x) lapply(stats::setNames(nm = channels(x)), \(name) spelled(channel(x, name)))

test_that("channels come back as they went in, with their own gaps and looks", {
  expect_equal(steps_by_channel(small), list(first = c("aab.", "bb", "a.a"), second = c("xyy.", "x.", "yyx")))
  expect_equal(small[[1]], c("a+x", "a+y", "b+y", NA))
  expect_equal(channels(travel_days), character())
  x <- awkward_channels()
  expect_equal(channel(x, "family")[[1]], c("a+b", "a+b", NA, "*"))
  expect_equal(channel(x, "start")[[2]], c(NA, "NA", "1"))
  expect_true("Left and married" %in% channel(x, "family")$state_labels)
  expect_equal(channel(x, "start")$state_colours[1], "red")
  expect_identical(combine_channels(lapply(stats::setNames(nm = channels(x)), channel, x = x)), x)
  expect_identical(channel(small, "first"), spell("aab.", "bb", "a.a"))
  expect_output(print(small), "Channel second \\(2\\): x, y")
})

test_that("channels are matched by id, and what does not fit is refused", {
  named <- function(x, id) as_sequences(x, id = id)
  both <- combine_channels(
    a = named(spell("aa", "bb"), c("p", "q")), b = named(spell("yy", "xx"), c("q", "p"))
  )
  expect_equal(steps_by_channel(both)$b, c("xx", "yy"))
  expect_fails(
    combine_channels(a = channel(both, "a"), b = named(spell("y", "x"), c("q", "z"))), "no seq", "data"
  )
  expect_fails(combine_channels(a = spell("a", "b"), b = named(spell("x", "y"), 2:3)), "no sequence", "data")
  turned <- combine_channels(a = spell("a", "b"), b = named(spell("y", "x"), 2:1))
  expect_equal(list(turned$id, turned[[1]]), list(1:2, "a+x"))
  expect_equal(combine_channels(a = spell("a", "b"), b = named(spell("x", "y"), 8:7))$id, 8:7)
  expect_fails(combine_channels(a = spell("a"), b = spell("a", "b")), "as many", "data")
  expect_fails(combine_channels(spell("a"), spell("b")), "named sets")
  expect_fails(combine_channels(a = spell("a"), a = spell("b")), "twice")
  expect_fails(combine_channels(a = spell("a", weights = 1), b = spell("a", weights = 2)), "weights", "data")
  expect_message(short <- combine_channels(a = spell("aab"), b = spell("x")), "ends before")
  expect_equal(steps_by_channel(short)$b, "x..")
  many <- as_sequences(list(rep(1:40, 40)))
  expect_fails(combine_channels(a = many, b = list(rep(1:40, each = 40))), "1,600 combinations", "limit")
  expect_fails(channel(small, "third"), "first")
  expect_fails(channel(travel_days, "a"), "no channels")
  expect_fails(channel(change(small, "states", paste0(small$states, "z")), "first"), "damaged", "damaged")
})

test_that("the verbs do to a set what they do to each of its channels", {
  x <- as_sequences(channel_days(20), step = "2 h", day_start = "00:00")
  other <- combine_channels(activity = spell("nnn"), place = spell("mm."), company = spell("kll"))
  verbs <- list(
    \(x) x[c(3, 1, 3)], \(x) x[, 5:20], \(x) coarsen_steps(x, 5), split_days, rev, \(x) subset(x, partner),
    \(x) vctrs::vec_slice(x, 2:3)
  )
  for (verb in verbs) {
    for (name in channels(x)) expect_identical(channel(verb(x), name), verb(channel(x, name)))
  }
  for (join in list(c, vctrs::vec_c, \(x, y) replace(x, 2, y))) {
    expect_equal(
      as.list(channel(join(x, other), "place")), as.list(join(channel(x, "place"), channel(other, "place")))
    )
  }
  expect_fails(c(x, small), "differ in their channels", "data")
  expect_fails(c(x, travel_days), "channel\\(\\)", "data")
  refused <- list(
    \(x) merge_states(x, a = "home"), \(x) as_trips(x, "car"), \(x) `$<-`(x, "states", x$states),
    \(x) autoplot(x, "transitions"), \(x) simulate(tvmc(x), duration_scale = c(home = 2)),
    \(x) impute_sequences(x, engine = "chain")
  )
  for (call in refused) expect_fails(quiet(call(x)), "channel\\(x, \"activity\"\\)")
})

test_that("statistics and tables have columns for each channel", {
  stats <- sequence_stats(small)
  expect_equal(stats$time_first_a, c(2, 0, 2))
  expect_equal(stats$episodes_second, c(3, 2, 2))
  expect_equal(stats$`time_second_(missing)`, c(1, 1, 0))
  expect_equal(stats$episodes, c(4, 2, 3))
  expect_equal(as.character(as_episodes(small[2])$second), c("x", NA))
  expect_equal(summary(small)$states$state[1:3], c("first_a", "first_b", "first_(missing)"))
})

test_that("a list of stslists is taken and given back", {
  lists <- as_stslist(small)
  expect_s3_class(lists$second, "stslist")
  expect_identical(as_sequences(lists), small)
  expect_equal(channels(unname(lists)), c("channel1", "channel2"))
})

test_that("the readers take several columns of states, or of steps", {
  episodes <- as_episodes(small)
  expect_equal(
    quiet(sequences_from_episodes(episodes, state = c("first", "second"), unit = "step")) == small,
    rep(TRUE, 3)
  )
  long <- data.frame(id = 1, time = 1:3, a = c("p", "p", "q"), b = c("u", "v", "v"), age = 30)
  read <- quiet(sequences_from_long(long, state = c(one = "a", two = "b"), states = list(two = c("v", "u"))))
  expect_equal(steps_by_channel(read), list(one = "ppq", two = "uvv"))
  expect_equal(channel(read, "two")$states, c("v", "u"))
  expect_named(read$covariates, "age")
  wide <- data.frame(id = c("p", "q"), f1 = "a", f2 = c("a", "b"), w1 = "x", w2 = c("y", "x"))
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(wide, file, row.names = FALSE)
  steps <- list(family = 2:3, work = c("w1", "w2"))
  for (x in quiet(list(as_sequences(wide, steps = steps), read_sequences(file, steps = steps)))) {
    expect_equal(steps_by_channel(x), list(family = c("aa", "ab"), work = c("xy", "xx")))
    expect_null(x$covariates)
  }
  expect_fails(sequences_from_long(long, state = c("a", "b"), states = c("p", "q")), "a list")
  expect_error(sequences_from_long(long, state = c("a", "z")), "`state` names")
  expect_error(as_sequences(wide, steps = list(family = 2:3, work = "z")), "`steps` names")
})

test_that("channels survive every form of file, also as they were stored", {
  x <- awkward_channels()
  for (format in c("wide", "episodes", "long")) {
    file <- write_sequences(x, withr::local_tempfile(fileext = ".csv"), format)
    expect_identical(quiet(read_sequences(file)), x)
    stored <- test_path("fixtures-files", paste0("files-4-", format, ".csv"))
    expect_identical(quiet(read_sequences(stored)), readRDS(test_path("fixtures-files", "files-4.rds")))
  }
  expect_match(readLines(file)[1], "^id,step,family,start.1,weight")
  expect_equal(c(x$version, channel(x, "family")$version, channel(small, "first")$version), 3:1)
})

test_that("distances add up the costs of the channels", {
  x <- combine_channels(a = spell("aab", "abb", "bbb"), b = spell("xxy", "yxy", "xxy"))
  expect_equal(as.vector(sequence_dist(x, method = "hamming")), c(2, 2, 2))
  # No insertion is worth its 10, so these are the substitutions.
  expect_equal(as.vector(sequence_dist(x, costs = list(b = 3, a = 1), indel = 5)), c(4, 2, 4))
  expect_equal(as.vector(sequence_dist(x, method = "lcs")), c(4, 4, 4))
  alone <- lapply(channels(x), function(name) attributes(sequence_dist(channel(x, name))))
  both <- attributes(sequence_dist(x))
  expect_equal(both$indel, alone[[1]]$indel + alone[[2]]$indel)
  expect_equal(both$costs["a+x", "b+y"], alone[[1]]$costs["a", "b"] + alone[[2]]$costs["x", "y"])
  expect_fails(sequence_dist(x, costs = list(a = 1)), "each channel")
  days <- channel_days(40)
  clusters <- cluster_sequences(days, 2)
  first <- sequence_stats(days[clusters$cluster == 1])
  expect_equal(summary(clusters)$place_home[1], mean(first$time_place_home) / 36)
  for (method in c("om", "hamming")) {
    expect_length(cluster_sequences(days, 2, method = method, sample_size = 20, seed = 1)$cluster, 40)
  }
})

test_that("a plot has a panel for each channel, with the same sequence in each row", {
  x <- channel_days(12)
  data <- autoplot(x)$data
  expect_equal(levels(data$set), channels(x))
  at <- function(set, state) data$sequence[data$set == set & endsWith(as.character(data$state), state)]
  expect_true(all(at("activity", "work") %in% at("place", "office")))
  for (type in channel_plot_types) expect_s3_class(
    ggplot2::ggplot_build(autoplot(x, type, by = "partner")), "ggplot_built"
  )
})
