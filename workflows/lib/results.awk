# Reads what print_results of jobs.sh prints. Fills folder[], outcome[] and figure[JOB, NAME] for the jobs
# 1..job_count, and names[1..name_count] with the names of all the figures.
BEGIN { FS = "\t" }

$1 == "job" {
    folder[++job_count] = $2
    outcome[job_count] = $3
    next
}

{
    if (!($1 in known))
        names[++name_count] = $1
    known[$1] = 1
    figure[job_count, $1] = $2
}

function figure_of(job, name) { return (job, name) in figure ? figure[job, name] : "null" }

# Fills chosen[] with the names in FIGURES, or else with up to `limit` of the usual ones that have a value.
function choose_figures(chosen, limit,    usual, count, u, job) {
    if ((count = split(ENVIRON["FIGURES"], chosen, " ")))
        return count
    split("bunch_charge bunch_energy a0 kinetic_energy field_energy", usual, " ")
    for (u = 1; u in usual && count < limit; u++) {
        for (job = 1; job <= job_count && figure_of(job, usual[u]) + 0 == 0; job++)
            continue
        if (job <= job_count)
            chosen[++count] = usual[u]
    }
    return count
}
