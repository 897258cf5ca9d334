# Writes files with these names and lines.
study <- function(..., .envir = parent.frame()) {
  files <- list(...)
  paths <- file.path(withr::local_tempdir(.local_envir = .envir), paste0(names(files), ".csv"))
  Map(writeLines, files, paths)
  paths
}

test_that("a layout reads its own file as before, and another in the same way", {
  files <- study(
    first = c("id;doing;from;to", sprintf("1;%s;%d/01/2031;%d/01/2031", c("a", "b", "a"), 13:15, 13:15)),
    other = c("id;doing;from;to", "2;a;01/02/2031;03/02/2031")
  )
  expect_silent(layout <- read_layout(files[1], state = "doing"))
  expect_equal(layout[c("start", "date_order")], list(start = "from", date_order = "dmy"))
  expected <- quiet(read_sequences(files[1], state = "doing"))
  expect_identical(quiet(read_sequences(files[1], layout = layout)), expected)
  expect_fails(read_sequences(files[2], state = "doing"), "day or its month", "data")
  expect_equal(told(quiet(read_sequences(files[2], layout = layout))), "a 3")
  expect_equal(told(quiet(read_sequences(files[2], layout = layout, inclusive = FALSE))), "a 2")
  layout$date_order <- "mdy"
  expect_equal(told(quiet(read_sequences(files[2], layout = layout))), "a 60")
  expect_output(print(layout), "date_order = \"mdy\"")
  expect_fails(read_sequences(files[2], layout = "wide"), "read_layout")
})

test_that("a layout does not turn another file's day, or cut its steps in silence", {
  files <- study(
    late = c("state,start,end", "a,8:00,8:05"), early = c("state,start,end", "a,7:58,8:00", "b,8:00,8:01"),
    short = c("id,t1,t2", "1,a,b"), long = c("id,t1,t2,t3", "1,a,b,b")
  )
  expect_equal(told(quiet(read_sequences(files[2], layout = read_layout(files[1])))), "a 2, b 1")
  expect_warning(quiet(read_sequences(files[4], layout = read_layout(files[3]))), "cut short")
})

test_that("several files are one table, whose sequences stay apart", {
  nights <- study(ann = c("time,stage", "22:00,W", "22:01,R"), ben = c("stage,time", "R,21:59", "W,22:00"))
  for (layout in list(NULL, read_layout(nights[1]))) {
    x <- quiet(read_sequences(nights, layout = layout))
    expect_equal(as.list(x), list(ann = c(NA, "W", "R"), ben = c("R", "W")))
  }
  waves <- study(one = c("id,state,duration", "1,a,2"), two = c("id,state,duration", "1,b,1", "2,b,3"))
  expect_equal(quiet(read_sequences(waves))$id, c("one_1", "two_1", "two_2"))
  expect_equal(spelled(quiet(read_sequences(waves, id = "id"))), c("aab", "bbb"))
  wide <- quiet(read_sequences(study(one = c("id,t1,t2", "1,a,b"), two = c("id,t1,t2,t3", "1,b,b,a"))))
  expect_equal(as.list(wide), list(one_1 = c("a", "b"), two_1 = c("b", "b", "a")))
  expect_equal(wide$covariates$file, c("one", "two"))
})

test_that("a fault names its file", {
  spells <- c("id,state,duration", "1,a,2")
  expect_fails(read_sequences(study(one = spells, two = c(spells[1], "2,a,-1"))), "Row 1 of two.csv", "data")
  expect_fails(read_sequences(study(one = spells, two = sub("state", "what", spells))), "no column", "data")
  expect_fails(read_sequences(rep(study(one = spells), 2)), "twice")
  expect_fails(read_sequences(character()), "path of a file")
})

test_that("the shards of a run are read at once", {
  model <- paired_mc(travel_days)
  paths <- simulate_to_files(model, 5, withr::local_tempdir(), 1, shard_size = 2)
  expect_equal(as_episodes(quiet(read_sequences(paths))), as_episodes(simulate(model, 5, seed = 1)))
})

test_that("NA is an id among countries, and a state if it is listed", {
  x <- read_lines(c("id,age,state,duration", "DE,NA,a,1", "NA,30,b,1", "NA,30,a,1"))
  expect_equal(x$id, c("DE", "NA"))
  expect_equal(x$covariates$age, c(NA, 30))
  x <- read_lines(c("id,town,t1,t2,t3", "1,NA,PA,NA,", "2,ely,NA,PA,PA"), states = c("PA", "NA"))
  expect_equal(unname(as.list(x)), list(c("PA", "NA"), c("NA", "PA", "PA")))
  expect_equal(x$covariates$town, c(NA, "ely"))
  quoted <- read_lines(c("t1,t2,t3", "\"NA\",NA,PA", "PA,PA,PA"), states = c("PA", "NA"))
  expect_equal(quoted[[1]], c("NA", NA, "PA"))
})
