# Prints a scan's summary.tsv, and writes the options for its plot to the file PLOT. Needs results.awk.
# POINTS is the file that points.awk made. With AS_TYPED the values are left as they are, for the plot.

# A spreadsheet would take -5um for a formula. In parentheses it is text there, and the same value in a deck.
function as_text(value) {
    if (value ~ /^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$/)
        return value ~ /^\+/ ? substr(value, 2) : value
    return value ~ /^[-+=@]/ && !ENVIRON["AS_TYPED"] ? "(" value ")" : value
}

function read_points(    line, part, job, k, at) {
    while ((getline line <ENVIRON["POINTS"]) > 0) {
        key_count = split(line, part, "\t") - 1
        job++
        for (k = 1; k <= key_count; k++) {
            at = index(part[k + 1], "=")
            keys[k] = substr(part[k + 1], 1, at - 1)
            value[job, k] = as_text(substr(part[k + 1], at + 1))
            if (!seen[k, value[job, k]]++)
                variety[k]++
        }
    }
}

# The key with the most values runs along x, and the others make a curve for each of their combinations,
# unless that would leave every point alone.
function write_plot(    x, k, job, groups, curve, curves, curve_count, chosen, count, ys, file) {
    printf "" >(file = ENVIRON["PLOT"])
    for (count = choose_figures(chosen, 2); count > 0; count--)
        ys = chosen[count] (ys == "" ? "" : ",") ys
    if (ys == "" || !name_count)
        return
    for (k = x = 1; k <= key_count; k++)
        if (variety[k] > variety[x])
            x = k
    for (k = 1; k <= key_count; k++) {
        if (k == x || variety[k] == 1)
            continue
        groups = groups (groups == "" ? "" : ",") keys[k]
        for (job = 1; job <= job_count; job++)
            curve[job] = curve[job] "\t" value[job, k]
    }
    for (job = 1; job <= job_count; job++)
        curve_count += !curves[curve[job]]++
    print "-x\n" keys[x] "\n-y\n" ys >file
    if (groups != "" && curve_count < job_count)
        print "--group\n" groups >file
}

END {
    read_points()
    for (job = 0; job <= job_count; job++) {
        for (k = 1; k <= key_count; k++)
            printf "%s\t", job ? value[job, k] : keys[k]
        printf "%s", job ? outcome[job] : "status"
        for (n = 1; n <= name_count; n++)
            printf "\t%s", job ? figure_of(job, names[n]) : names[n]
        print "\t" (job ? folder[job] : "folder")
    }
    write_plot()
}
