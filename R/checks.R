# Checks of single arguments. Each returns the value in the type that the package works with.

# Stops unless `x` is `sound`. `what` it must be may have cli's markup.
check_that <- function(sound, x, what, arg = caller_arg(x)) {
  if (sound) return(invisible())
  what <- cli::format_inline(what, .envir = parent.frame())
  fail("{.arg {arg}} must be {what}, not {describe(x)}.")
}

check_whole <- function(x, min = 0, max = .Machine$integer.max, arg = caller_arg(x)) {
  check_that(is_number(x) && x == round(x) && x >= min && x <= max, x, "{describe_whole(x, min, max)}", arg)
  if (max <= .Machine$integer.max) as.integer(x) else as.double(x)
}

# A bound that is only the machine's goes unsaid unless `x` is beyond it.
describe_whole <- function(x, min, max) {
  if (max < .Machine$integer.max || (is_number(x) && abs(x) > max)) {
    return(paste("a whole number from", big(min), "to", big(max)))
  }
  if (min >= 0) paste("a whole number of", min, "or more") else "a whole number"
}

# NULL, or the checked value.
check_optional <- function(x, check, ..., arg = caller_arg(x)) {
  if (!is.null(x)) check(x, ..., arg = arg)
}

check_number <- function(x, arg = caller_arg(x)) {
  check_that(is_number(x), x, "a number", arg)
  as.double(x)
}

check_positive <- function(x, arg = caller_arg(x)) {
  check_that(is_number(x) && x > 0, x, "a positive number", arg)
  as.double(x)
}

check_flag <- function(x, arg = caller_arg(x)) {
  check_that(rlang::is_bool(x), x, "{.code TRUE} or {.code FALSE}", arg)
  x
}

check_string <- function(x, arg = caller_arg(x)) {
  check_that(rlang::is_string(x), x, "one string", arg)
  x
}

# As match.arg() does, this takes the choices from the caller's signature unless they are given.
check_choice <- function(x, choices = NULL, arg = caller_arg(x)) {
  choices <- choices %||% eval(formals(sys.function(sys.parent()))[[arg]])
  # A caller's own default may list the choices of an earlier release, which had fewer.
  if (is.character(x) && length(x) > 1 && x[1] %in% choices[1] && all(x %in% choices)) return(choices[1])
  if (!rlang::is_string(x) || length(choices) == 0) {
    choices <- cli::cli_vec(choices, list("vec-last" = " or ", "vec-sep2" = " or "))
    fail("{.arg {arg}} must be {.val {choices}}, not {describe(x)}.")
  }
  from_rlang(rlang::arg_match0(x, choices, arg, entry_frame()))
  x
}

# rlang::check_dots_empty() would say that `...` must be empty, which is untrue of synthesize() and of others
# that check only what is left of theirs.
check_no_dots <- function(...) {
  if (...length() == 0) return(invisible())
  named <- setdiff(...names(), c("", NA))
  if (length(named) == 0) fail("There are more unnamed arguments than this function takes.")
  fail(c("Unknown argument{?s} {.arg {named}}.", i = "Check the spelling against the help page."))
}

# Warns of those `arguments`, a named list, that were given. `reason` says why they have no effect.
caution_unused <- function(arguments, reason) {
  given <- names(Filter(Negate(is.null), arguments))
  if (length(given) > 0) caution("{.arg {given}} {?is/are} ignored, because {reason}.")
}

check_data_frame <- function(x, arg = caller_arg(x)) {
  check_that(is.data.frame(x), x, "a data frame", arg)
  # Tibbles and data.tables subset by rules of their own.
  rows <- if (.row_names_info(x) > 0) attr(x, "row.names")
  x <- vctrs::new_data_frame(stats::setNames(lapply(x, without_user_missing), names(x)), n = nrow(x))
  if (is.character(rows)) row.names(x) <- rows
  x
}

# The names that `columns` have in `data`. Without an exact match, case and word breaks do not count.
check_columns <- function(columns, data, arg = caller_arg(columns)) {
  if (!is.character(columns) || anyNA(columns)) {
    fail("{.arg {arg}} must name columns by strings, not {describe(columns)}.")
  }
  found <- match_names(columns, as.character(names(data)))
  if (anyNA(found)) {
    fail(c(
      "{.arg {arg}} names {.val {some(columns[is.na(found)])}}, which the data do not have.",
      i = if (length(data) > 0) "The columns are {.val {some(names(data), 10)}}.",
      i = if (length(data) == 0) "They have no named columns or covariates, so give the values themselves."
    ))
  }
  twice <- intersect(found, names(data)[duplicated(names(data))])
  if (length(twice) > 0) {
    fail(c("More than one column is called {.val {twice[1]}}.", i = "Rename one of them."), "data")
  }
  found
}

check_column <- function(column, data, arg = caller_arg(column)) {
  check_columns(check_string(column, arg), data, arg)
}

match_names <- function(wanted, names) {
  simple <- function(names) gsub("[ ._]", "", tolower(compose_accents(names)))
  exact <- match(wanted, names)
  names[ifelse(is.na(exact), match(simple(wanted), simple(names)), exact)]
}

check_weights <- function(x, n, each = "sequence", arg = caller_arg(x)) {
  weights <- check_each_weight(x, n, each, arg)
  if (n > 0 && all(weights == 0)) fail("{.arg {arg}} must not all be 0.")
  weights
}

# `rows` are the places of the weights in the user's data.
check_each_weight <- function(x, n, each = "sequence", arg = caller_arg(x), rows = seq_len(n)) {
  if (!is.atomic(x) || length(x) != n) {
    fail("{.arg {arg}} must have one number for each {each} ({big(n)}), not {describe(x)}.")
  }
  numbers <- if (is.numeric(x)) as.double(unclass(x)) else suppressWarnings(as.numeric(as.character(x)))
  bad <- which(!is.finite(numbers) | numbers < 0)
  if (length(bad) > 0) {
    first <- bad[which.min(rows[bad])]
    shown <- if (is.numeric(x)) numbers else as.character(x)
    facts <- list(row = rows[first], value = describe(shown[first]), arg = arg, each = each)
    fail(c(
      "{.arg {arg}} must be finite and not negative.",
      x = paste(if (each == "sequence") "Row" else "Number", "{row} is {value}."),
      i = "A weight of 0 leaves a {each} out."
    ), .envir = list2env(facts))
  }
  if (!is.numeric(x)) {
    fail(c(
      "{.arg {arg}} must be numbers, not {.cls {class(x)[1]}} values.",
      i = "Convert them with {.code as.numeric(as.character(x))}."
    ))
  }
  numbers
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && is.finite(x)

# Stops unless `x` is a list in a format that this release reads.
check_format <- function(x, latest, what) {
  version <- if (is.list(x)) .subset2(x, "version")
  if (!is_number(version) || version < 1) fail_damaged("it has no format version")
  if (version > latest) {
    fail(c(
      "This {what} is in format {version}, and this release reads up to format {latest}.",
      i = "Update pairedmc."
    ), "version")
  }
}

fail_damaged <- function(problem) {
  fail(c(
    "The object is damaged: {problem}.",
    i = "Make it again from its data, and change it only through the package's functions."
  ), "damaged")
}

# In an interactive session this offers to install it.
need_package <- function(package, purpose) {
  from_rlang(rlang::check_installed(package, paste0("for ", purpose, "."), call = entry_frame()), "internal")
}
