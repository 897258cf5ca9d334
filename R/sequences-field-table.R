# The optional fields of a set. Validation, `$<-`, `[`, c(), vctrs and the files all go by this table.

# * `per`: a value for each "sequence", or one for the "set".
# * `sound(value, x)`: whether a stored value is well formed. `x` is the bare list of fields.
# * `check(value, name, x)`: the value to store for one that a user gave.
# * `combine(parts, name, sets)`: the value of joined sets, from theirs, which may be NULL.
# * `format`: the first formats of a set and of a file that hold it. After format 1, it is absent unless set.
# * `column` and `flag`: its name in a table, and in the description of a file. Without them it is in neither.
#   It is left out where it is not `telling(value)`.
# * `counts`: whether it counts events, and so adds up over days. `display`: whether it changes no result.
# * `encode(value)` and `decode(json)`: how a file's description holds a value that is no vector.
new_field <- function(per, sound, check, combine = NULL, format = c(set = 1L, file = 1L), column = NULL,
                      flag = column, telling = Negate(is.null), counts = FALSE, display = FALSE,
                      encode = NULL, decode = NULL) {
  as.list(environment())
}

count_field <- new_field(
  "sequence", \(value, x) is.integer(value),
  \(value, name, x) check_integers(check_each(value, length(x), name), name), counts = TRUE
)

time_field <- function(check) {
  new_field("set", \(value, x) is_number(value), check, \(parts, name, sets) common_time(parts, name))
}

display_field <- function(sound, ..., format = c(set = 2L, file = 3L)) {
  check <- \(value, name, x) check_display(value, name, x)
  new_field("set", sound, check, ..., format = format, display = TRUE)
}

is_text <- function(value, ...) is.character(value) && !anyNA(value)

state_field <- display_field(\(value, x) is_text(value) && length(value) == length(x$states))

set_field_table <- list(
  weights = new_field(
    "sequence", \(value, x) is.double(value) && all(is.finite(value) & value >= 0),
    # All may be 0 for now, as between `x$weights[] <- 0` and `x$weights[kept] <- 1`.
    \(value, name, x) check_each_weight(value, length(x), arg = name),
    \(parts, name, sets) combine_weights(sets), column = "weight", flag = "weighted"
  ),
  covariates = new_field(
    "sequence", \(value, x) is_whole_table(value),
    \(value, name, x) check_covariates(as_table(value), x)
  ),
  step = time_field(\(value, name, x) check_step(value)),
  day_start = time_field(function(value, name, x) {
    check_day_start(if (is_number(value)) as.difftime(value, units = "secs") else value)
  }),
  synthetic = new_field(
    "set", is_text, \(value, name, x) check_labels(unname(value), name),
    \(parts, ...) unique(unlist(parts))
  ),
  cluster = new_field(
    "sequence", \(value, x) is.factor(value),
    function(value, name, x) as.factor(check_each(value, length(x), name)),
    column = "cluster", flag = "clustered", telling = function(value) nlevels(value) > 1
  ),
  backoffs = count_field,
  extensions = count_field,
  state_labels = state_field,
  state_colours = state_field,
  step_names = display_field(is_text, \(parts, ...) combine_step_names(parts)),
  traminer = display_field(\(value, x) is.list(value)),
  channels = new_field(
    "set", \(value, x) is_channels(value), \(value, name, x) renamed_channels(value, x),
    \(parts, name, sets) common_channels(sets), c(set = 3L, file = 4L)
  ),
  state_codes = display_field(state_field$sound, format = c(set = 3L, file = 4L)),
  provenance = new_field(
    "set", \(value, x) is_provenance(value), \(value, name, x) check_provenance(value, name),
    \(parts, ...) combine_provenance(parts), c(set = 3L, file = 4L),
    encode = \(value) provenance_records(value), decode = \(json) provenance_from_records(json)
  )
)

# The entries whose `part` is this `value`, or else is given and not FALSE.
fields_with <- function(part, value = NULL) {
  has <- function(own) if (is.null(value)) !is.null(own) && !isFALSE(own) else identical(own, value)
  set_field_table[vapply(set_field_table, function(field) has(field[[part]]), NA)]
}

# The values that `x` has for those `fields`, with NULL for the others.
field_values <- function(x, fields) lapply(stats::setNames(nm = names(fields)), \(name) .subset2(x, name))

# The first format of a "set" or a "file" that holds these `fields`.
format_for <- function(of, fields = set_field_table) {
  max(1L, vapply(fields, function(field) field$format[[of]], 0L))
}

# The fields of format 1 are always there, if only as NULL.
first_fields <- field_values(NULL, Filter(function(field) field$format[["set"]] == 1, set_field_table))

check_set_format <- function(x) check_format(x, format_for("set"), "set of sequences")

# The ids, and those of the `fields` that `x` has, under the names of their columns.
field_columns <- function(x, fields) {
  Filter(Negate(is.null), c(list(id = x$id), stats::setNames(field_values(x, fields), column_names(fields))))
}

column_names <- function(fields) vapply(fields, `[[`, "", "column")

# The fields that a table of `x` has a column for.
tabled_fields <- function(x) {
  fields <- fields_with("column")
  fields[unlist(Map(function(field, value) field$telling(value), fields, field_values(x, fields)))]
}
