# Reading a Stata or SPSS file from write_sequences() by its variable labels.

# The `arguments` that read `data`, and the `fields` of its set. NULL for any other table.
own_description <- function(data) {
  if (!is.null(attr(data, "sep"))) return(NULL)
  labels <- vapply(data, function(column) as.character(variable_label(column) %||% "")[1], "")
  found <- lapply(own_labels, function(start) names(data)[startsWith(labels, start)])
  id <- c(found$id, found$synthetic)
  form <- own_form(found, labels)
  if (length(id) != 1 || is.null(form)) return(NULL)
  others <- setdiff(names(data), unlist(found))
  list(
    arguments = c(
      form, list(id = id, weights = c(as.list(found$weights), FALSE)[[1]]),
      if (length(others) > 0) list(covariates = others)
    ),
    fields = c(
      labelled_clock(labels[c(found$start, found$time, found$state)[1]]),
      if (length(found$synthetic) > 0) list(synthetic = sub(own_labels[["synthetic"]], "", labels[[id]]))
    )
  )
}

# The form of a table in which columns with these `labels` were `found`, or NULL if one is lacking.
own_form <- function(found, labels) {
  states <- labels[found$state]
  if (length(states) == 0) return(NULL)
  if (all(startsWith(states, paste(own_labels[["state"]], "at step")))) {
    list(format = "wide", steps = found$state[order(as.integer(capture(states, "(\\d+)")))])
  } else if (length(found$time) == 1) {
    list(format = "long", state = found$state, time = found$time, origin = 1)
  } else if (all(lengths(found[c("start", "duration")]) == 1)) {
    c(list(format = "episodes", origin = 0), found[c("state", "start", "duration")])
  }
}

# The reverse of clock_label().
labelled_clock <- function(label) {
  parts <- capture(label, ", in steps of (.+?)(?: from ([0-9:.]+))?$")
  if (is.na(parts[1])) return(NULL)
  step <- check_step(gsub(",", "", parts[1]))
  c(list(step = step), if (parts[2] != "") list(day_start = check_day_start(parts[2])))
}

# Arguments that the user has `given` go first.
read_own_table <- function(data, own, given, cells, file) {
  clock <- intersect(c("step", "day_start"), names(given))
  own$fields[clock] <- lapply(clock, \(name) set_field_table[[name]]$check(given[[name]], name, NULL))
  given <- given[!names(given) %in% clock]
  arguments <- c(given, own$arguments[!names(own$arguments) %in% names(given)])
  set <- set_fields(quiet(read_one_table(data, arguments, cells, file))$set, !!!own$fields)
  tell(read_heading(set, file, arguments$format))
  set
}
