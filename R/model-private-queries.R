# All that a private fit does with its source. A query turns it into what each person adds to a sum, and only
# the ledger sees the result.
#
# What a query makes of a person depends on their own rows and on its other arguments alone, which are public
# or already released. No query stops or says anything because of what the source holds.

# The source has the `parts` of `x`, and for each row its `person`, `weight` and `columns`. Its rows are
# sorted by person. Rows of nobody, without steps or without weight are left out.
private_source <- function(x, public) {
  covariates <- plain_covariates(x$covariates[c(names(public$columns), public[["person"]])])
  ids <- if (is.null(public[["person"]])) seq_along(x) else covariates[[public$person]]
  # Two ids must stay two, so value labels do not count, and what could look like an odd byte is escaped too.
  if (is.character(ids) || is.factor(ids)) {
    ids <- valid_labels(gsub("<", "<3c>", as_labels(as.vector(ids)), fixed = TRUE, useBytes = TRUE))
  }
  rows <- which(!is.na(ids) & episode_counts(x) > 0 & sequence_weights(x) > 0)
  owners <- as.vector(vctrs::vec_group_id(vctrs::vec_slice(ids, rows)))
  rows <- rows[order(owners)]
  bare <- new_sequences(x, x$states, channels = x[["channels"]])[rows]
  parts <- if (has_channels(x)) channel_sets(bare) else list(bare)
  columns <- Map(plain_values, as.list(covariates)[names(public$columns)], public$columns)
  list(
    parts = lapply(parts, without_odd_labels), person = sort(owners), weight = sequence_weights(x)[rows],
    columns = slice_columns(columns, rows)
  )
}

# A state whose label is badly encoded matches no other, and is never released.
without_odd_labels <- function(x) {
  labels <- as_labels(x$states)
  set_fields(x, states = replace(labels, !validUTF8(labels) | Encoding(labels) == "bytes", NA))
}

# Text that is badly encoded would stop the fit, so its odd bytes are written out.
valid_labels <- function(values) iconv(as_labels(values), "UTF-8", "UTF-8", sub = "byte")

# Labels, or numbers in the unit of the `column`. A labelled code beyond its bounds, such as "refused", is NA.
plain_values <- function(values, column) {
  if (!is_bounded(column)) return(valid_labels(values))
  # R picks a duration's unit by all its values. Whole milliseconds are the same in any.
  if (inherits(values, "difftime")) {
    seconds <- round(convert_quantity(values, .difftime(0, "secs")), 3)
    values <- as.double(.difftime(seconds, "secs"), units(column$type))
  }
  numbers <- suppressWarnings(bare_numbers(values))
  beyond <- numbers < min(column$edges) | numbers > max(column$edges)
  replace(numbers, which(beyond & numbers %in% attr(values, "labels")), NA)
}

# Each `value` goes to its `cell` of a table with `width` cells. The ledger clips each `person` as a whole.
cell_query <- function(person, cell, width, value = 1) {
  there <- !is.na(cell)
  list(
    kind = "cells", person = as.integer(person[there]), cell = as.integer(cell[there]),
    value = as.double(rep_len(value, length(cell))[there]), width = width
  )
}

# The same for several tables, one after another, with a value for each of the same `person`s in each.
tables_query <- function(person, cells, widths, value) {
  before <- cumsum(widths) - widths
  cell_query(rep(person, length(cells)), unlist(Map(`+`, cells, before)), sum(widths), value)
}

label_query <- function(person, label) {
  list(kind = "labels", person = person[!is.na(label)], label = label[!is.na(label)])
}

# Each row's weight as a share of the `cap`, up to 1.
row_influence <- function(source, cap) pmin(source$weight / cap, 1)

# The same, shared among the rows of a person.
row_shares <- function(source, cap) row_influence(source, cap) / tabulate(source$person)[source$person]

# What a person adds for themselves, and what the log of their episodes is divided by.
person_entry <- 0.85
episodes_scale <- 20

