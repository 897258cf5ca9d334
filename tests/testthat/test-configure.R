# A copy of the checkout's build files, as the working folder, with no Rust on its path.
local_build_files <- function(env = parent.frame()) {
  root <- normalizePath(test_path("..", ".."))
  skip_if_not(file.exists(file.path(root, "configure")), "there is no checkout")
  skip_on_os("windows")
  withr::local_dir(withr::local_tempdir(.local_envir = env), .local_envir = env)
  for (folder in c("bin", "src/rust", "std")) dir.create(folder, recursive = TRUE)
  files <- c(
    "DESCRIPTION", "configure", "configure.win", "src/Makevars.in", "src/Makevars.win.in",
    "src/rust/build.sh", "src/rust/features.sh"
  )
  file.copy(file.path(root, files), files)
  tools <- c("sh", "sed", "awk", "ls", "grep", "uname", "dirname", "rm", "mkdir", "touch", "make")
  file.symlink(Sys.which(tools), "bin")
}

mock_tool <- function(name, ...) {
  writeLines(c("#!/bin/sh", ...), file.path("bin", name))
  Sys.chmod(file.path("bin", name))
}

# A Rust of this version, which has the standard library for `targets`.
mock_rust <- function(version, targets = character()) {
  mock_tool("cargo", paste("[ $1 = --version ] && echo cargo", version, "|| echo \"$@\""))
  mock_tool("rustc", paste("[ $1 = --version ] && echo rustc", version, "|| echo std/$4"))
  for (target in file.path("std", targets)) {
    dir.create(target)
    file.create(file.path(target, "libstd-0.rlib"))
  }
}

run_build <- function(..., status = 0, home = "") {
  variables <- paste0(c("PATH=", "CARGO_HOME=", "R_HOME="), shQuote(paste0(getwd(), c("/bin", home, ""))))
  output <- suppressWarnings(system2("bin/sh", c(...), TRUE, TRUE, env = c(variables, "RUSTC=")))
  expect_equal(c(attr(output, "status"), 0)[1], status)
  paste(output, collapse = " ")
}

test_that("a missing or old cargo gets a message that says what to install", {
  local_build_files()
  expect_match(run_build("configure", status = 1), "cargo was not found.*rustup")
  for (version in c("1.9.0", "1.84.1")) {
    mock_rust(version)
    expect_match(run_build("configure", status = 1), paste0("found cargo ", version, ".*rustup update"))
  }
  mock_rust("1.85.0")
  run_build("configure")
  expect_no_match(readLines("src/Makevars"), "@")
})

test_that("AVX-512 is built by the compilers that have it", {
  local_build_files()
  built <- function(version) {
    mock_rust(version)
    grepl("--features avx512", run_build("src/rust/build.sh"))
  }
  expect_false(any(vapply(c("1.85.1", "1.88.0", "1.89.0-nightly"), built, NA)))
  expect_true(all(vapply(c("1.89.0", "1.90.0-nightly", "1.100.0"), built, NA)))
})

test_that("on Windows, configure picks the target for Rtools and says how to add it", {
  targets <- c(
    "x86_64 gcc 14.2.0" = "x86_64-pc-windows-gnu",
    "x86_64 clang 19.1.7" = "x86_64-pc-windows-gnullvm",
    "aarch64 clang 19.1.7" = "aarch64-pc-windows-gnullvm"
  )
  local_build_files()
  mock_rust("1.85.0", "x86_64-pc-windows-msvc")
  for (platform in names(targets)) {
    target <- targets[[platform]]
    mock_tool("Rscript", paste("echo", platform))
    expect_match(run_build("configure.win", status = 1), paste0("rustup target add ", target, " "))
    mock_rust("1.85.0", target)
    run_build("configure.win")
    expect_equal(readLines("src/Makevars.win", 1), paste("TARGET =", target))
  }
})

test_that("the static library is there for linking, and gone afterwards", {
  local_build_files()
  mock_rust("1.85.0")
  run_build("configure")
  mock_tool("cargo", "mkdir -p target/release", "touch target/release/libpairedmc.a")
  writeLines(c("include Makevars", "$(SHLIB):", "\tls $(STATLIB) >$@"), "src/Makefile")
  run_build("-c", shQuote("make -C src SHLIB=linked"))
  expect_match(readLines("src/linked"), "libpairedmc.a")
  expect_length(list.files("src", "[.]a$", recursive = TRUE), 0)
})

test_that("rustup's Rust is used where the system's is too old, and only there", {
  local_build_files()
  dir.create("rustup/bin", recursive = TRUE)
  withr::with_dir("rustup", mock_rust("1.95.0"))
  build <- function(system) {
    mock_rust(system)
    expect_match(run_build("configure", home = "/rustup"), "Using cargo")
    grepl("avx512", run_build("-c", shQuote("cd src && make -f Makevars rust/target/release/libpairedmc.a")))
  }
  expect_true(build("1.75.0"))
  expect_false(build("1.85.0"))
})
