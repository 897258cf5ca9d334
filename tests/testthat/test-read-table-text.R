spells <- c("id,state,duration,note", "1,a,1,x", "1,b,2,y")

test_that("quotes of any dialect are read, and one that is left open is refused", {
  notes <- c('"said \\"no\\" and slept"', '"a \\"b, c\\""', '5" tall', '"big" meal', '"C:\\"', '"two\nlines"')
  for (note in notes) {
    expect_equal(
      told(read_lines(c(spells, rep("1,c,1,", 400), paste0("1,d,1,", note), "1,a,1,"))),
      "a 1, b 2, c 400, d 1, a 1"
    )
  }
  expect_fails(read_lines(c(spells, '1,c,1,"open', "1,d,1,z")), "quote", "data")
})

test_that("rows may differ in length anywhere", {
  x <- read_lines(c(rep("x,x,y", 500), "x,y,y,y,x", "y", rep("x,x,y", 500)), header = FALSE)
  expect_equal(spelled(x[500:503]), c("xxy", "xyyyx", "y", "xxy"))
})

test_that("spaces part cells, but not the words of a label", {
  expect_equal(spelled(read_lines(c("a a b b a c", "b b  a a a a"))), c("aabbac", "bbaaaa"))
  expect_equal(told(read_lines(paste("Stage", c("W", "W", 1, 2)))), "Stage W 2, Stage 1 1, Stage 2 1")
  expect_equal(spelled(read_lines(c("sep=;", "id;t1;t2", "1;a;b"))), "ab")
})

test_that("one state a line is one sequence, with or without a header", {
  stages <- c("W", "W", "N1", NA, "W", "R")
  for (top in list(NULL, "Sleep stage", c("# 30 s epochs, scored", "# by hand"))) {
    expect_identical(read_lines(c(top, stages))[[1]], stages)
  }
  expect_equal(spelled(read_lines(c("score", 0, 0, 1))), "001")
  expect_equal(spelled(read_lines(c("W", 1, 1, 2))), "W112")
  expect_equal(spelled(read_lines(utils::capture.output(utils::write.csv(c("a", "a", "b"))))), "aab")
  expect_fails(read_lines(c("Wakefulness", "N1", "N1")), "header", "data")
})

test_that("a row of units is passed over, and gives the unit", {
  x <- read_lines(c(
    "start,end,stage,length", "[],[],[],[s]", "22:30:00,22:31:00,W,60", "22:31:00,22:33:00,N1,120"
  ))
  expect_equal(told(x), "W 1, N1 2")
  expect_equal(read_lines(c("t,stage", "s,-", "0,W", "30,W", "60,N1"))$step, 30)
})

test_that("one of several tables is picked by its columns, its layout or its number", {
  export <- c(
    "Device report", "", "Kind,Number,Total,Mean", "rest,1,2,2", "move,1,2,2", "", "Epochs",
    "Line,Time,Count,Phase", "", "1,09:00,0,rest", "2,09:01,3,rest", "3,09:02,90,move", "4,09:03,70,move"
  )
  for (x in list(read_lines(export), read_lines(export, time = "Time"), read_lines(export, table = 2))) {
    expect_equal(told(x), "rest 2, move 2")
  }
  two <- c("id,t1,t2", "1,a,b", "", spells)
  expect_fails(read_lines(two), "table = 2", "data")
  expect_equal(spelled(read_lines(two, table = 1)), "ab")
  expect_fails(read_lines(two, table = 3), "from 1 to 2")
})

test_that("an accent is one state however it is stored, and an unknown code page is refused", {
  both <- c("caf\u00e9", "cafe\u0301")
  expect_equal(read_lines(c("t1,t2", paste(both, collapse = ",")))$states, both[1])
  expect_equal(told(as_sequences(list(rev(both)))), "caf\u00e9 2")
  expect_equal(as_sequences(list(both[1]), states = both[2])$states, both[2])
  russian <- c("t1,t2", "\xf0\xe0\xe1\xee\xf2\xe0,a")
  expect_fails(read_lines(russian), "encoding", "data")
  expect_true("\u0440\u0430\u0431\u043e\u0442\u0430" %in% read_lines(russian, encoding = "CP1251")$states)
})

test_that("marks for a missing number leave a covariate numeric, and other text is reported", {
  file <- function(cell) c("id;income;t1;t2", "1;980,5;a;a", paste0("2;", cell, ";a;b"), "3;700;b;b")
  for (cell in c("n/a", ".", "#DIV/0!", "-")) {
    expect_equal(read_lines(file(cell))$covariates$income, c(980.5, NA, 700))
  }
  for (cell in c("1\u00a0250,5", "1.250,5", "1'250,5")) {
    expect_equal(read_lines(file(cell))$covariates$income[2], 1250.5)
  }
  expect_match(said(read_sequences(lines_file(file("refused")))), "income is kept as text")
})

