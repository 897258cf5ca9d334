# The fields that say how a set is shown, and change no result. Each is absent unless it is set.

# Those that `x` has, as a named list.
display_of <- function(x) Filter(Negate(is.null), field_values(x, fields_with("display")))

without_display <- function(x) set_fields(x, !!!field_values(NULL, fields_with("display")))

# The names of the steps, or NULL if some step has none.
all_step_names <- function(x) {
  if (!is.null(x$step_names) && length(x$step_names) >= max(0L, sequence_steps(x))) x$step_names
}

# The labels, colours and codes of `states`, each from the first of the `sets` that has one for it. Any other
# state is its own label, and takes a colour and a code that are still free.
state_display <- function(sets, states) {
  look_up <- function(name, fill) {
    having <- Filter(function(set) !is.null(.subset2(set, name)), sets)
    if (length(having) == 0) return(NULL)
    field <- function(name) unlist(lapply(having, .subset2, name), use.names = FALSE)
    values <- field(name)[match(states, field("states"))]
    replace(values, is.na(values), fill(values))
  }
  free_colours <- function(taken) setdiff(state_colours(length(states)), taken)[seq_len(sum(is.na(taken)))]
  list(
    state_labels = look_up("state_labels", function(labels) states[is.na(labels)]),
    state_colours = look_up("state_colours", free_colours),
    state_codes = free_codes(look_up("state_codes", function(codes) NA))
  )
}

# `codes`, with the next whole numbers in place of those that are missing or taken.
free_codes <- function(codes) {
  open <- which(is.na(codes) | duplicated(codes))
  if (length(open) == 0) return(codes)
  highest <- max(0, suppressWarnings(as.numeric(codes)), na.rm = TRUE)
  replace(codes, open, as_labels(floor(highest) + seq_along(open)))
}

# The names of the steps of sets that are joined end to end.
combine_step_names <- function(names) {
  longest <- names[[which.max(lengths(names))]]
  if (all(vapply(names, function(own) all(own == longest[seq_along(own)]), NA))) return(longest)
  tell("The sets name their steps differently, so the joined set has no {.field step_names}.")
  NULL
}

# The display fields of `x` once its states are called `states`, in order.
renamed_display <- function(x, states) {
  kept <- seq_len(min(length(states), length(x$states)))
  labels <- x$state_labels[kept]
  if (!is.null(labels)) labels <- ifelse(labels == x$states[kept], states[kept], labels)
  renamed <- list(
    states = states[kept], state_labels = labels, state_colours = x$state_colours[kept],
    state_codes = x$state_codes[kept]
  )
  state_display(list(renamed), states)
}

# The value of one of these fields, as a user gave it.
check_display <- function(value, name, x) {
  if (name == "traminer") fail("{.field traminer} is kept for {.fn as_stslist}, and can only be cleared.")
  check_that(is.atomic(value) && !anyNA(value), value, "a vector with no missing values", name)
  text <- as_labels(unname(value))
  if (name == "step_names") return(check_step_names(text, x))
  if (name == "state_colours") text <- check_colours(text)
  if (is.null(names(value))) {
    if (length(text) != length(x$states)) {
      fail(c(
        "{.arg {name}} must have one value for each state ({length(x$states)}), not {length(text)}.",
        i = "To set only some, name each value by its state."
      ))
    }
    return(text)
  }
  given <- stats::setNames(list(x$states[locate_states(names(value), x, name)], text), c("states", name))
  state_display(list(given, x), x$states)[[name]]
}

check_step_names <- function(names, x) {
  longest <- max(0L, sequence_steps(x))
  if (length(names) < longest) {
    fail("{.arg step_names} must have one value for each step ({big(longest)}), not {big(length(names))}.")
  }
  names
}

check_colours <- function(colours) {
  is_colour <- function(colour) tryCatch(is.matrix(grDevices::col2rgb(colour)), error = function(error) FALSE)
  unknown <- colours[!vapply(colours, is_colour, NA)]
  if (length(unknown) > 0) {
    fail(c(
      "{.arg state_colours} has {.val {some(unknown)}}, which R does not know as {?a colour/colours}.",
      i = "Use names such as {.val steelblue}, or codes such as {.val #4682B4}."
    ))
  }
  colours
}

# Okabe and Ito's colours, then some of Paul Tol's, all chosen for colour-blind readers.
safe_colours <- c(
  "#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#F0E442", "#0072B2", "#D55E00", "#332288",
  "#222222", "#882255", "#99DDCC", "#999933", "#FFCCCC", "#664411"
)

# Beyond those, neighbours differ in lightness as well as in hue.
state_colours <- function(n) {
  extra <- seq_len(max(0, n - length(safe_colours)))
  more <- grDevices::hcl((extra * 137.508) %% 360, 55, c(35, 72, 53)[extra %% 3 + 1] + extra %% 13)
  c(safe_colours, more)[seq_len(n)]
}
