# Tabulates what ptxas says of the hot kernels, from the logs beside their objects. Fails if one spills.
BEGIN {
    count = split("push deposit patch_sum maxwell envelope radial axial refine solve shift", names)
    printf "%-10s %-6s %9s %12s %12s\n", "kernel", "GPU", "registers", "stack bytes", "spill bytes"
}

/Compiling entry function/ {
    kernel = ""
    for (n = 1; n <= count; n++)
        if (index($0, length(names[n] "_kernel") names[n] "_kernel"))
            kernel = names[n]
    gpu = $NF
    gsub(/'/, "", gpu)
}

kernel && /bytes stack frame/ {
    stack = $1
    spilled = $5 + $9
}

kernel && /Used [0-9]+ registers/ {
    printf "%-10s %-6s %9d %12d %12d\n", kernel, gpu, $5, stack, spilled
    spills += spilled
    seen[kernel] = 1
    kernel = ""
}

END {
    for (n = 1; n <= count; n++)
        if (!(names[n] in seen)) {
            print "ptxas says nothing of the kernel " names[n] > "/dev/stderr"
            exit 1
        }
    if (spills)
        print "A hot kernel spills registers." > "/dev/stderr"
    exit spills > 0
}
