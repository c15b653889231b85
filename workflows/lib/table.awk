# Reads the table of POINTS: any title, a header of keys, then a row for each point. Needs lists.awk.
# Fills keys[1..key_count] and cell[1..row_count, 1..key_count].
BEGIN {
    NOTES = "^(notes?|comments?|remarks?|descriptions?|labels?|names?|runs?|cases?|points?|id|no[.]?|#)$"
    SECTION = "^(const|grid|run|solver|laser|species|beam|external|output)[.]"
}

# Whether the rest of a row is a note, and not a spreadsheet's #DIV/0! or #N/A.
function is_note(rest, before) {
    return rest ~ /^#( |$)/ || (before ~ / $/ && rest ~ /^#/ && rest !~ /^#[A-Z][A-Z\/]/)
}

# Splits a line as spreadsheets quote it. A comma inside parentheses needs no quotes.
function split_row(line, cells,    count, text, quoted, depth, i, letter) {
    for (i = 1; i <= length(line); i++) {
        letter = substr(line, i, 1)
        if (letter == "\"" && quoted && substr(line, i + 1, 1) == "\"") {
            text = text substr(line, ++i, 1)
        } else if (letter == "\"" && (quoted || trim(text) == "")) {
            quoted = !quoted
        } else if (letter == "#" && !quoted && key_count && count + 1 >= last_key && is_note(substr(line, i), text)) {
            break
        } else if (letter == separator && !quoted && (depth <= 0 || letter != ",")) {
            cells[++count] = trim(text)
            text = ""
        } else {
            depth += quoted || (count + 1) in note_of_column ? 0 : (letter == "(") - (letter == ")")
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

function names_key(line, start,    cells, c) {
    for (c = split(tolower(line), cells, /[,;\t]/); c > 0; c--)
        if (cells[c] ~ "^[ \"]*" KEY "[ \"]*(#.*)?$" && sub(/^[ "]*/, "", cells[c]) && cells[c] ~ start)
            return 1
    return 0
}

function read_header(line,    cells, c) {
    key_count = 0
    split("", key_of_column)
    split("", note_of_column)
    if (match(line, /[ \t,;]#/) && !names_key(substr(line, RSTART + 2), SECTION))
        line = substr(line, 1, RSTART - 1)
    separator = line ~ /\t/ ? "\t" : line ~ /;/ ? ";" : ","
    for (c = column_count = split_row(line, cells); c > 0; c--)
        if (cells[c] != "" && (cells[c] !~ "^" KEY "$" || tolower(cells[c]) ~ NOTES))
            note_of_column[c] = cells[c]
    for (c = 1; c <= column_count; c++) {
        if (cells[c] == "" || c in note_of_column)
            continue
        keys[++key_count] = cells[c]
        key_of_column[last_key = c] = key_count
    }
}

# A misspelt key must not pass for the heading of notes, nor the decimals of 2,5 for a note.
function check_note(cells, c,    numeric, heading) {
    numeric = cells[c] ~ /^[-+]?[.]?[0-9][-+.,0-9eEdD]* *[^ ]*$/ && cells[c] !~ /^[0-9]+(st|nd|rd|th)/
    if (!(c in note_of_column) && (numeric || c < last_key))
        refuse(where ": column " c " has a value but no key; write decimals with a point")
    if (numeric && separator == "," && (c - 1) in key_of_column && cells[c - 1] ~ /^[-+]?[0-9]+$/ &&
        tolower(note_of_column[c]) ~ NOTES)
        refuse(where ": " cells[c - 1] "," excerpt(cells[c]) " may be one number; write decimals with a point, " \
               "and begin a note with a word")
    if (!(c in note_of_column) || tolower(heading = note_of_column[c]) ~ NOTES)
        return
    if (numeric)
        refuse(where ": the column " excerpt(heading) " holds a number, so name it by a key such as laser.a0, " \
               "or call it note")
    if (!announced[c]++)
        print "scan.mk: " where ": " excerpt(heading) " is not a key, so its column is taken as notes" >"/dev/stderr"
}

function read_row(    cells, count, c, k) {
    count = split_row($0, cells)
    if (!count)
        return
    if (++row_count > MAX_POINTS)
        refuse(where ": the table is past the limit of " MAX_POINTS " points")
    for (c = 1; c <= count; c++) {
        if (c in key_of_column)
            cell[row_count, key_of_column[c]] = cells[c]
        else if (cells[c] != "")
            check_note(cells, c)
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
# A title may mention a key, and then gives way to the header under it.
!row_count && names_key($0, key_count ? SECTION : "^") { read_header($0); next }
!key_count { title = title ? title : where ": a row must name keys such as laser.a0, between commas, semicolons or " \
                                     "tabs, but the first has: " excerpt($0); next }
{ read_row() }

END {
    if (!refused && !key_count && title)
        refuse(title)
}
