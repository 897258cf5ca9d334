# Logs that have a row for each start and each stop of a state.

mark_patterns <- c(
  start = "^(state ?)?(start(s|ed)?|begin|on|onset|enter|in)$",
  stop = "^(state ?)?(stop(s|ped)?|end(ed)?|completed?|finish(ed)?|off|offset|exit|out)$",
  point = "^point( event)?$"
)

# "start", "stop", "point" or NA for each value.
mark_kinds <- function(values) {
  parse_distinct(tolower(as_labels(values)), function(words) {
    kinds <- rep(NA_character_, length(words))
    for (kind in names(mark_patterns)) kinds[grepl(mark_patterns[[kind]], words)] <- kind
    kinds
  })
}

# For each row that starts a state, the row that stops it. NA for the others, which then last no time.
pair_marks <- function(data, layout, times, owner) {
  kinds <- mark_kinds(data[[layout$mark]])
  check_parsed(
    match(kinds, names(mark_patterns)), data[[layout$mark]], layout$mark, "marks such as START and STOP"
  )
  points <- kinds == "point"
  if (any(points)) tell("Left out {count_of(sum(points), 'point event')}, which last no time.")
  labels <- quiet(tidy_states(list(as_labels(data[[layout$state]])), layout$cells, layout$states))[[1]]
  group <- as.vector(vctrs::vec_group_id(data.frame(owner, labels, points)))
  around <- in_time(times, "start", group)
  lone <- which(
    kinds == "start" & !kinds[around$after] %in% "stop" | kinds == "stop" & !kinds[around$before] %in% "start"
  )
  if (length(lone) > 0) {
    other <- c(stats::na.omit(c(around$after[lone[1]], around$before[lone[1]])), lone[1])[1]
    fail_readings(c(
      "Row {row_name(lone[1])} {kinds[lone[1]]}s {.val {labels[lone[1]]}}, which no row
       {if (kinds[lone[1]] == 'start') 'then stops' else 'has started'}.",
      i = "Add the other mark, or drop the row."
    ), other_ids(data, layout, cbind(lone[1], other)))
  }
  replace(around$after, kinds != "start", NA)
}
