# The groups of a scenario, and the dials that each sequence of a run gets from them.
#
# A model's `scenario` is a list of layers, one for each call of scenario(). A layer has the factors of its
# `durations` and `odds`, named by state. For the states in `until`, they hold only until a sequence has spent
# so many steps there. Its `where` is a call or NULL, in which the names in `cluster` stand for the cluster.

# A stored model must not run other code.
where_functions <- function() {
  c(relation_functions, ">", "!=", "%%", "%/%", "xor", "as.numeric", "as.integer", "startsWith", "grepl")
}

# The `where` and `cluster` of a layer, from the user's formula.
bind_where <- function(where, model, newdata) {
  sound <- rlang::is_formula(where, lhs = FALSE)
  check_that(sound, where, "a one-sided formula, such as {.code ~ worker == \"yes\"}")
  own <- own_covariates(model)
  cluster <- if (nlevels(model$cluster) > 1) setdiff(c("cluster", model[["cluster_name"]]), names(own))
  values <- c(cluster_columns(cluster, levels(model$cluster)), known_values(model, own), newdata)
  scope <- list(values = values[!duplicated(names(values))], env = environment(where) %||% baseenv())
  call <- with_checked_comparisons(with_values(where[[2]], scope), scope)
  if (length(all.vars(call)) == 0) fail_no_column(deparse1(where[[2]]), scope)
  unknown <- setdiff(all.names(call), c(all.vars(call), where_functions()))
  if (length(unknown) > 0) {
    fail(c(
      "{.arg where} is stored with the model, so it cannot apply {.fn {unknown}} to a covariate.",
      i = "Use comparisons, {.code %in%}, {.fn is.na} and arithmetic, or make a covariate for the group."
    ))
  }
  list(where = call, cluster = as.character(intersect(cluster, all.vars(call))))
}

# `call` in which whatever names no column is replaced by its value. Only a `listed` one can have several.
with_values <- function(call, scope, listed = FALSE) {
  is_columns <- !rlang::is_call(call, c("$", "[[")) && any(all.vars(call) %in% names(scope$values))
  if (is_columns && is.name(call)) return(call)
  if (is_columns) {
    listed <- rlang::is_call(call, c("%in%", "findInterval")) & seq_along(call)[-1] == 3
    return(as.call(c(call[[1]], Map(with_values, as.list(call)[-1], list(scope), listed))))
  }
  value_of(call, scope, listed)
}

value_of <- function(call, scope, listed) {
  value <- tryCatch(eval(call, scope$env), error = function(error) NULL)
  if (!is.atomic(value) || length(value) == 0 || (length(value) > 1 && !listed)) {
    fail_no_column(c(all.vars(call), deparse1(call))[1], scope)
  }
  if (is.factor(value)) as.character(value) else value
}

fail_no_column <- function(name, scope) {
  fail(c(
    "{.arg where} has {.code {name}}, which is no covariate of the model.",
    i = if (length(scope$values) > 0) "It can name {.field {some(names(scope$values), 15)}}.",
    i = "To name a column of your own, such as the arm of a trial, give a {.arg newdata} that has it."
  ))
}

cluster_columns <- function(names, labels) {
  values <- utils::type.convert(labels, as.is = TRUE, na.strings = character())
  if (!identical(as_labels(values), labels)) values <- labels
  stats::setNames(rep(list(values), length(names)), names)
}

# The columns that the scenario reads in new data, and that the model cannot make.
outside_columns <- function(model) {
  named <- lapply(model[["scenario"]], function(layer) setdiff(all.vars(layer$where), layer$cluster))
  setdiff(unlist(named), names(given_coding(model)))
}

# Only the user knows how such columns are coded, and another coding would leave a study without its effect.
caution_if_nobody <- function(model, newdata) {
  for (layer in Filter(function(layer) !is.null(layer[["effects"]]), model[["scenario"]])) {
    named <- setdiff(all.vars(layer$where), layer$cluster)
    is_own <- any(named %in% outside_columns(model)) && all(named %in% names(newdata)) && nrow(newdata) > 0
    if (is_own && !any(in_group(layer, model, newdata))) {
      caution("No row of {.arg newdata} is in the group {.code {deparse1(layer$where)}}, so none is changed.")
    }
  }
}

