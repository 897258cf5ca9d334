# Times that are split over columns, such as a year and a month. The layout names all the columns of such a
# time. While the rows are placed, one joined column stands for them.

# The parts of a time from the coarsest, with their names and their values.
time_parts <- list(
  year = list(names = "year|yr|yyyy|y", values = 1850:2099),
  month = list(names = "month|mon?|mm?|quarter|qtr", values = 1:12),
  day = list(names = "day|dd?", values = 1:31),
  hour = list(names = "hour|hr", values = 0:24),
  minute = list(names = "min(ute)?", values = 0:59)
)

# For each of the roles `time`, `start` and `end` that has several columns, their names.
propose_parts <- function(data, layout) {
  roles <- if (layout$format %in% c("long", "marks")) "time" else c("start", "end")
  parts <- function(role) {
    if (role %in% layout$given) return(layout[[role]])
    columns <- part_columns(data, free_columns(data, layout), role)
    if (length(columns) < 2) return(NULL)
    if (role == "time") return(needed_parts(data, layout, columns))
    # Beside other times, or if it never moves, the date on which a person's record starts is a covariate.
    others <- setdiff(free_columns(data, layout), columns)
    moves <- any(vapply(columns, moves_within_ids, NA, data = data, layout = layout, classic = TRUE))
    if (moves && is.null(best_time_column(data, layout, role, others))) columns
  }
  Filter(function(columns) length(columns) > 1, sapply(roles, parts, simplify = FALSE))
}

# The columns with the year, the month and so on of a role, as far as they go. Those of `time` have bare
# names.
part_columns <- function(data, free, role) {
  stem <- c(time = "", start = "(start|begin|beg|from)", end = "(end|stop|to|until)")[[role]]
  simple <- gsub("[^a-z]", "", tolower(free), perl = TRUE)
  found <- NULL
  for (part in time_parts) {
    column <- free[grepl(sprintf("^(%1$s(%2$s)|(%2$s)%1$s)$", stem, part$names), simple, perl = TRUE)]
    if (length(column) != 1) break
    values <- first_values(data[[column]], top_rows)
    if (length(values) == 0 || mean(part_numbers(values) %in% part$values) < 0.5) break
    found <- c(found, column)
  }
  found
}

# As many of the parts as tell the rows of a sequence apart, unless one column is the time by itself.
needed_parts <- function(data, layout, parts) {
  time <- best_time_column(data, layout, "time", free_columns(data, layout))
  if (!any(time %in% parts)) return(NULL)
  owner <- likely_owner(data, layout)
  repeats <- function(columns) vctrs::vec_duplicate_any(cbind(data[columns], owner = owner))
  coarser <- data[parts[seq_len(match(time, parts) - 1)]]
  if (!repeats(time) && is_constant_within(coarser, match(owner, owner))) return(NULL)
  parts[seq_len(Find(function(n) !repeats(parts[seq_len(n)]), seq_along(parts), nomatch = length(parts)))]
}

part_numbers <- function(values) {
  parse_distinct(values, function(values) {
    words <- sub("^q(?=\\d$)|[.]$", "", tolower(as_labels(values)), perl = TRUE)
    numbers <- rough_numbers(words)
    ifelse(is.finite(numbers), numbers, month_numbers(words))
  })
}

joined_name <- function(columns) paste(columns, collapse = " + ")

# `data` with one column of text in place of each set of `parts`. A row that has none of them is blank.
join_parts <- function(data, parts) {
  if (length(parts) == 0) return(data)
  for (columns in parts) {
    data[[joined_name(columns)]] <- parse_distinct_rows(data[columns], function(rows) {
      numbers <- lapply(rows, part_numbers)
      year <- mean(numbers[[1]] %in% time_parts$year$values | is.na(numbers[[1]])) > 0.5
      text <- if (year) join_date(numbers) else join_clock(numbers)
      # What is no time stays as it is written, for the error that names its row.
      written <- trimws(do.call(paste, lapply(unname(rows), function(x) replace(as_labels(x), is.na(x), ""))))
      ifelse(Reduce(`|`, lapply(numbers, is.na)), written, text)
    })
  }
  data[unique(unlist(parts))] <- NULL
  data
}

join_date <- function(numbers) {
  if (length(numbers) == 2 && grepl("quarter|qtr", tolower(names(numbers)[2]))) {
    return(paste0(numbers[[1]], "Q", numbers[[2]]))
  }
  date <- do.call(paste, c(unname(utils::head(numbers, 3)), sep = "-"))
  if (length(numbers) > 3) paste(date, join_clock(numbers[-(1:3)])) else date
}

join_clock <- function(numbers) {
  sizes <- if (grepl("min", tolower(names(numbers)[1]))) c(60, 1) else c(3600, 60, 1)
  if (length(numbers) > length(sizes)) fail("{.field {names(numbers)}} are not the parts of a time.")
  seconds <- Reduce(`+`, Map(`*`, numbers, sizes[seq_along(numbers)]))
  sprintf("%.0f:%02.0f:%02.0f", seconds %/% 3600, seconds %% 3600 %/% 60, seconds %% 60)
}
