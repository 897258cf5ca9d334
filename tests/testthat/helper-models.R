# A function that fits each engine with its own defaults, for what all of them must do.
engines <- list(
  direct = pairedmc::paired_mc,
  kde = function(x, ...) pairedmc::paired_mc(x, order = 2, durations = "kde", ...),
  logspline = function(x, ...) pairedmc::paired_mc(x, durations = "logspline", ...),
  tvmc = pairedmc::tvmc
)

# The forest's guard would refuse the tiny sources that `engines` are tried on.
all_engines <- c(engines, forest = pairedmc::paired_forest, net = function(x, ...) {
  pairedmc::paired_net(x, ..., fidelity = 0.25, min_people = 1)
})

# Whether the engine that `fit` calls has this capability.
is_able <- function(fit, capability) engine_of(quiet(fit(spell("ab", "ab"))))[[capability]]

free <- function(model, ...) stats::simulate(model, 20000, seed = 1, guard = FALSE, ...)

# `object` with the field at `path` replaced, whatever its class would say.
change <- function(object, path, value) {
  fields <- unclass(object)
  inner <- if (length(path) > 1) change(fields[[path[1]]], path[-1], value) else value
  fields[path[1]] <- list(inner)
  structure(fields, class = oldClass(object))
}

# The `dcr_share` of disclosure_risk(), without the searches for near copies that take most of its time.
share_closer <- function(made, train, holdout) {
  sets <- gather_sets(train, list(synthetic = made), holdout)
  closer_share(sets$synthetic, sets$real, sets$holdout, closest_distances(sets$synthetic, sets$real))
}

# Replaces some of the package's own objects until the test ends.
local_internals <- function(..., .frame = parent.frame()) {
  namespace <- asNamespace("pairedmc")
  put <- function(values) {
    rlang::env_binding_unlock(namespace, names(values))
    list2env(values, namespace)
    rlang::env_binding_lock(namespace, names(values))
  }
  old <- mget(...names(), namespace)
  withr::defer(put(old), .frame)
  put(list(...))
}

# Copies of `object`, named by their path, in each of which one element is replaced by one of `values`.
damaged_copies <- function(object, values, depth = 4, skipped = character()) {
  if (depth == 0 || !is.list(object) || is_sequences(object) || length(object) == 0) return(list())
  copies <- function(i) {
    name <- c(names(object)[i], i)[1]
    if (name %in% skipped) return(list())
    parts <- c(values, damaged_copies(unclass(object)[[i]], values, depth - 1, skipped))
    put <- function(part) `oldClass<-`(`[[<-`(unclass(object), i, part), oldClass(object))
    stats::setNames(lapply(parts, put), paste(name, names(parts)))
  }
  unlist(lapply(seq_along(unclass(object)), copies), recursive = FALSE)
}

# The names of the `copies` for which `use` gives an error that is not the package's own.
raw_failures <- function(copies, use) {
  is_raw <- function(copy) {
    result <- tryCatch(suppressWarnings(quiet(use(copy))), error = identity)
    inherits(result, "error") && !inherits(result, "pairedmc_error")
  }
  names(copies)[vapply(copies, is_raw, NA)]
}
