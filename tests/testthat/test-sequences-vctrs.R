skip_if_not_installed("dplyr")
skip_if_not_installed("purrr")

x <- as_sequences(
  list(p = c("b", "a"), q = c("b", NA, "c"), r = "a"),
  weights = c(1, 2, 3), covariates = data.frame(age = c(20, 30, 40)), step = 60
)
days <- tibble::tibble(k = 1:3, day = x)

test_that("vctrs slices a set as `[` does", {
  made <- synthesize(spell("aab", "abb"), 3, "tvmc")
  stored <- readRDS(test_path("fixtures", "format-1", "objects.rds"))$days
  for (set in list(x, made, stored, spell("a", "", "b"), as_sequences(x, id = c(1.5, 7, 3e10)))) {
    expect_identical(vctrs::vec_size(set), length(set))
    for (i in list(3:2, c(1, 1), integer())) expect_identical(vctrs::vec_slice(set, i), set[i])
  }
})

test_that("a column of sequences is filtered, sorted and grouped", {
  expect_identical(days[2:3, ]$day, x[2:3])
  expect_identical(dplyr::filter(days, lengths(day) > 1)$day, x[1:2])
  expect_identical(dplyr::arrange(days, day)$day, x[c(3, 1, 2)])
  expect_identical(dplyr::mutate(dplyr::group_by(days, k %% 2), day = rev(day))$day, x[3:1])
  expect_identical(dplyr::count(days[c(1, 3, 1), ], day)$n, 1:2)
  expect_output(print(days), "<seqs>.*b 1 > <NA> 1 > c 1")
})

test_that("binding merges alphabets and fields as c() does", {
  other <- as_sequences(list(s = c("z", "a")), covariates = data.frame(sex = "f"))
  expect_identical(quiet(dplyr::bind_rows(days, tibble::tibble(day = other)))$day, quiet(c(x, other)))
  made <- synthesize(spell("aab"), 2, "tvmc")
  expect_identical(quiet(vctrs::vec_c(x, made)), quiet(c(x, made)))
  expect_fails(vctrs::vec_c(x, as_sequences(other, step = 600)), "step", "data")
})

test_that("a join fills in missing sequences, and matches sequences by label", {
  joined <- dplyr::left_join(tibble::tibble(k = c(2L, 9L)), days, by = "k")$day
  expect_identical(is.na(joined), c(q = FALSE, "NA" = TRUE))
  expect_identical(vctrs::vec_detect_missing(joined), c(FALSE, TRUE))
  expect_identical(joined$weights, c(2, 0))
  expect_identical(joined$covariates$age, c(30, NA))
  expect_identical(vctrs::vec_slice(spell("a", "b"), c(1, NA))$id, c("1", "NA"))
  wanted <- tibble::tibble(day = spell("a", "z", "ba", states = c("z", "b", "a")), place = 1:3)
  expect_identical(quiet(dplyr::left_join(days, wanted, by = "day"))$place, c(3L, NA, 1L))
})

test_that("assignment changes only the copy, and loses nothing without a word", {
  set <- as_sequences(x, id = c(1.5, 2.5, 3.5))
  before <- unserialize(serialize(set, NULL))
  changed <- vctrs::vec_assign(set, 1:2, set[3])
  expect_equal(spelled(changed), c("a", "a", "a"))
  expect_identical(changed$covariates$age, c(40, 40, 40))
  expect_identical(set, before)
  expect_fails(vctrs::vec_assign(x, 1, spell("z")), "\"z\"", "data")
  expect_fails(vctrs::vec_assign(spell("a"), 1, x[3]), "weights", "data")
  expect_fails(vctrs::vec_compare(x, x), "does not apply")
})

test_that("purrr visits the sequences", {
  expect_identical(purrr::map(x, identity), as.list(x))
  expect_identical(purrr::map2_int(spell("ab", "a"), 1:2, function(day, k) length(day) * k), c(2L, 2L))
  expect_identical(purrr::keep(x, anyNA), x[2])
})

test_that("covariates of different types play no part in equality, and are bound as text", {
  a <- as_sequences(list(c("a", "b"), c("b", "b")), covariates = data.frame(region = c("north", "south")))
  b <- as_sequences(list(c("a", "b"), c("a", "a")), covariates = data.frame(region = 1:2))
  expect_equal(vctrs::vec_equal(a, b), c(TRUE, FALSE))
  expect_equal(vctrs::vec_match(b, a), c(1, NA))
  expect_equal(vctrs::vec_c(b, a)$covariates$region, c("1", "2", "north", "south"))
  b$covariates$region <- as.Date("2024-01-01") + 0:1
  expect_equal(vctrs::vec_c(a, b)$covariates$region[4], "2024-01-02")
})
