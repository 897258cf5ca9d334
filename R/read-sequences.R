#' Read sequences from a file
#'
#' Reads a table, tells whether it is wide, has a row for each episode or has a row for each step, and
#' says what it took it to be. The table then goes to [as_sequences()], [sequences_from_episodes()] or
#' [sequences_from_long()].
#'
#' @section Files:
#' Text files may be separated by commas, semicolons, tabs or bars, and compressed with gzip. They may be
#' in UTF-8, UTF-16 or Windows-1252. A title above the header, blank rows and spaces around cells are
#' passed over, and column names match in any case. A first column without a name, as [write.csv()]
#' makes, holds the ids. Excel files need the readxl package, and Stata, SPSS and SAS files need haven.
#'
#' A table with a run of numbered columns is wide. Otherwise, one with a `start`, `end` or `duration` has
#' episodes, and one with a `state` (or `activity`, `status`, `stage`) and a `time` is long.
#'
#' @param file The path of a file, a string.
#' @param ... Arguments for the function that the table goes to, such as `id`, `state` or `step`.
#' @param format `"wide"`, `"episodes"` or `"long"`, to say which it is.
#' @param sep,decimal,encoding Strings: the separator, the decimal mark (`"."` or `","`) and the encoding
#'   of a text file.
#' @param header `FALSE` if a wide table has no row of names.
#' @param na The strings that mean a missing value, beside an empty cell. In quotes, `"NA"` is a label.
#' @param case What to do with states that differ only in case, as `"Home"` and `"home"` do: `"keep"`
#'   them apart, or `"merge"` them under the commonest spelling. By default they get an error.
#' @param sheet The name or number of an Excel sheet. By default, the first.
#' @return A [set of sequences][sequences].
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("Id;Activity;Start;End", "p1;home;0:00;8:00", "p1;work;8:00;24:00"), file)
#' read_sequences(file, step = "10 min")
#' @export
read_sequences <- function(file, ..., format = NULL, sep = NULL, decimal = NULL, encoding = NULL,
                           header = NULL, na = "NA", case = NULL, sheet = NULL) {
  format <- check_optional(format, check_choice, c("wide", "episodes", "long"))
  case <- check_optional(case, check_choice, c("keep", "merge"))
  decimal <- check_optional(decimal, check_choice, c(".", ","))
  arguments <- list(...)
  if (!all(nzchar(rlang::names2(arguments)))) fail("The arguments after {.arg file} must have names.")
  data <- read_table(file, sep, encoding, check_optional(header, check_flag), na, sheet)
  caution_unused_options(file, data, mget(c("sep", "decimal", "encoding", "header", "sheet")), na)
  if (about_column %in% names(data)) {
    other <- if (!identical(format, read_about(data)$format)) format
    caution_unused(
      list(format = other, case = if (identical(case, "merge")) case),
      "the file describes its own layout and states"
    )
    return(tell_read(as_sequences(quiet(restore_sequences(data)), ...), file, read_about(data)$format))
  }
  format <- format %||% guess_format(names(data), arguments)
  sep <- attr(data, "sep")
  numbers <- if (is.null(sep)) identity else function(data) parse_numbers(data, decimal, sep)
  if (!is.null(arguments$states)) case <- case %||% "keep"
  read <- if (format == "wide") read_wide else read_rows
  tell_read(read(data, format, arguments, numbers, case), file, format)
}

# Warns of the `options` that this kind of file has no use for. Statistical files have no `sep`.
caution_unused_options <- function(file, data, options, na) {
  if (is.null(attr(data, "sep"))) {
    options$na <- if (!identical(na, "NA")) na
    caution_unused(options, "this kind of file stores its own names, types and missing values")
  } else if (grepl("[.]xls[xm]?$", tolower(file))) {
    caution_unused(options[c("sep", "encoding")], "this is an Excel file")
  } else {
    caution_unused(options["sheet"], "this is a text file")
  }
}

tell_read <- function(x, file, format) {
  force(x)
  tell(paste0(
    "Read {.file {basename(file)}} as ", format_titles[[format]], ": {count_of(length(x), 'sequence')} in ",
    "{count_of(length(x$states), 'state')}."
  ))
  x
}

format_titles <- c(wide = "a wide table", episodes = "a table of episodes", long = "a long table")

guess_format <- function(names, arguments) {
  has <- function(role) !is.null(arguments[[role]] %||% find_column(usual_names[[role]], names))
  if (any(c("start", "end", "duration") %in% names(arguments))) return("episodes")
  if ("time" %in% names(arguments)) return("long")
  numbered <- sum(!is.na(numbered_runs(names))) > length(names) / 2
  if (all(is.null(arguments[["state"]]), any(numbered, "steps" %in% names(arguments)))) return("wide")
  if (any(vapply(c("start", "end", "duration"), has, NA))) return("episodes")
  if (has("state") || has("time")) "long" else "wide"
}