# A matrix of whether each row of `covariates` is in the group of a `layer`. It has one row if there are no
# covariates, and a column for each cluster if the group goes by those.
in_group <- function(layer, model, covariates) {
  rows <- nrow(covariates) %||% 1L
  if (is.null(layer$where)) return(matrix(TRUE, rows))
  columns <- as.list(covariates)[setdiff(all.vars(layer$where), layer$cluster)]
  columns <- write_dates(in_source_types(columns, model), model[["dates"]])
  of_cluster <- function(cluster) {
    own <- c(lapply(cluster_columns(layer$cluster, levels(model$cluster)), `[`, cluster), columns)
    inside <- tryCatch(
      evaluate_relation(layer$where, own, where_functions()), error = identity, warning = identity
    )
    if (!is.logical(inside) || !length(inside) %in% c(1, rows)) {
      fail(
        "{.code {deparse1(layer$where)}} must give {.code TRUE} or {.code FALSE} for each sequence.",
        parent = if (inherits(inside, "condition")) inside
      )
    }
    rep_len(inside %in% TRUE, rows)
  }
  clusters <- if (length(layer$cluster) > 0) seq_len(nlevels(model$cluster)) else 1
  matrix(vapply(clusters, of_cluster, logical(rows)), rows, length(clusters))
}

# The `groups` of a run, as the core takes them, and the `factors` of each by the names of the states. A
# sequence has the product of the run's own dials and those of each layer that it is in.
scenario_groups <- function(model, run, covariates) {
  layers <- model[["scenario"]]
  if (is.null(layers) || run$n == 0) return(NULL)
  inside <- lapply(layers, in_group, model, covariates)
  cells <- max(lengths(inside))
  inside <- vctrs::new_data_frame(stats::setNames(lapply(inside, rep_len, cells), seq_along(inside)))
  group <- vctrs::vec_group_id(inside)
  factors <- lapply(which(!duplicated(group)), function(cell) layers[vapply(inside, `[`, NA, cell)])
  members <- matrix(as.vector(group) - 1L, nrow(covariates) %||% 1L)
  list(
    dials = lapply(factors, coded_dials, model$source, run$dials),
    by_channel = lapply(model[["nets"]], function(net) lapply(factors, coded_dials, net$source)),
    members = lapply(seq_len(ncol(members)), function(cluster) members[, cluster])
  )
}

# The dials for the state codes of `like`: these `own` times those of the `layers`. A combination of channels
# has the product of the factors of its states.
coded_dials <- function(layers, like, own = list()) {
  labels <- if (has_channels(like)) {
    codes <- channel_codes(like)
    Map(\(part, name) c(NA, part$states)[codes[, name] + 1L], channel_parts(like[0]), colnames(codes))
  } else {
    list(c(NA, like$states))
  }
  of_dial <- function(dial) {
    product <- if (length(own[[dial]]) > 0) own[[dial]] else rep(1, length(labels[[1]]))
    for (layer in layers) {
      factors <- layer[[dial]][setdiff(names(layer[[dial]]), names(layer$until))]
      for (states in labels) product <- product * c(1, factors)[match(states, names(factors), 0L) + 1L]
    }
    if (all(product == 1)) numeric() else unname(product)
  }
  shift <- function(state, layer) {
    codes <- unlist(lapply(labels, function(states) which(states == state) - 1L), use.names = FALSE)
    factors <- list(duration = layer$durations[[state]], odds = layer$odds[[state]])
    if (length(codes) > 0 && any(factors != 1)) c(list(states = codes, until = layer$until[[state]]), factors)
  }
  shifts <- do.call(c, lapply(layers, function(layer) lapply(names(layer$until), shift, layer)))
  list(durations = of_dial("durations"), odds = of_dial("odds"), shifts = Filter(length, as.list(shifts)))
}

is_scenario <- function(layers) {
  is_factors <- function(factors) is.double(factors) && length(names(factors)) == length(factors)
  is_layer <- function(layer) {
    is.list(layer) && all(
      vapply(layer[names(no_factors)], is_factors, NA), is_text(layer[["phrase"]]),
      names(layer[["until"]]) %in% intersect(names(layer[["durations"]]), names(layer[["odds"]])),
      is_whole_table(layer[["effects"]]),
      c(names(no_effects), "asked", "factor") %in% names(layer[["effects"]]),
      is_text(layer[["cluster"]]), is.null(layer[["where"]]) || is.language(layer[["where"]]),
      all.names(layer[["where"]]) %in% c(all.vars(layer[["where"]]), where_functions())
    )
  }
  is.list(layers) && length(layers) > 0 && all(vapply(layers, is_layer, NA))
}

is_calibrated_on_data <- function(model) any(unlist(lapply(model[["scenario"]], `[[`, "given")))

refuse_scenario <- function(model, what) {
  if (is.null(model[["scenario"]])) return(invisible())
  fail(c("{what} cannot use a scenario.", i = "Give the model from before {.fn scenario}."))
}