test_that("a transport file that is cut short is refused", {
  skip_if_not_installed("haven")
  file <- withr::local_tempfile(fileext = ".xpt")
  haven::write_xpt(
    data.frame(id = rep(1:20, each = 2), state = c("a", "b"), duration = 3), file, version = 5, name = "D"
  )
  expect_length(quiet(read_sequences(file)), 20)
  bytes <- read_bytes(file)
  for (cut in c(1, 80, 100, 160)) {
    writeBin(utils::head(bytes, -cut), file)
    expect_fails(read_sequences(file), "cut short", "data")
  }
})

test_that("any cells come back from their text, however they are quoted and their lines end", {
  written <- c(
    a = "a", "b c" = " b c ", x = "\"x\"", "x,y" = "\"x,y\"", "a\\" = "\"a\\\"", "'" = "'", "#x" = "#x",
    "\\n" = "\\n", "5\" tall" = "5\" tall", "say \"hi\"" = "\"say \"\"hi\"\"\"",
    "two\nlines" = "\"two\nlines\"",
    "\r\n\"\r" = "\"\r\n\"\"\r\"", "caf\u00e9\u0001" = "caf\u00e9\u0001", "\u00e9\"" = "\u00e9\""
  )
  withr::local_seed(1)
  for (case in 1:150) {
    rows <- replicate(4, sample(written, sample(c(1:4, 3, 3), 1), TRUE), simplify = FALSE)
    text <- paste0(vapply(rows, paste, "", collapse = ","), sample(c("\n", "\r\n", "\r"), 1), collapse = "")
    width <- max(lengths(rows))
    expected <- lapply(seq_len(width), function(column) vapply(rows, function(row) names(row)[column], ""))
    if (!endsWith(text, "\n")) text <- paste0(text, "\n")
    expect_identical(split_text(text, "", ",", 1, "", TRUE), expected)
  }
})

test_that("columns may be lined up with tabs, but an empty cell keeps its place", {
  expect_equal(told(read_lines(c("state\tduration\tid", "a\t\t2\t\t1", "bbb\t1\t\t1"))), "a 2, bbb 1")
  expect_equal(spelled(read_lines(c("t1\tt2\tt3", "a\t\tb", "\ta\tb"))), c("a.b", ".ab"))
  expect_equal(spelled(read_lines(c("a\t\tb", "a\tb\t"), header = FALSE)), c("a.b", "ab"))
})

test_that("text in an Asian or Cyrillic code page is not taken for Western", {
  encoded <- function(word, encoding) {
    c("t1,t2", rawToChar(iconv(paste0(word, ",a"), "UTF-8", encoding, toRaw = TRUE)[[1]]))
  }
  words <- c(
    CP932 = "\u4ed5\u4e8b", CP932 = "\u5bb6", CP932 = "TV\u3092\u898b\u308b", GBK = "\u5bb6",
    BIG5 = "\u5de5\u4f5c", CP949 = "\uc7a0", CP1251 = "\u0441\u043e\u043d"
  )
  for (i in seq_along(words)) {
    lines <- encoded(words[i], names(words)[i])
    expect_fails(read_lines(lines), names(words)[i], "data")
    expect_true(words[i] %in% read_lines(lines, encoding = names(words)[i])$states)
  }
  western <- c(
    "don\u2019t", "1990\u2019s", "l\u2019\u00e9t\u00e9", "\u0153uvre", "\u00e5r", "\u20ac\u20ac", "\u00e0",
    "refei\u00e7\u00e3o", "\u201eK\u00fcche\u201c", "18\u201324"
  )
  for (word in western) expect_true(word %in% read_lines(encoded(word, "CP1252"))$states)
})

test_that("full-width digits are numbers and times, but a label keeps its own", {
  widen <- function(codes) intToUtf8(codes + 0xfee0 * codes %in% utf8ToInt("0123456789:."))
  full <- function(text) vapply(lapply(text, utf8ToInt), widen, "")
  lines <- c("id,start,end,state,age", "1,8:00,8:30,2,31.5", "1,8:30,9:00,3,31.5")
  expect_equal(read_lines(full(lines)), read_lines(lines))
  expect_equal(read_lines(full(lines), states = full(c("3", "2")))$states, full(c("3", "2")))
  expect_equal(read_lines(c("t1,t2", full("N1,N2")))$states, full(c("N1", "N2")))
})

test_that("a row that names groups of columns is no header", {
  lines <- c("id,age,path", "1,30,a-a-b", "2,41,b-b-a")
  expect_equal(read_lines(c("Details,Values,", lines)), read_lines(lines))
})

test_that("ruled lines are passed over, but a state of dashes is not", {
  expected <- read_lines(spells)
  expect_equal(read_lines(c("#-------", "# Cage 4", "#-------", spells, "======")), expected)
  expect_equal(read_lines(append(spells, "--,-----,--------,----", 1)), expected)
  expect_length(read_lines(c("t1,t2", "--,--", "a,--")), 2)
})
