# Writes inst/AUTHORS from cargo's metadata, and checks the Rust version that DESCRIPTION declares.
# tools/release.sh calls this. Usage: Rscript list-crates.R METADATA PACKAGE

arguments <- commandArgs(trailingOnly = TRUE)
crates <- Filter(function(crate) !is.null(crate$source), jsonlite::read_json(arguments[1])$packages)

needed <- max(numeric_version(unlist(lapply(crates, `[[`, "rust_version"))))
declared <- read.dcf(file.path(arguments[2], "DESCRIPTION"), "SystemRequirements")
if (!grepl(paste0("rustc (>= ", needed[, 1:2], ")"), declared, fixed = TRUE)) {
  stop("The crates need Rust ", needed, ", but DESCRIPTION says: ", declared, call. = FALSE)
}

entry <- function(crate) {
  authors <- sub(" *<.*", "", unlist(crate$authors))
  if (length(authors) == 0) authors <- paste("The", crate$name, "developers")
  c(
    "", paste(crate$name, crate$version), paste("  Authors:", toString(authors)),
    paste("  Licence:", crate$license)
  )
}
writeLines(
  c(
    "The Rust crates in src/rust/vendor.tar.xz, each of which has its licence's text with it:",
    unlist(lapply(crates, entry))
  ),
  file.path(arguments[2], "inst", "AUTHORS")
)
cat(
  "Copyright: See inst/AUTHORS for the bundled Rust crates.\n",
  file = file.path(arguments[2], "DESCRIPTION"), append = TRUE
)
