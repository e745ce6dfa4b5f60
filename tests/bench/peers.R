# peers.R PEER THREADS FILE...: print the seconds that the peer's own call takes.
arguments <- commandArgs(trailingOnly = TRUE)
files <- arguments[-(1:2)]
threads <- as.integer(arguments[2])

# The file has no # lines, which fread cannot skip at its end.
read <- function() data.table::fread(files, nThread = threads)

# As CmdStanR reads them.
read_stan <- function() {
    chains <- lapply(files, function(file) {
        table <- data.table::fread(cmd = paste("grep -v '^#'", shQuote(file)), nThread = threads)
        posterior::as_draws_array(columns(table, "[^_]$"))
    })
    do.call(posterior::bind_draws, c(chains, along = "chain"))
}

columns <- function(table, pattern) as.matrix(table[, grep(pattern, names(table)), with = FALSE])

seconds <- function(package, call) {
    loadNamespace(package)
    system.time(call)[["elapsed"]]
}

peers <- list(
    fread = function() seconds("data.table", read()),
    posterior = function() {
        draws <- posterior::as_draws_array(posterior::as_draws_matrix(columns(read(), "^x")))
        seconds("posterior", posterior::summarise_draws(
            draws, "mean", "sd", "mcse_mean", "ess_bulk", "ess_tail", "rhat"))
    },
    summary = function() {
        loadNamespace("data.table")
        seconds("posterior", posterior::summarise_draws(
            read_stan(), "mean", "sd", "median", "quantile2", posterior::default_mcse_measures(),
            "rhat", "ess_bulk", "ess_tail"))
    },
    ZVCV = function() {
        table <- read()
        x <- columns(table, "^x")
        gradients <- columns(table, "^grad_")
        seconds("ZVCV", ZVCV::zvcv(x, x, gradients,
                                   options = list(polyorder = 2, regul_reg = FALSE)))
    }
)
cat(peers[[arguments[1]]](), "\n")
