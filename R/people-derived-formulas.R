# Covariates that are sums or products of others, perhaps rounded.

# The most rows that a formula is fitted to. It is then checked on all.
formula_rows <- 2000

# A formula needs this many distinct rows beyond its terms. If it is rounded, the column's SD must be this
# many of its units.
spare_rows <- 15
rounded_spread <- 5

# A year or a month in the units of a date: days, seconds, and the digits of 20210608. No fit is so exact as
# to find these.
calendar_sizes <- c(1e4, outer(c(365.25, 365, 365.2425, 30.4375), c(1, 86400)))

# A column that is a sum of others, or a product, perhaps rounded.
find_formula <- function(column, others, ...) {
  others <- Filter(is_plain_quantity, others)
  if (!is_plain_quantity(column) || length(others) == 0) return(NULL)
  symbols <- rlang::syms(names(others))
  dated <- vapply(others, quantity_type, "") == "a date"
  in_form <- function(format) {
    Map(function(symbol, dated, column) {
      if (dated && !is.null(format)) symbol <- call("format", symbol, format)
      if (is.object(column)) call("as.double", symbol) else symbol
    }, symbols, dated, others)
  }
  days <- lapply(symbols[dated], function(symbol) bquote(as.double(as.Date(format(.(symbol), "%Y-%m-%d")))))
  candidates <- c(if (any(dated)) list(in_form("%Y%m%d")[dated], in_form("%Y"), days), list(in_form(NULL)))
  candidates <- c(
    candidates, list(product_term(bare_numbers(column), others[!vapply(others, is.object, NA)]))
  )
  found <- unlist(lapply(Filter(length, candidates), linear_formulas, bare_numbers(column), others), FALSE)
  # With enough digits, a wrong formula can fit too.
  if (length(found) > 0) found[[which.min(vapply(found, `[[`, 0, "cost"))]]$call
}

# The coefficients of those columns of `inputs` that `y` clearly goes by, or NULL unless they nearly give it.
# The weakest column is dropped until all have a t statistic of 5.
close_fit <- function(y, inputs) {
  inputs <- inputs[, colMeans(is.finite(inputs[is.finite(y), , drop = FALSE])) >= 0.5, drop = FALSE]
  while (ncol(inputs) > 0) {
    rows <- utils::head(which(is.finite(y + rowSums(inputs))), formula_rows)
    rows <- scale(vctrs::vec_unique(cbind(y, inputs)[rows, , drop = FALSE]), scale = FALSE)
    if (nrow(rows) < ncol(inputs) + spare_rows / 3) return(NULL)
    fit <- stats::lm.fit(rows[, -1, drop = FALSE], rows[, 1])
    noise <- max(sqrt(mean(fit$residuals^2)), 1e-7 * stats::sd(rows[, 1]))
    if (noise >= stats::sd(rows[, 1]) / (2 * rounded_spread) || fit$rank == 0) return(NULL)
    free <- seq_len(fit$rank)
    errors <- replace(rep(NA, ncol(inputs)), fit$qr$pivot[free], sqrt(diag(chol2inv(fit$qr$qr, fit$rank))))
    sizes <- pmax(abs(fit$coefficients) / (noise * errors), 0, na.rm = TRUE)
    if (all(sizes >= 5)) return(fit$coefficients)
    inputs <- inputs[, -which.min(sizes), drop = FALSE]
  }
  NULL
}

# A list of the one product of whole powers of the `others` that `y` goes by, if there is one.
product_term <- function(y, others) {
  logs <- suppressWarnings(log(do.call(cbind, c(list(y), lapply(others, bare_numbers)))))
  powers <- round(close_fit(logs[, 1], logs[, -1, drop = FALSE]) %||% numeric())
  powers <- powers[powers != 0 & !is.na(powers)]
  factors <- Map(function(name, power) call("^", rlang::sym(name), power), names(powers), unname(powers))
  if (length(factors) > 0) list(Reduce(function(a, b) call("*", a, b), factors))
}

