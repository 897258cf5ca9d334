# Fixing the terms of a formula that depend on the data.

# `code` with all that it learns from the data fixed at its value in `source`: the basis of poly() or a
# spline, the centre of scale(), the breaks of cut(), and summaries such as median(). predict() fixes only the
# first two, and only in the outermost call.
freeze_term <- function(code, source, env) {
  used <- intersect(all.vars(code), names(source))
  if (any(!is.call(code), length(used) == 0, rlang::is_call(code, "function"))) return(code)
  inner <- which(vapply(as.list(code)[-1], is.call, NA)) + 1
  for (i in inner) code[[i]] <- freeze_term(code[[i]], source, env)
  attempt <- function() tryCatch(suppressWarnings(eval(code, source, env)), error = function(error) NULL)
  value <- attempt()
  if (is.null(value)) {
    # poly() refuses missing values until it has its basis.
    source <- vctrs::vec_slice(source, stats::complete.cases(source[used]))
    value <- attempt()
  }
  if (is.null(value) || !is.atomic(value)) code else freeze_call(code, value, source, env)
}

# `value` is that of `code` in `source`.
freeze_call <- function(code, value, source, env) {
  if (NROW(value) != nrow(source)) return(value)
  if (rlang::is_call(code, "cut") && is.factor(value)) return(freeze_cut(code, value, source, env))
  # makepredictcall() knows scale() only by its bare name.
  if (rlang::is_call(code, "scale")) code <- match.call(scale, replace(code, 1, list(quote(scale))))
  stats::makepredictcall(value, code)
}

# A number of intervals becomes their breaks. The outer two are open, so that no value falls outside.
freeze_cut <- function(code, value, source, env) {
  full <- match.call(cut.default, code)
  x <- eval(full$x, source, env)
  if (!is.numeric(x) || length(eval(full$breaks, source, env)) > 1) return(code)
  inner <- seq(min(x, na.rm = TRUE), max(x, na.rm = TRUE), length.out = nlevels(value) + 1)
  full$breaks <- c(-Inf, inner[-c(1, length(inner))], Inf)
  full$labels <- levels(value)
  full
}
