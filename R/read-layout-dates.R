# Proposing what a column of dates means beside clock times, and the order of its days and months.

# Clock times alone cannot keep the days of one id apart. A column of dates is joined to them, unless it names
# the diary's day, which then is a sequence of its own.
propose_dates <- function(data, layout) {
  column <- c(layout$time, layout$start, layout$end)[1]
  if (is.null(column)) return(propose_duration_days(data, layout))
  kind <- if (has_number_clocks(layout)) "clock" else profile_of(data, column)$kind
  if (kind == "clock") return(propose_clock_dates(data, layout, column))
  if (!is.null(layout$date)) fail("{.arg date} goes with clock times, which {.field {column}} has not.")
  if (kind == "calendar") layout else propose_number_days(data, layout, column)
}

propose_clock_dates <- function(data, layout, column) {
  free <- free_columns(data, layout)
  named <- union(columns_for("date", free), columns_for("end_date", free))
  data[named] <- lapply(data[named], decode_serial_dates)
  dates <- setdiff(columns_with(data, free, "dates_only"), columns_with(data, free, "short_months"))
  pair <- if (!any(dates %in% named)) date_pair(data[dates], layout)
  ends <- first_or_null(c(columns_for("end_date", dates), pair[2]))
  date <- layout$date %||% first_or_null(c(columns_for("date", dates), dates[length(dates) == 1], pair))
  day <- date %||% find_column(c("date", "day"), free)
  reading <- if (is.null(layout$date)) {
    day_reading(data, layout, column, day, !is.null(date), ends)
  } else {
    "calendar"
  }
  if (reading == "calendar") return(with_dates(layout, day, ends))
  if (reading == "night") return(layout)
  if (!"id" %in% layout$given && any(!is.null(date), layout$format == "long")) {
    layout$id <- c(layout$id, day)
    return(layout)
  }
  fail_readings("The times are clock times, but {.field {day}} varies within a sequence.", list(
    "a sequence for each day" = list(id = c(layout$id, day)),
    "it is each row's calendar date" = if (!is.null(date)) list(date = day)
  ))
}

# Under any names, two `dates` that are mostly the same are those of the start and of the end.
date_pair <- function(dates, layout) {
  two <- length(dates) == 2 && length(c(layout$start, layout$end)) == 2
  if (two && isTRUE(mean(as_labels(dates[[1]]) == as_labels(dates[[2]]), na.rm = TRUE) >= 0.5)) names(dates)
}

# What the column `day` is, as date_reading() has it. It is `dated` if it holds dates, and not labels of days.
day_reading <- function(data, layout, column, day, dated, ends) {
  if (is.null(day)) return("night")
  if (dated && outlasts_clock(data, layout, day, ends)) return("calendar")
  owner <- id_groups(data, layout$id)
  if (is_constant_within(data[[day]], match(owner, owner))) return("night")
  if (dated) return(date_reading(data, layout, column, day, owner))
  if (layout$format == "long" && !vctrs::vec_duplicate_any(data[c(layout$id, column)])) "night" else "diary"
}

# Whether an episode's end date is later than its clock times alone would make it.
outlasts_clock <- function(data, layout, date, end_date) {
  if (is.null(end_date) || is.null(layout$start) || is.null(layout$end)) return(FALSE)
  from <- as.character(data[[date]])
  to <- as.character(data[[end_date]])
  later <- which(from != to)
  if (length(later) == 0) return(FALSE)
  wraps <- read_clock_column(data, layout$end, layout) < read_clock_column(data, layout$start, layout)
  !all(wraps[later]) || length(next_day_orders(from[later], to[later])) == 0
}

with_dates <- function(layout, date, end_date) {
  layout$date <- date
  if (!is.null(layout$end)) layout$end_date <- layout$end_date %||% setdiff(end_date, date)[1]
  if (anyNA(layout$end_date)) layout$end_date <- NULL
  layout
}

