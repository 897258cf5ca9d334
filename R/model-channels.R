# A fitted net with channels: its validation, and scoring and filling with each of its nets.

validate_channel_nets <- function(model) {
  channels <- model$source[["channels"]]
  nets <- model[["nets"]]
  is_own <- function(net, name) {
    if (!inherits(net, "pairedmc_net") || !is.null(net[["nets"]])) return(FALSE)
    all(
      identical(validate_model(net)$source$states, paste(name, channels[[name]]$states, sep = "_")),
      net[["others"]] %in% names(channels), length(net[["others"]]) == length(net$layout[["beside"]]$channels)
    )
  }
  every <- c(nets, model[["reverse"]])
  sound <- all(
    is.list(every), is_number(model[["layout"]][["longest"]]),
    identical(sort(names(nets)), sort(names(channels))),
    identical(names(model[["reverse"]]), if (!is_private(model)) utils::head(names(nets), -1))
  ) && all(unlist(Map(is_own, every, names(every))))
  if (!sound) fail_damaged("its nets do not match its channels")
}

# The `net` with its other channels among the `parts` as its companions, and the part `x` with its slots.
beside_parts <- function(net, x, parts, model) {
  if (is.null(net[["others"]])) return(list(net = net, x = x))
  companion <- function(other) {
    as_companion(parts[[other]], model$nets[[other]]$source$states, model$nets[[other]][["blank"]])
  }
  net$companions <- lapply(net$others, companion)
  list(net = net, x = with_channel_slots(x, rep(TRUE, length(net$others))))
}

# The log-likelihood of each sequence of `x`: the sum over its channels, each given the earlier ones.
channel_likelihoods <- function(model, x) {
  common_channels(list(model$source, x))
  parts <- channel_parts(x)
  of_channel <- function(net, name) {
    own <- beside_parts(net, parts[[name]], parts, model)
    sequence_likelihoods(own$net, own$x)
  }
  Reduce(`+`, said_once(Map(of_channel, model$nets, names(model$nets))))
}

# The nets of a `model`, or else itself.
nets_of <- function(model) model[["nets"]] %||% list(model)
