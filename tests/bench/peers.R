# peers.R fread|posterior|ZVCV CHAIN.csv THREADS: print the seconds that the peer's own call takes.
arguments <- commandArgs(trailingOnly = TRUE)

# The file has no # lines, which fread cannot skip at its end.
read <- function() data.table::fread(arguments[2], nThread = as.integer(arguments[3]))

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
    ZVCV = function() {
        table <- read()
        x <- columns(table, "^x")
        gradients <- columns(table, "^grad_")
        seconds("ZVCV", ZVCV::zvcv(x, x, gradients,
                                   options = list(polyorder = 2, regul_reg = FALSE)))
    }
)
cat(peers[[arguments[1]]](), "\n")
