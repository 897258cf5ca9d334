# Labels that are too long for a plot. Widths are in Latin characters, of which a Chinese one takes two.

# A function that gives the long labels of states of `x`, where it has them. A state is shortened in the same
# way whichever others are shown.
state_labeller <- function(x, width = 32) {
  labels <- as.character(x$state_labels)[seq_along(x$states)]
  labels <- shorten(ifelse(is.na(labels), x$states, labels), width)
  function(states) {
    states <- as.character(states)
    ifelse(states %in% x$states, labels[match(states, x$states)], states)
  }
}

# Labels lose their ends, or their middles if they would look alike. If they still would, they stay whole.
shorten <- function(labels, width = 32) {
  long <- which(nchar(labels, "width") > width)
  if (length(long) == 0) return(labels)
  alike <- function(short) {
    distinct <- short[!duplicated(labels)]
    intersect(long, which(short %in% distinct[duplicated(distinct)]))
  }
  cut <- function(label, end) {
    letters <- strsplit(label, "")[[1]]
    widths <- nchar(letters, "width")
    first <- letters[cumsum(widths) <= width - 3 - end]
    paste(c(first, "...", letters[end > 0 & rev(cumsum(rev(widths))) <= end]), collapse = "")
  }
  short <- replace(labels, long, vapply(labels[long], cut, "", 0))
  for (end in floor((width - 3) * c(0.5, 0.75))) {
    again <- alike(short)
    short[again] <- vapply(labels[again], cut, "", end)
  }
  again <- alike(short)
  replace(short, again, labels[again])
}

# The legend of the states of `x` goes below so many `columns` of panels if it would squeeze them, in as many
# columns as fit. One of many short labels takes less room beside them, unless their rows are `labelled`.
place_state_legend <- function(x, columns, labelled = FALSE) {
  key_characters <- 5
  widest <- max(0, nchar(state_labeller(x)(x$states), "width"))
  narrow <- columns > 2 && (labelled || length(x$states) <= 8)
  if (columns == 1 || !is.null(attr(x, "legend")) || (widest <= 20 && !narrow)) return(NULL)
  fitting <- max(1, (line_characters - 10) %/% (widest + key_characters))
  list(
    ggplot2::guides(fill = ggplot2::guide_legend(ncol = min(fitting, 7), byrow = TRUE)),
    ggplot2::theme(legend.position = "bottom", legend.box.spacing = ggplot2::unit(0, "pt"))
  )
}
