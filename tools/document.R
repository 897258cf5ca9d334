# Regenerates R/extendr-wrappers.R from the Rust bindings, then NAMESPACE and man/ from the roxygen
# comments. Run it from the package's root: Rscript tools/document.R

pkgbuild::compile_dll(force = TRUE, debug = FALSE, quiet = TRUE)
library <- dyn.load(file.path("src", paste0("pairedmc", .Platform$dynlib.ext)))
routines <- .Call(getNativeSymbolInfo("wrap__get_pairedmc_metadata", library))$functions

wrapper <- function(routine) {
  arguments <- vapply(routine$args, `[[`, "", "name")
  head <- sprintf("%s <- function(%s)", routine$r_name, toString(arguments))
  body <- sprintf(".Call(%s)", toString(c(routine$c_name, arguments)))
  c(
    "", paste("#", trimws(strsplit(routine$doc, "\n")[[1]])),
    if (nchar(head) + nchar(body) < 110) paste(head, body) else c(paste(head, "{"), paste(" ", body), "}")
  )
}

writeLines(
  c(
    "# Generated from src/rust/src by tools/document.R. Do not edit.",
    unlist(lapply(Filter(function(routine) !routine$hidden, routines), wrapper))
  ),
  "R/extendr-wrappers.R"
)
# Methods of an imported generic are recognised only once NAMESPACE imports it.
for (pass in 1:2) roxygen2::roxygenise()
