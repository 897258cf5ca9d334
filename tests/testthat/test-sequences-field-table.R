test_that("one entry in the table makes a field that survives every verb and file", {
  later <- c(set = 3L, file = 4L)
  as_given <- function(value, name, x) value
  local_internals(set_field_table = c(set_field_table, list(
    wave = new_field("sequence", function(value, x) is.double(value), as_given, NULL, later, "wave"),
    study = new_field("set", is_text, as_given, format = later)
  )))
  plain <- spell("aab", "abb", "bbb")
  expect_identical(plain$version, 1L)
  x <- plain
  x$wave <- c(1.5, 2, 3)
  x$study <- "pilot"
  expect_identical(x$version, 3L)
  expect_identical(x[3:2]$wave, c(3, 2))
  for (joined in list(c(plain[1], x[2:3]), vctrs::vec_c(plain[1], vctrs::vec_slice(x, 2:3)))) {
    expect_identical(list(joined$wave, joined$study), list(c(NA, 2, 3), "pilot"))
  }
  expect_identical(subset(x, wave > 2)$wave, 3)
  for (format in c("wide", "episodes", "long")) {
    file <- write_sequences(x, withr::local_tempfile(fileext = ".csv"), format)
    expect_match(readLines(file)[2], "version\"\":4")
    expect_identical(quiet(read_sequences(file)), x)
  }
  expect_fails(print(change(x, "wave", 1)), "wave", "damaged")
  x$wave <- x$study <- NULL
  expect_identical(x, plain)
})