# "diary" if the clock passes midnight under one date. "night" if each id is one unbroken recording of less
# than a day, which the clock alone keeps whole. Otherwise "calendar".
date_reading <- function(data, layout, column, day, owner) {
  read <- function(column) read_clock_column(data, column, layout)
  start <- read(column)
  before <- neighbours(owner)$before
  reached <- if (length(c(layout$start, layout$end)) == 2) read(layout$end) else start
  close <- (start - reached[before]) %% day_seconds <= 3600
  new_date <- data[[day]] != data[[day]][before]
  back <- start < start[before] - 3600
  onward <- start == reached[before] | close & start[before] - start > day_seconds / 4
  if (any(back & onward & !new_date, na.rm = TRUE)) return("diary")
  elapsed <- sum_by(replace((start - start[before]) %% day_seconds, is.na(before), 0), owner, max(owner))
  unbroken <- all(close & new_date == back, elapsed < day_seconds - 3600, na.rm = TRUE)
  at <- which(new_date)
  follows <- length(next_day_orders(as.character(data[[day]][before[at]]), as.character(data[[day]][at]))) > 0
  plain_name <- layout$format != "long" & tolower(day) %in% c("date", "day")
  if (all(unbroken, !plain_name, is.null(layout$tz), follows)) "night" else "calendar"
}

# The orders of day and month in which each of the dates `to` is the day after its date in `from`.
next_day_orders <- function(from, to) {
  parts <- split_date_times(c(to, from))
  by_one <- function(order) {
    seconds <- matrix(date_seconds(parts, order), ncol = 2)
    isTRUE(all(seconds[, 1] - seconds[, 2] == day_seconds))
  }
  Filter(by_one, c("dmy", "mdy"))
}

propose_dates_order <- function(data, layout) {
  columns <- c(layout$time, layout$start, layout$end, layout$date, layout$end_date)
  text <- columns[profile_facts(data, columns, "kind") == "calendar"]
  text <- Filter(function(values) !inherits(values, c("POSIXt", "Date")), data[text])
  if (length(text) > 0 && is.null(layout$date_order)) {
    # A year first settles it, and spares a pass over what may be millions of stamps.
    open <- unique(unlist(lapply(
      text, function(values) grep("^\\d{4}", unique(values), value = TRUE, invert = TRUE)
    )))
    layout$date_order <- infer_date_order(
      split_date_times(as.character(open)), order_by_midnight(data, layout)
    )
  }
  layout
}

# A recording that runs on across midnight shows which part of its date is the day. Otherwise NULL.
order_by_midnight <- function(data, layout) {
  column <- c(layout$time, layout$start, layout$end)[1]
  dates <- as.character(data[[layout$date %||% column]])
  clock <- if (is.null(layout$date)) {
    split_date_times(dates)$clock
  } else {
    read_clock_column(data, column, layout)
  }
  after <- neighbours(likely_owner(data, layout))$after
  at <- which(clock[after] < clock & (clock[after] - clock) %% day_seconds <= 3600 & dates[after] != dates)
  orders <- if (length(at) > 0) next_day_orders(dates[at], dates[after[at]])
  if (length(orders) == 1) orders
}

# NULL if no date leaves it open. `other` evidence is looked at only if the numbers allow both orders.
infer_date_order <- function(parts, other = NULL) {
  open <- parts[is.na(parts$order) & !is.na(parts$a), c("a", "b", "c")]
  if (nrow(open) == 0) return(NULL)
  first <- open[which(open$a != open$b)[1], ]
  shown <- c(dmy = any(open$a > 12, na.rm = TRUE), mdy = any(open$b > 12, is.na(first$a), na.rm = TRUE))
  # Where the dates show both orders, the error of the conversion names a row.
  orders <- first_or_null(names(which(shown))) %||% other %||% c("day first" = "dmy", "month first" = "mdy")
  sole_reading(
    readings_of("date_order", orders),
    sprintf("The date %02d/%02d/%02d could have its day or its month first.", first$a, first$b, first$c)
  )$date_order
}
