# Rules for a set with channels. A word names a state with its channel, as in "place_home". If all its states
# are of one channel, its constraints are in that one's codes, and have its name as `channel`. Otherwise they
# are in those of the combinations.

# The kinds of constraint that mean the same for the combinations which have their states.
joint_kinds <- c("time", "needs", "not_after", "not_next", "within", "not_first", "not_last")

# A row for each state of each channel of `x`: its `label` with the prefix, its `channel` and its `code`.
channel_states <- function(x) {
  of_channel <- function(part) data.frame(label = part$states, code = seq_along(part$states))
  vctrs::vec_rbind(!!!lapply(channel_parts(empty_set(x)), of_channel), .names_to = "channel")
}

# The codes of the combinations that have any of these `codes` of a `channel`.
joint_codes <- function(x, channel, codes) which(channel_codes(x)[, channel] %in% codes) - 1L

# As rule_words().
channel_words <- function(x, longest, absent) {
  states <- channel_states(x)
  own <- lapply(channel_parts(empty_set(x, step_names = x$step_names)), state_words, longest, absent)
  joint <- state_words(x, longest, absent)
  locate <- function(labels) {
    if (!is.atomic(labels) || length(labels) == 0) fail("A state must be a string, not {describe(labels)}.")
    rows <- match(as_labels(labels), states$label)
    if (anyNA(rows)) absent(as_labels(labels)[is.na(rows)])
    states[stats::na.omit(rows), ]
  }
  combinations <- function(rows) {
    unique(unlist(Map(joint_codes, list(x), rows$channel, rows$code)))
  }
  of_word <- function(name) {
    function(state, ...) {
      rows <- locate(state)
      earlier <- if (name %in% names(ordering_kinds)) locate(..1)
      of_channel <- function(rows) {
        channel <- rows$channel[1]
        if (all(earlier$channel == channel)) {
          return(lapply(own[[channel]][[name]](rows$label, ...), c, channel = channel))
        }
        new_constraint(ordering_kinds[[name]], combinations(rows), combinations(earlier))
      }
      unlist(lapply(unname(split(rows, in_order(rows$channel))), of_channel), recursive = FALSE)
    }
  }
  apart <- function(state, other) {
    new_constraint("time", intersect(combinations(locate(state)), combinations(locate(other))), bounds = 0)
  }
  replace(sapply(names(joint), of_word, simplify = FALSE), "apart", list(apart))
}

# The words that name `earlier` states too.
ordering_kinds <- c(needs = "needs", not_after = "not_after", not_right_after = "not_next")

# The codes of the combinations that these `constraints` never allow.
forbidden_combinations <- function(constraints) {
  is_apart <- function(own) is.null(own[["channel"]]) && own$kind == "time" && own$bounds == 0
  unlist(lapply(Filter(is_apart, constraints), `[[`, "states"))
}

# The `core` rules with only the constraints of one `channel`, or with NULL those of whole sequences.
for_channel <- function(core, channel) {
  if (is.null(core)) return(NULL)
  own <- which(vapply(core$constraints, function(one) identical(one[["channel"]], channel), NA)) - 1L
  replace(core, "groups", list(lapply(core$groups, intersect, own)))
}

# The `core` rules as far as an engine that draws the combinations of `x` can keep them.
for_combinations <- function(core, x) {
  convert <- function(one) {
    if (is.null(one[["channel"]]) || !one$kind %in% joint_kinds) return(one)
    one[c("states", "others")] <- lapply(
      one[c("states", "others")], joint_codes, x = x, channel = one$channel
    )
    one[names(one) != "channel"]
  }
  for_channel(replace(core, "constraints", list(lapply(core$constraints, convert))), NULL)
}

# Each `row` of `x` with a `constraint` of the `core` rules that it breaks.
broken_constraints <- function(x, core, unknown) {
  check <- function(x, core) {
    vctrs::new_data_frame(with_watch("Checking rules", rs_rule_breaks, x, core, unknown))
  }
  if (!has_channels(x)) return(check(x, core))
  named <- unique(unlist(lapply(core$constraints, `[[`, "channel")))
  of_channel <- function(name) check(channel_sets(x, name)[[1]], for_channel(core, name))
  vctrs::vec_rbind(check(x, for_channel(core, NULL)), !!!lapply(named, of_channel))
}