# The formulas that give `y` from some of the `terms`. A fit cannot tell two terms apart that are nearly the
# same, such as the first and the last day of a stay, so each is tried in the other's place.
linear_formulas <- function(terms, y, columns) {
  values <- vapply(terms, function(term) as.double(evaluate_relation(term, columns)), y)
  values <- matrix(values, length(y), dimnames = list(NULL, seq_along(terms)))
  slopes <- close_fit(y, values)
  if (length(slopes) == 0) return(NULL)
  used <- as.integer(names(slopes))
  likeness <- suppressWarnings(stats::cor(values[, used, drop = FALSE], values, "pairwise.complete.obs"))
  twins <- which(likeness > 0.99 & !col(likeness) %in% used, arr.ind = TRUE)
  of_terms <- function(own) rounded_formula(y, terms[own], values[, own, drop = FALSE], unname(slopes))
  sets <- c(list(used), Map(replace, list(used)[nrow(twins) > 0], twins[, 1], twins[, 2]))
  Filter(length, lapply(sets, of_terms))
}

# The `call` with the roundest `slopes` that give `y` from the `values` of the `terms`, and its `cost` in
# digits and terms.
rounded_formula <- function(y, terms, values, slopes) {
  rows <- is.finite(y + rowSums(values))
  if (sum(rows) < length(terms) + spare_rows) return(NULL)
  digits <- decimal_places(unique(y[rows]))
  unit <- if (is.na(digits)) 1e-3 * stats::sd(y[rows]) else 10^-max(digits, 0)
  roundable <- !is.na(digits) & stats::sd(y[rows]) >= rounded_spread * unit
  roundings <- rounded_slopes(slopes, terms)
  for (rank in seq_along(roundings)) {
    slopes <- roundings[[rank]]
    rest <- range(y[rows] - values[rows, , drop = FALSE] %*% slopes)
    exact <- diff(rest) < 1e-4 * unit
    if (diff(rest) < unit * max(1e-4, 0.99999 * roundable)) {
      constant <- any(rest[2] > 1e-9, rest[1] <= -unit)
      return(list(
        call = formula_call(terms, slopes, rest, exact, digits), cost = sum(rank, !exact, constant)
      ))
    }
  }
  NULL
}

# `rest` is the range of what the terms leave of the column.
formula_call <- function(terms, slopes, rest, exact, digits) {
  add <- function(sum, i) {
    term <- if (abs(slopes[i]) == 1) terms[[i]] else call("*", abs(slopes[i]), terms[[i]])
    if (is.null(sum) && slopes[i] > 0) {
      term
    } else {
      as.call(c(as.name(if (slopes[i] > 0) "+" else "-"), sum, term))
    }
  }
  scale <- 10^max(digits, 0)
  constant <- if (exact) round(mean(rest), 7) else roundest(rest[2], rest[1] + 1 / scale)
  sum <- Reduce(add, seq_along(terms), if (constant != 0) constant)
  if (!exact && scale == 1) return(bquote(floor(.(sum) + 1e-7)))
  if (!exact) return(bquote(floor(.(scale) * (.(sum)) + 1e-7) / .(scale)))
  if (isTRUE(digits > 0)) call("round", sum, digits) else sum
}

# A list of slopes near these, from the roundest on.
rounded_slopes <- function(slopes, terms) {
  is_near <- function(size) all(abs(log(abs(slopes) * size)) < 0.2)
  calendar <- lapply(Filter(is_near, calendar_sizes), function(size) sign(slopes) / size)
  # The digits of a date give whole years, and nothing else.
  if (any(grepl("%Y%m%d", lapply(terms, deparse1), fixed = TRUE))) return(calendar)
  # An inch has 2.54 cm.
  c(calendar, unlist(lapply(1:12, \(n) list(signif(slopes, n), 1 / signif(1 / slopes, n))), FALSE))
}
