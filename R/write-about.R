# The column in which a written file says what its cells cannot. ?write_sequences has the format.

about_column <- ".pairedmc"
file_format <- 1L

# JSON, or NULL if reading the plain cells gives the same set. `table` is from sequence_table().
describe_file <- function(x, table, format) {
  if (is_plain(x)) return(NULL)
  describe_column <- function(column) {
    type <- if (is.factor(column)) "factor" else intersect(class(column), names(column_readers))
    list(type = c(type, "character")[1], levels = levels(column), tz = attr(column, "tzone"))
  }
  about <- list(
    version = file_format, format = format, states = x$states, step = x$step, day_start = x$day_start,
    synthetic = x$synthetic, weighted = !is.null(x$weights), clustered = nlevels(x$cluster) > 1,
    columns = lapply(unname(as.list(table)), function(column) Filter(length, describe_column(column))),
    covariates = names(x$covariates)
  )
  as.character(jsonlite::toJSON(Filter(length, about), auto_unbox = TRUE, digits = NA))
}

# Whether nothing in `x` could be lost, or be taken for something else, by the rules for other files.
is_plain <- function(x) {
  is_word <- function(text) all(grepl("^[[:alpha:]][[:alnum:]_-]*$", text) & text != "NA")
  all(
    vapply(unclass(x)[c("step", "day_start", "synthetic", "covariates")], is.null, NA),
    is.integer(x$id) || (is_word(x$id) && !any(is_total(x$id))),
    is_word(x$states), !anyDuplicated(tolower(x$states)),
    identical(x$states, sort_labels(x$states)), tabulate(x$state, length(x$states)) > 0,
    episode_counts(x) > 0, !ends_missing(x), length(x$states) <= 5
  )
}

column_readers <- list(
  integer = as.integer, numeric = as.numeric, logical = as.logical, character = identity, Date = as.Date,
  POSIXct = function(text) as.POSIXct(text, "UTC")
)

read_about <- function(data) {
  text <- stats::na.omit(data[[about_column]])
  about <- tryCatch(jsonlite::parse_json(text[1]), error = function(error) NULL)
  if (is.null(about)) {
    fail(c(
      "The column {.field {about_column}} has lost its description of the file.",
      i = "Delete the column to read the file as any other."
    ), "damaged")
  }
  check_format(about, file_format, "file")
  for (name in c("states", "synthetic", "covariates")) about[name] <- list(unlist(about[[name]]))
  if (length(unique(text)) > 1) fail("The file joins sets that were written apart and differ.", "data")
  about
}

restore_column <- function(text, about) {
  if (about$type == "factor") return(factor(text, unlist(about$levels)))
  column <- suppressWarnings(column_readers[[about$type]](text))
  lost <- which(is.na(column) & !text %in% c(NA, "NaN"))
  if (length(lost) > 0) {
    fail("Row {lost[1]} has {.val {text[lost[1]]}} where {about$type} values were written.", "data")
  }
  if (about$type == "POSIXct") attr(column, "tzone") <- unlist(about$tz)
  column
}

restore_sequences <- function(data) {
  about <- read_about(data)
  states <- as.character(about$states)
  wide <- identical(about$format, "wide")
  data[[about_column]] <- NULL
  own <- if (wide) seq_along(about$columns) else c(1, 4 + seq_along(about$columns[-1]))
  if (max(own) >= ncol(data) + !wide) fail_damaged("the file has lost some of its columns")
  table <- vctrs::new_data_frame(Map(restore_column, data[own], about$columns))
  if (wide) {
    x <- restore_wide(data[-own], states)
  } else {
    # data.frame() would make a string of each row number, and cannot be stopped while it does.
    spells <- vctrs::new_data_frame(c(list(row = as.vector(vctrs::vec_group_id(table[[1]]))), data[2:4]))
    x <- sequences_from_episodes(spells, "row", states = states, origin = 0, inclusive = FALSE, unit = "step")
    table <- vctrs::vec_slice(table, !duplicated(spells$row))
  }
  given <- 1 + isTRUE(about$weighted) + isTRUE(about$clustered)
  covariates <- stats::setNames(table[-seq_len(given)], about$covariates)
  x <- annotate(x, table[[1]], if (isTRUE(about$weighted)) table[[2]], covariates)
  times <- lapply(about[intersect(c("step", "day_start"), names(about))], as.double)
  validate_sequences(rlang::inject(set_fields(
    x, synthetic = about$synthetic, cluster = if (isTRUE(about$clustered)) table[[given]], !!!times
  )))
}

restore_wide <- function(data, states) {
  steps <- as.list(data[names(data) != ".length"])
  if (is.null(data[[".length"]])) return(encode_table(steps, c(nrow(data), length(steps)), states, "end"))
  x <- encode_table(steps, c(nrow(data), length(steps)), states, "missing")
  lengths <- restore_column(data[[".length"]], list(type = "integer"))
  start <- episode_starts(x)
  laid <- from_rust(rs_lay_out(episode_owner(x), x$state, start, start + x$duration, lengths))
  new_sequences(laid$episodes, states)
}
