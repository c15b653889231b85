# Prints the overrides in SET, one to a line. Needs lists.awk.
BEGIN {
    count = split_settings("SET", keys, texts)
    for (k = 1; k <= count; k++) {
        check_value("SET", keys[k], texts[k])
        print keys[k] "=" texts[k]
    }
}
