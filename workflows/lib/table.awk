# Reads the table of POINTS: a header of keys, then a row for each point. Needs lists.awk.
# Fills keys[1..key_count] and cell[1..row_count, 1..key_count].

# Splits a line as spreadsheets quote it. A comma inside parentheses needs no quotes.
function split_row(line, cells,    count, text, quoted, depth, i, letter) {
    for (i = 1; i <= length(line); i++) {
        letter = substr(line, i, 1)
        if (letter == "\"" && quoted && substr(line, i + 1, 1) == "\"") {
            text = text substr(line, ++i, 1)
        } else if (letter == "\"" && (quoted || trim(text) == "")) {
            quoted = !quoted
        } else if (letter == separator && !quoted && (depth <= 0 || letter != ",")) {
            cells[++count] = trim(text)
            text = ""
        } else {
            depth += quoted ? 0 : (letter == "(") - (letter == ")")
            text = text letter
        }
    }
    if (quoted)
        refuse(where ": a quote is not closed; a cell cannot hold a line break")
    cells[++count] = trim(text)
    while (count > 0 && cells[count] == "")
        count--
    return count
}

function read_header(    cells, count, c) {
    separator = /\t/ ? "\t" : /;/ ? ";" : ","
    count = split_row($0, cells)
    for (c = 1; c <= count; c++) {
        if (cells[c] == "")
            continue
        if (cells[c] !~ "^" KEY "$")
            refuse(where ": the first row must name keys such as laser.a0, between commas, semicolons or " \
                   "tabs, but has: " excerpt(cells[c]))
        keys[++key_count] = cells[c]
        key_of_column[c] = key_count
    }
}

function read_row(    cells, count, c, k) {
    count = split_row($0, cells)
    if (++row_count > MAX_POINTS)
        refuse(where ": the table is past the limit of " MAX_POINTS " points")
    for (c = 1; c <= count; c++) {
        if (c in key_of_column)
            cell[row_count, key_of_column[c]] = cells[c]
        else if (cells[c] != "")
            refuse(where ": column " c " has a value but no key; write decimals with a point")
    }
    for (k = 1; k <= key_count; k++) {
        check_value(where, keys[k], cell[row_count, k])
        if (cell[row_count, k] ~ /^[-+]?[0-9.]+,[0-9]/)
            refuse(where ": " keys[k] "=" excerpt(cell[row_count, k]) ": write decimals with a point, " \
                   "and no mark between thousands")
    }
}

{ where = ENVIRON["TABLE"] ":" NR }
/^PK\003\004|^\320|^\303\220\303\217/ { refuse(where ": this is a workbook; save it as CSV") }
length($0) > 65536 { refuse(where ": the line is past the limit of 65536 bytes") }
# Below the header a comment needs a space after its #, which a spreadsheet's #DIV/0! lacks.
/^[ \t,;"\032]*$/ || /^ *"?#( |$)/ || (!key_count && /^ *"?(#|sep=)/) { next }
!key_count { read_header(); next }
{ read_row() }
