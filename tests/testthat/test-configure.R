test_that("a missing or old cargo gets a message that says what to install", {
  root <- test_path("..", "..")
  skip_if_not(file.exists(file.path(root, "configure")), "there is no checkout")
  skip_on_os("windows")
  bin <- withr::local_tempdir()
  file.symlink(Sys.which(c("sed", "awk", "cat")), bin)
  shell <- Sys.which("sh")
  configure <- function() {
    withr::local_dir(root)
    variables <- paste0(c("PATH=", "CARGO_HOME="), bin)
    output <- suppressWarnings(system2(shell, "configure", TRUE, TRUE, env = variables))
    expect_equal(attr(output, "status"), 1)
    paste(output, collapse = " ")
  }
  expect_match(configure(), "cargo was not found.*rustup")
  writeLines(c(paste0("#!", shell), "echo cargo 1.9.0"), file.path(bin, "cargo"))
  Sys.chmod(file.path(bin, "cargo"))
  expect_match(configure(), "found cargo 1.9.0.*rustup update")
})
