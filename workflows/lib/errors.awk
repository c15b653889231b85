# Prints convergence.tsv, and writes it for the eye to the file REPORT. Needs results.awk.
#
# If an error goes as h^p, then halving h changes a figure by (1 - 2^-p) of it (Richardson). p is taken as 2 for
# the cells and the step, and as 1 for the spacing of the particles. A mode's share is its whole change.
BEGIN {
    KINDS = split("dz dr dt modes particles", KIND, " ")
    FACTOR["dz"] = FACTOR["dr"] = FACTOR["dt"] = 4 / 3
    FACTOR["modes"] = 1
    FACTOR["particles"] = 2
    # Halving dz halves the step too, so it is set against the run that halves only the step.
    AGAINST["dz"] = "dt"
}

function magnitude(x) { return x < 0 ? -x : x }

function error_of(kind, name,    fine, coarse) {
    if (!(kind in job_named))
        return 0
    fine = figure_of(job_named[kind], name)
    coarse = figure_of(job_named[kind in AGAINST ? AGAINST[kind] : "base"], name)
    return fine == "null" || coarse == "null" ? "null" : FACTOR[kind] * magnitude(fine - coarse)
}

function cell(x) { return x == "null" ? x : sprintf("%.4g", x) }

function share(error, value) {
    return error == "null" || value + 0 == 0 ? cell(error) : sprintf("%.2g%%", 100 * error / magnitude(value))
}

function print_figure(name,    value, k, error, total, largest, limit, lacking, row, shown) {
    value = figure_of(job_named["base"], name)
    limit = "none"
    for (k = 1; k <= KINDS; k++) {
        error = error_of(KIND[k], name)
        row = row "\t" cell(error)
        shown = shown sprintf(" %10s", share(error, value))
        lacking += error == "null"
        total += error
        if (error + 0 > largest) {
            largest = error
            limit = KIND[k]
        }
    }
    if (lacking) {
        total = "null"
        limit = "unknown"
    }
    print name "\t" value "\t" cell(total) "\t" limit row
    printf "%-32s %11s %10s  %-9s%s\n", name, cell(value), share(total, value), limit, shown >report
}

END {
    report = ENVIRON["REPORT"]
    for (job = 1; job <= job_count; job++)
        job_named[folder[job]] = job
    printf "figure\tvalue\terror\tlimit"
    printf "%-32s %11s %10s  %-9s", "figure", "value", "error", "limit" >report
    for (k = 1; k <= KINDS; k++) {
        printf "\terror_%s", KIND[k]
        printf " %10s", KIND[k] >report
    }
    print ""
    print "" >report
    count = choose_figures(chosen, 5)
    for (c = 1; c <= count; c++)
        print_figure(chosen[c])
}