# `numbers` turns the columns of text that hold numbers into numbers.
read_wide <- function(data, format, arguments, numbers, case) {
  names(data) <- vctrs::vec_as_names(names(data), repair = "unique", quiet = TRUE)
  roles <- arguments[intersect(names(arguments), c("id", "weights", "covariates", "steps"))]
  steps <- names(quiet(rlang::inject(split_wide(data, !!!roles)))$steps)
  about <- setdiff(names(data), steps)
  data[about] <- numbers(data[about])
  data[steps] <- tidy_states(as.list(data[steps]), case)
  rlang::inject(as_sequences(data, !!!arguments))
}

read_rows <- function(data, format, arguments, numbers, case) {
  for (role in c("id", "state", if (format == "long") "time")) {
    if (!role %in% names(arguments)) arguments[[role]] <- find_column(usual_names[[role]], names(data))
  }
  state <- check_column(arguments[["state"]] %||% "state", data, "state")
  data <- data[names(data) != ""]
  about <- names(data) != state
  data[about] <- numbers(data[about])
  data[state] <- tidy_states(as.list(data[state]), case)
  # A table of nothing but states and times is one sequence.
  times <- stats::na.omit(match_names(unlist(usual_names), names(data)))
  if (!"id" %in% names(arguments) && all(names(data) %in% times)) arguments["id"] <- list(NULL)
  convert <- if (format == "long") sequences_from_long else sequences_from_episodes
  rlang::inject(convert(data, !!!arguments))
}

quiet <- function(code) suppressMessages(code, classes = "pairedmc_message")

# Settles the spellings of one state in `columns` of text.
tidy_states <- function(columns, case) {
  text <- vapply(columns, function(column) is.character(column) && !is.object(column), NA)
  counts <- vctrs::vec_count(as.character(unlist(columns[text], use.names = FALSE)), sort = "key")
  labels <- counts$key[order(-counts$count)]
  labels <- labels[!is.na(labels)]
  if (length(labels) == 0 && all(text)) fail("The cells of the states are all empty.", "data")
  if ("NA" %in% labels) {
    tell("A quoted {.val NA} is taken for a state. Use {.code na = '\"NA\"'} if it is a missing value.")
  }
  tidy <- if (all(grepl("^\\d+([.,]0+)?$", labels))) sub("[.,]0+$", "", labels) else labels
  simple <- sub("(?<=\\w)[.]$", "", tolower(tidy), perl = TRUE)
  first <- tidy[match(simple, simple)]
  if (is.null(case) && any(first != tidy)) {
    fail(c(
      "The states {.val {first[first != tidy][1]}} and {.val {tidy[first != tidy][1]}} differ only in case
       or by a full stop.",
      i = "Use {.code case = \"merge\"} if they are one state, and {.code case = \"keep\"} if not."
    ), "data")
  }
  if (identical(case, "merge")) tidy <- first
  if (identical(tidy, labels)) return(columns)
  replace(columns, text, lapply(columns[text], function(column) tidy[match(column, labels)]))
}

# Codes with a leading 0, and whole numbers too long for a double, stay text.
parse_numbers <- function(data, decimal, sep) {
  parse <- function(column, name) {
    text <- setdiff(unique(column), c(NA, "NA"))
    is_number <- grepl("^[-+]?[0-9.,]*[0-9]([.]|[eE][-+]?[0-9]+)?$", text) & !grepl("^0\\d|^\\d{16,}$", text)
    if (!all(is_number)) return(column)
    mark <- decimal %||% guess_decimal(text, sep, name)
    grouping <- if (mark == ",") "[.]" else ","
    plain <- gsub(paste0("(?<=\\d)", grouping, "(?=\\d{3}(\\D|$))"), "", text, perl = TRUE)
    values <- suppressWarnings(as.numeric(chartr(mark, ".", plain)))
    if (anyNA(values) || any(grepl(grouping, plain))) return(column)
    if (all(values == round(values) & abs(values) < 2^31)) values <- as.integer(values)
    values[match(column, text)]
  }
  data[] <- Map(parse, data, names(data))
  data
}

# A mark before three digits could be either kind, unless it is the one that goes with the separator.
guess_decimal <- function(text, sep, name) {
  marked <- grep("[.,]", text, value = TRUE)
  last <- sub(".*([.,])[^.,]*$", "\\1", marked)
  sure <- !grepl("^[-+]?[1-9]\\d{0,2}([.]\\d{3})+$|^[-+]?[1-9]\\d{0,2}(,\\d{3})+$", marked)
  if (any(sure)) return(last[sure][1])
  usual <- if (identical(sep, ";")) "," else "."
  if (all(last == usual)) return(usual)
  fail(c(
    "In column {.field {name}}, {.val {marked[last != usual][1]}} could have a decimal or a thousands mark.",
    i = "Say which mark is the decimal one with {.code decimal = \".\"} or {.code decimal = \",\"}."
  ), "data")
}
