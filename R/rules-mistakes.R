# Slips in a rule that R would accept without a word, and that would make it true or false of everyone.

# `call` after a check of each comparison of a covariate with a constant. `scope$values` has the covariates,
# or the levels of each. A label takes the place of its code.
with_checked_comparisons <- function(call, scope) {
  if (!is.call(call) || rlang::is_call(call, "function")) return(call)
  if (rlang::is_call(call, c("&&", "||"))) {
    fail("It has {.code {call[[1]]}}, which is for single values. Use {.code &} or {.code |}.")
  }
  if (!rlang::is_call(call, c("==", "!=", "%in%", "<", "<=", ">", ">="), 2)) {
    return(as.call(c(call[[1]], lapply(as.list(call)[-1], with_checked_comparisons, scope))))
  }
  for (side in 2:3) {
    name <- deparse1(call[[side]], backtick = FALSE)
    if (name %in% names(scope$values) && length(all.vars(call[[5 - side]])) == 0) {
      value <- eval(call[[5 - side]], scope$env)
      call[[5 - side]] <- compared_value(value, scope$values[[name]], name, as.character(call[[1]]))
    }
  }
  call
}

compared_value <- function(value, column, name, operator) {
  if (operator != "%in%" && anyNA(value)) fail("Nothing equals {.code NA}. Use {.code is.na({name})}.")
  labels <- attr(column, "labels")
  if (is.character(value) && all(value %in% names(labels))) return(unname(labels[value]))
  if (is_quantity(column) && is.character(value)) check_quantity_text(value, column, name)
  if (!is_quantity(column) && operator %in% c("==", "!=", "%in%")) caution_if_no_level(value, column, name)
  value
}

caution_if_no_level <- function(value, column, name) {
  labels <- attr(column, "labels")
  levels <- unique(c(levels(column), as.character(formula_columns(list(column))[[1]]), as.character(labels)))
  unknown <- setdiff(as.character(value), c(levels, NA, if (is.logical(column)) c("TRUE", "FALSE", 0:1)))
  if (length(unknown) > 0 && length(levels) > 0) {
    caution(c(
      "A formula compares {.field {name}} with {.val {unknown}}, which is not among its values.",
      i = "Those are {.val {some(setdiff(levels, NA), 10)}}."
    ))
  }
}

check_quantity_text <- function(value, column, name) {
  dated <- quantity_type(column) == "a date"
  if (dated && all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}", value))) return(invisible())
  fail(c(
    "{.field {name}} is {quantity_type(column)}, and cannot be compared with {.val {value}}.",
    i = if (dated) "Write a date as {.val 2020-06-01}."
  ))
}