query_people <- function(source) {
  n <- max(0L, source$person)
  episodes <- sum_by(Reduce(pmax, lapply(source$parts, episode_counts)), source$person, n)
  values <- c(rep(person_entry, n), pmin(log(episodes) / episodes_scale, 0.5))
  cell_query(rep(seq_len(n), 2), rep(1:2, each = n), 2, values)
}

query_weights <- function(source, edges) {
  cell_query(source$person, pmax(findInterval(source$weight, edges), 1), length(edges), row_shares(source, 0))
}

# The number of steps of each row, or the number of rows of its person.
row_counts <- function(source, of) {
  if (of == "lengths") sequence_steps(source$parts[[1]]) else tabulate(source$person)[source$person]
}

query_common_counts <- function(source, of) label_query(source$person, row_counts(source, of))

# A cell for each of the `common` counts, and then for the others from each of the `edges` on.
query_other_counts <- function(source, of, common, edges, cap) {
  counts <- row_counts(source, of)
  cell <- match(counts, common)
  cell[is.na(cell)] <- length(common) + findInterval(counts[is.na(cell)], edges)
  cell_query(source$person, cell, length(common) + length(edges), row_shares(source, cap))
}

query_levels <- function(source, name) label_query(source$person, as_labels(source$columns[[name]]))

# For each of the `columns`, its cells, and then its oddities.
query_covariates <- function(source, columns, cap) {
  size <- row_counts(source, "sizes")
  of_column <- function(column, name) {
    values <- source$columns[[name]]
    odd <- column_oddities(values, column, size)
    c(list(column_cells(values, column)), lapply(odd, function(is) ifelse(is, 1L, NA)))
  }
  cells <- unlist(Map(of_column, columns, names(columns)), recursive = FALSE)
  widths <- unlist(lapply(columns, function(column) c(cell_count(column), rep(1, length(oddities)))))
  sizes <- rep(c(1, rep(oddity_size, length(oddities))), length(columns)) * covariate_size(columns)
  tables_query(source$person, cells, widths, as.vector(outer(row_shares(source, cap), sizes)))
}

# The class of each row in each of the `columns`.
row_classes <- function(source, columns) {
  values <- c(source$columns, member_columns(source$person))
  Map(function(column, name) column$classes[column_cells(values[[name]], column)], columns, names(columns))
}

# A table for each of the `pairs` of `columns`.
query_pairs <- function(source, columns, pairs, cap) {
  classes <- row_classes(source, columns)
  counts <- class_counts(columns)
  cells <- lapply(pairs, function(pair) classes[[pair[1]]] + counts[pair[1]] * (classes[[pair[2]]] - 1))
  widths <- vapply(pairs, function(pair) prod(counts[pair]), 0)
  tables_query(source$person, cells, widths, row_shares(source, cap) / sqrt(length(pairs)))
}

# For each of the `columns`, a table of a row's class by that in the row before, and one of the kind of
# change.
query_changes <- function(source, columns, cap) {
  later <- which(duplicated(source$person))
  of_column <- function(classes, count, name) {
    values <- source$columns[[name]]
    list(classes[later - 1] + count * (classes[later] - 1), change_kinds(values[later], values[later - 1]))
  }
  counts <- class_counts(columns)
  cells <- unlist(Map(of_column, row_classes(source, columns), counts, names(columns)), recursive = FALSE)
  shares <- row_influence(source, cap)[later] / (row_counts(source, "sizes")[later] - 1)
  widths <- rbind(counts^2, length(change_names))
  tables_query(source$person[later], cells, widths, shares / sqrt(2 * length(columns)))
}

# A `channel` has the `place` of its part, its `states`, and the `longest` sequence that counts.
query_states <- function(source, channel) {
  x <- source$parts[[channel$place]]
  label_query(source$person[episode_owner(x)], state_labels(x$state, x$states))
}

# A cell for the missing state, for each of the channel's, and for all others.
query_time <- function(source, channel) {
  x <- source$parts[[channel$place]]
  other <- length(channel$states) + 2L
  cell <- c(1L, match(x$states, channel$states, other - 1L) + 1L)[x$state + 1L]
  who <- source$person[episode_owner(x)]
  cell_query(who, cell, other, x$duration / sum_by(x$duration, who, max(0L, who))[who])
}

