# Whether a synthetic set has a state or a level that few people have. It can have it only from them.

# NULL for a set that is no more synthetic than its source, since real people share rare states by chance.
rare_check <- function(sets, people, person, least) {
  if (all(sets$synthetic$synthetic %in% sets$real$synthetic)) return(NULL)
  real <- sets[names(sets) != "synthetic"]
  # Counted rows stand for several people each.
  if (is_counted(sets$real, people$real)) return(NULL)
  owners <- Map(paste, names(real), people[names(real)])
  rare_rows <- function(values_of, rows_of = seq_along) {
    values <- unlist(lapply(real, values_of), use.names = FALSE)
    holders <- unlist(Map(function(x, owners) owners[rows_of(x)], real, owners), use.names = FALSE)
    few <- replace(values, people_with(values, holders) >= least, NA)[seq_along(rows_of(sets$real))]
    place <- match(values_of(sets$synthetic), few, incomparables = NA)
    found <- data.frame(row = rows_of(sets$synthetic), real_row = rows_of(sets$real)[place], place)
    found[!is.na(place), ]
  }
  is_category <- function(name) {
    column <- sets$real$covariates[[name]]
    (is.character(column) || is.factor(column)) && !name %in% match_names(person, name)
  }
  names <- Filter(is_category, Reduce(intersect, lapply(sets, function(x) names(x$covariates))))
  found <- c(
    lapply(state_keys(sets$real), function(keys) rare_rows(function(x) keys[x$state + 1L], episode_owner)),
    lapply(names, function(name) rare_rows(function(x) as_labels(x$covariates[[name]])))
  )
  count <- sum(vapply(found, function(rows) vctrs::vec_unique_count(rows$place), 0L))
  new_check("rare_values", count, 0, 0, vctrs::vec_rbind(!!!found)[c("row", "real_row")])
}

# What a set with the alphabet of `x` can give away, as a key for each code: its states, or else those of each
# channel and of each pair of channels.
state_keys <- function(x) {
  if (!has_channels(x)) return(list(c(NA, seq_along(x$states))))
  codes <- channel_codes(x)
  codes[codes == 0L] <- NA
  pair <- function(both) codes[, both[1]] * run_base + codes[, both[2]]
  c(
    lapply(seq_len(ncol(codes)), function(i) codes[, i]), utils::combn(ncol(codes), 2, pair, simplify = FALSE)
  )
}
