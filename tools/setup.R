# The part of tools/setup.sh that needs R. Usage: Rscript setup.R DESCRIPTION ACTION [NAME...]

arguments <- commandArgs(trailingOnly = TRUE)
description <- read.dcf(arguments[1])[1, ]
names <- arguments[-(1:2)]

# The packages among `names`, or in the fields of that name, that are absent or too old.
missing_packages <- function(names) {
  entries <- ifelse(names %in% names(description), description[names], names)
  entries <- trimws(unlist(strsplit(entries, ",")))
  packages <- sub("\\s*[(].*", "", entries)
  oldest <- ifelse(grepl(">=", entries), gsub(".*>=|[^0-9.]", "", entries), "0.0")
  usable <- function(package, oldest) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= oldest
  }
  unique(packages[!mapply(usable, packages, oldest)])
}

writable_library <- function() {
  if (file.access(.libPaths()[1], 2) == 0) return(.libPaths()[1])
  own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(own, recursive = TRUE, showWarnings = FALSE)
  own
}

install_from_cran <- function(packages) {
  repos <- getOption("repos")
  if ("@CRAN@" %in% repos) {
    utils::chooseCRANmirror(ind = 1, local.only = TRUE)
    repos <- getOption("repos")
  }
  .libPaths(c(writable_library(), .libPaths()))
  utils::install.packages(packages, repos = repos)
  failed <- missing_packages(packages)
  if (length(failed) > 0) stop("Could not install ", toString(failed), call. = FALSE)
}

switch(arguments[2],
  missing = cat(missing_packages(names)),
  cran = install_from_cran(names),
  library = cat(writable_library()),
  path = cat(system.file(package = "pairedmc"))
)