# The sequences of a `channel` in its states alone, and without any that are `absent`. The state before goes
# on through the others.
known_part <- function(channel, source) {
  x <- source$parts[[channel$place]]
  x <- absorb_states(x, c(which(!x$states %in% channel$states), if (isFALSE(channel[["gaps"]])) 0L))
  left <- channel$longest - episode_starts(x)
  kept <- left > 0
  new_sequences(list(
    state = recode_states(x, channel$states)[kept], duration = as.integer(pmin(x$duration, left)[kept]),
    offset = c(0L, cumsum(tabulate(episode_owner(x)[kept], length(x))))
  ), channel$states)
}

# A row for each code and then for the start, and a column for each code.
query_transitions <- function(source, channel) {
  x <- known_part(channel, source)
  rows <- length(x$states) + 2L
  cell_query(source$person[episode_owner(x)], states_before(x) + 1L + rows * x$state, rows * (rows - 1L))
}

# The times of changes, folded onto a `span`.
query_round_times <- function(source, channel, span) {
  x <- known_part(channel, source)
  starts <- episode_starts(x)
  cell_query(source$person[episode_owner(x)], ifelse(starts > 0, (starts - 1) %% span + 1, NA), span)
}

# A column for each code, with a row for each of so many `knots` of the log duration, and then one for lasting
# to the end.
query_durations <- function(source, channel, knots) {
  x <- known_part(channel, source)
  row <- round((knots - 1) * log(x$duration) / log(max(2, channel$longest))) + 1
  row[x$offset[-1]] <- knots + 1
  rows <- knots + 1
  cell_query(source$person[episode_owner(x)], row + rows * x$state, rows * (length(x$states) + 1))
}

# A table of the codes that are there at once, for each of the `pairs` of `channels`.
query_combinations <- function(source, channels, pairs) {
  parts <- lapply(channels, known_part, source)
  whole <- which(Reduce(`&`, lapply(parts, function(x) episode_counts(x) > 0)))
  runs <- joint_runs(lapply(parts, `[`, whole))
  counts <- lengths(lapply(channels, `[[`, "states")) + 1L
  cells <- lapply(pairs, function(pair) runs$codes[, pair[1]] + 1L + counts[pair[1]] * runs$codes[, pair[2]])
  tables_query(rep(source$person[whole], runs$count), cells, vapply(pairs, \(pair) prod(counts[pair]), 0), 1)
}

query_indicators <- function(source, channel, net, about, cap) {
  x <- known_part(channel, source)
  rows <- which(episode_counts(x) > 0)
  values <- tilt_indicators(x[rows], net, about) * row_shares(source, cap)[rows]
  cell_query(source$person[rows][row(values)], col(values), ncol(values), values)
}

# The examples of a `net` for the last of the `channels`, beside the others.
query_net <- function(source, net, channels, columns, cap) {
  parts <- lapply(channels, known_part, source)
  rows <- which(Reduce(`&`, lapply(parts, function(x) episode_counts(x) > 0)))
  parts <- unname(lapply(parts, `[`, rows))
  x <- parts[[length(parts)]]
  owners <- person_numbers(source$person[rows])
  covariates <- Map(declared_values, slice_columns(source$columns[names(columns)], rows), columns)
  slots <- own_slots(length(rows), length(parts) - 1)
  earlier <- link_contexts(x, owners, link_rows(owners)$position, net[["links"]])
  list(
    kind = "net", sequences = set_fields(x, weights = row_influence(source, cap)[rows]),
    contexts = net_contexts(net, with_slot_column(covariates, slots), length(rows), earlier),
    companions = parts[-length(parts)], offsets = c(0L, cumsum(tabulate(owners, max(0L, owners))))
  )
}

# The slots of `n` sequences, each of which is beside its own row of so many `others`.
own_slots <- function(n, others) outer(seq_len(n), rep(1L, others))
