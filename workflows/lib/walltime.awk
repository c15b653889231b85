# Prints a time such as "30 min" or Slurm's "1-12:00:00" in milliseconds, or exits 1.
/^([0-9]+-)?[0-9]+:[0-5][0-9]:[0-5][0-9]$/ {
    n = split($0, part, /[-:]/)
    seconds = part[n] + 60 * part[n - 1] + 3600 * part[n - 2] + (n == 4 ? 86400 * part[1] : 0)
}
/^[0-9]*\.?[0-9]+ *(s|min|h|d)$/ { seconds = $0 * (/s$/ ? 1 : /min$/ ? 60 : /h$/ ? 3600 : 86400) }

END {
    if (seconds <= 0 || seconds > 1e9)
        exit 1
    printf "%.0f\n", 1000 * seconds
}
