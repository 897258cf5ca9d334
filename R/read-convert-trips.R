# Tables of trips, whose gaps are stays.

# A person who did not travel has one row, with a place but no mode and no times. It gets the day's first
# minute, and the attribute `stays` lists such rows.
time_stays <- function(data, layout) {
  if (layout$format != "trips" || length(c(layout$start, layout$end)) < 2) return(data)
  blank <- Reduce(`&`, lapply(data[c(layout$state, layout$start, layout$end)], is_blank))
  owner <- id_groups(data, layout$id)
  stays <- which(blank & tabulate(owner)[owner] == 1)
  written <- is.character(data[[layout$start]]) && profile_of(data, layout$start)$kind == "clock"
  if (length(stays) == 0 || !written || !is.null(layout$origin)) return(data)
  first <- layout$day_start %||% 0
  data[[layout$start]][stays] <- format_clock(first)
  data[[layout$end]][stays] <- format_clock(first + max(60, layout$step))
  tell("Without a trip, {count_of(length(stays), 'person', 'people')} stayed in one place all day.")
  `attr<-`(data, "stays", stays)
}

# `labels` has the modes, the states after, and perhaps those before. Mode 1 is not activity 1.
trip_labels <- function(labels, stays, layout) {
  shared <- if (is.null(layout$states)) {
    text <- lapply(labels, function(column) as_labels(unique(column)))
    setdiff(intersect(text[[1]], unlist(text[-1])), c(NA, ""))
  }
  if (length(c(shared, stays)) == 0) return(labels)
  labels <- lapply(labels, as_labels)
  if (length(shared) > 0) {
    coded <- all(cell_kind(shared) == "number")
    renamed <- !is_blank(labels[[1]]) & (coded | labels[[1]] %in% shared)
    labels[[1]][renamed] <- paste0("mode_", labels[[1]][renamed])
    tell("{.val {shared[1]}} is both a mode and an activity, so the mode is called {.val mode_{shared[1]}}.")
  }
  place <- ifelse(is_blank(labels[[2]][stays]), labels[[length(labels)]][stays], labels[[2]][stays])
  labels[[1]][stays] <- labels[[2]][stays] <- place
  labels
}

# Adds the stays before, between and after the trips. `codes` has a column for the mode, the state after a
# trip and perhaps the state before it. The last stay goes to the end of the day, where that is known.
add_stays <- function(trips, codes, spells) {
  first <- !duplicated(trips$sequence)
  last <- !duplicated(trips$sequence, fromLast = TRUE)
  day <- spells$day_length
  stays <- trips
  stays$code <- codes[trips$row, 2]
  stays$start <- trips$end
  stays$end <- c(trips$start[-1], NA)
  arrival <- trips$end[last]
  stays$end[last] <- if (is.null(day)) spells$length %||% (arrival + 1) else ceiling(arrival / day) * day
  if (is.null(spells$length)) {
    tell("The stay after the last trip lasts one step. Use {.arg day_start} for whole days.")
  }
  before <- vctrs::vec_slice(trips, first & ncol(codes) == 3)
  before$code <- codes[before$row, ncol(codes)]
  before$end <- before$start
  before$start <- if (is.null(day)) 0 * before$end else before$end %/% day * day
  rows <- vctrs::vec_rbind(stays, before, trips)
  rows <- vctrs::vec_slice(rows, rows$end > rows$start)
  vctrs::vec_slice(rows, order(rows$sequence, rows$start, method = "radix"))
}
