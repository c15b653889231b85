# Prints a line for each point of a scan: its folder and its overrides, between tabs. The points are the rows of
# the table, if there is one, times the lists in SCAN. Needs lists.awk and table.awk.
BEGIN {
    MAX_POINTS = 1000
    MAX_NAME = 200
    for (i = 1; i < 256; i++)
        BYTE[sprintf("%c", i)] = i
}

function checksum(text,    sum, i) {
    for (i = 1; i <= length(text); i++)
        sum = (sum * 1000003 + BYTE[substr(text, i, 1)]) % 2147483647
    return sprintf("%08x", sum)
}

# One spelling for "2 µm" and "2um".
function plain(value) {
    gsub(/\302\265|\316\274/, "u", value)
    gsub(/ +/, " ", value)
    while (match(value, /[0-9] ([A-DF-Za-df-z]|eV)/))
        value = substr(value, 1, RSTART) substr(value, RSTART + 2)
    return value
}

# The keys are in the alphabet's order, so a point keeps its folder however the scan is written. A checksum
# tells apart the names that had to lose something.
function folder_of(point,    exact, name, k) {
    for (k = 1; k <= key_count; k++)
        exact = exact (k > 1 ? "\t" : "") keys[sorted[k]] "=" plain(point[sorted[k]])
    name = exact
    gsub(/[^-A-Za-z0-9_.+^=\t]+/, "_", name)
    if (name != exact || length(name) > MAX_NAME)
        name = substr(name, 1, MAX_NAME) "-" checksum(exact)
    gsub(/\t/, ",", name)
    if (name in meaning && meaning[name] != exact)
        refuse("two points would share the folder " name "; write one of their values another way")
    meaning[name] = exact
    return name
}

function sort_keys(    k, j) {
    for (k = 1; k <= key_count; k++) {
        keys[k] = tolower(keys[k])
        for (j = k; j > 1 && keys[sorted[j - 1]] >= keys[k]; j--) {
            if (keys[sorted[j - 1]] == keys[k])
                refuse(keys[k] " is scanned twice")
            sorted[j] = sorted[j - 1]
        }
        sorted[j] = k
    }
}

function read_lists(    count, names, texts, values, l, v) {
    count = split_settings("SCAN", names, texts)
    for (l = 1; l <= count; l++) {
        keys[++key_count] = names[l]
        size[key_count] = split_list(texts[l], values)
        if ((total *= size[key_count]) > MAX_POINTS)
            refuse("SCAN: the scan is past the limit of " MAX_POINTS " points")
        for (v = 1; v <= size[key_count]; v++) {
            check_value("SCAN", names[l], values[v])
            list[key_count, v] = values[v]
        }
    }
}

# The last list varies fastest.
function print_point(number,    point, line, folder, k) {
    for (k = key_count; k > table_keys; k--) {
        point[k] = list[k, number % size[k] + 1]
        number = int(number / size[k])
    }
    for (k = 1; k <= key_count; k++) {
        if (k <= table_keys)
            point[k] = cell[number + 1, k]
        line = line "\t" keys[k] "=" point[k]
    }
    folder = folder_of(point)
    if (!printed[folder]++)
        print folder line
}

END {
    if (refused)
        exit 2
    if (ENVIRON["TABLE"] != "" && !row_count)
        refuse(ENVIRON["TABLE"] ": the table has no points: it needs a row of keys, and then rows of values")
    table_keys = key_count
    total = row_count ? row_count : 1
    read_lists()
    if (!key_count)
        refuse("SCAN is empty")
    sort_keys()
    for (p = 0; p < total; p++)
        print_point(p)
}
