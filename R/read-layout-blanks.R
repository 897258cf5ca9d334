# Blank cells that have a meaning: an id on a sequence's first row alone, the start of a first episode, and
# the end of one that is still going on.

# People write an id once, and merged cells are saved so too. The same goes for a day within an id.
fill_down_ids <- function(data, layout) {
  id <- if ("id" %in% layout$given) layout$id else sparse_id(data, layout)
  columns <- union(id, layout$date %||% day_column(free_columns(data, layout)))
  for (i in seq_along(columns)) {
    values <- data[[columns[i]]]
    if (!is_plain_column(values) || !has_blanks(values)) next
    owner <- id_groups(data, if (i > 1) columns[seq_len(i - 1)])
    written <- !is_blank(values)
    if (!is_written_once(values, written, owner)) next
    data[[columns[i]]] <- values[cummax(written * seq_along(written))]
    tell("A row without its own {.field {columns[i]}} takes the one above it.")
  }
  data
}

# A column with a usual name, or else the first if it has no other role and names several sequences.
sparse_id <- function(data, layout) {
  named <- first_or_null(columns_for("id", names(data)))
  first <- names(data)[1]
  if (!is.null(named) || has_usual_name(first) || !first %in% free_columns(data, layout)) return(named)
  has_state <- length(c(layout$state, columns_for("state", names(data)))) > 0
  if (has_state && has_blanks(data[[1]]) && sum(!is_blank(data[[1]])) > 1) first
}

# Whether each owner's rows stand together and begin with a value, and no value is written twice. One blank
# among few rows is more likely a slip.
is_written_once <- function(values, written, owner) {
  once <- !vctrs::vec_duplicate_any(vctrs::data_frame(owner = owner, value = values)[written, ])
  all(once, !is.unsorted(owner), written[!duplicated(owner)], sum(!written) >= max(2, length(written) / 4))
}

# A first episode without a start begins with its sequence, if the user has said when that is.
start_first_rows <- function(data, layout) {
  starts <- if (layout$format == "episodes" && !is.null(layout$start)) data[[layout$start]]
  if (any(!has_blanks(starts), is.object(starts), has_number_clocks(layout))) return(data)
  rows <- which(is_blank(starts) & !duplicated(id_groups(data, layout$id)))
  origin <- if (!identical(layout$origin, "first")) layout$origin
  daily <- if (!is.null(layout$day_start)) list(number = 0, clock = format_clock(layout$day_start))
  first <- origin %||% daily[[profile_of(data, layout$end %||% layout$start)$kind]]
  if (any(is.null(first), length(rows) == 0)) return(data)
  data[[layout$start]][rows] <- if (is.numeric(first)) first else format(first)
  tell("Without a start, {count_of(length(rows), 'first episode')} began at {format(first)}.")
  data
}

# On request, `data` without the rows that lack an id or a time. The others keep their names for messages.
without_bad_rows <- function(data, layout) {
  if (!identical(layout$bad_rows, "drop")) return(data)
  needed <- unlist(unclass(layout)[c("id", "time", "start", "date")])
  blank <- lapply(data[needed], function(values) which(is_blank(values)))
  bad <- unique(unlist(c(blank, lapply(data[layout$end %||% layout$duration], without_time))))
  kept <- setdiff(seq_len(nrow(data)), bad)
  if (length(kept) == nrow(data)) return(data)
  if (length(kept) == 0) fail("Every row lacks an id or a time.", "data")
  tell("Left out {count_of(length(bad), 'row')} without an id or a time, first row {row_name(min(bad))}.")
  stays <- which(kept %in% attr(data, "stays"))
  structure(vctrs::vec_slice(data, kept), rows = row_name(kept), stays = stays)
}

open_end_pattern <- "^(on-?going|present|current|open|now|censored|running|to date|today|[.]{2,})$"

# Registers end a spell that is still going on in a year such as 2999, 4712 or 9999. Thai years, from 2500,
# are real ones.
first_endless_year <- 2900

endless_dates <- function(text) {
  text <- grep("(?<!\\d)(29|[3-9]\\d)\\d\\d(?!\\d)", text, perl = TRUE, value = TRUE)
  text <- grep("[^\\d.,]|[.].*[.]", text, perl = TRUE, value = TRUE)
  if (length(text) == 0) return(NULL)
  parts <- split_date_times(text)
  text[which(pmax(parts$a, parts$c) >= first_endless_year)]
}

# The rows that have a start but no end, or NULL. Whether each is its sequence's last is checked later.
open_rows <- function(data, layout) {
  column <- layout$end %||% layout$duration
  if (any(layout$format != "episodes", is.null(layout$start), is.null(column))) return(NULL)
  open <- without_time(data[[column]])
  if (!is.null(layout$end)) open <- sort(union(open, endless_numbers(data, layout)))
  lasting <- length(spell_roles(layout)) == 3 && !all(is_blank(data[[layout$duration]][open]))
  if (length(open) > 0 && length(open) < nrow(data) && !lasting) open
}

# A spreadsheet's count of days for the end of 9999.
last_serial_day <- 2958465L

# The rows with such an end, where years, months or dates are written as numbers.
endless_numbers <- function(data, layout) {
  first <- rough_numbers(data[[layout$start]][1])
  if (first %in% serial_days) return(which(data[[layout$end]] %in% last_serial_day))
  codes <- c(9999L, 999912L, 99991231L)
  code <- codes[which(first %/% c(1, 100, 10000) %in% 1850:2099)]
  if (length(code) == 0) return(NULL)
  endless <- which(data[[layout$end]] %in% code)
  years <- read_number(data[[layout$start]], NULL, layout) %/% (code %/% 9999L)
  if (length(endless) > 0 && isTRUE(are_years(years))) endless
}

without_time <- function(values) {
  if (inherits(values, c("Date", "POSIXct"))) {
    return(which(is.na(values) | as.Date(values) >= paste0(first_endless_year, "-01-01")))
  }
  if (!is.character(values) && !is.factor(values)) return(which(is.na(values)))
  distinct <- as.character(unique(values))
  words <- distinct[!grepl("[0-9]", distinct, perl = TRUE)]
  open <- c(
    words[is_blank(words) | is_missing_mark(words) | grepl(open_end_pattern, tolower(words))],
    endless_dates(distinct)
  )
  if (length(open) > 0) which(values %in% open)
}

# Until the rows are placed, one that is `open` ends where it starts.
close_rows <- function(data, layout, open) {
  if (is.null(open)) return(data)
  plain <- function(column) if (is.factor(data[[column]])) as.character(data[[column]]) else data[[column]]
  fill <- function(column, value) replace(plain(column), open, value)
  if (!is.null(layout$end)) data[[layout$end]] <- fill(layout$end, plain(layout$start)[open])
  if (!is.null(layout$duration)) {
    timed <- is.character(plain(layout$duration)) && column_kind(data[[layout$duration]][-open]) == "clock"
    data[[layout$duration]] <- fill(layout$duration, if (timed) "0:00" else 0)
  }
  free <- free_columns(data, layout)
  date <- layout$date %||% first_or_null(columns_for("date", free))
  end_date <- layout$end_date %||% first_or_null(columns_for("end_date", free))
  if (!is.null(date) && !is.null(end_date)) data[[end_date]] <- fill(end_date, plain(date)[open])
  data
}
