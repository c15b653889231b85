# From the bytes that `od -t u1` lists, in UTF-8, UTF-16 or Latin-1, to UTF-8 with plain line ends.
{
    for (i = 1; i <= NF; i++)
        byte[count++] = $i + 0
}

function put(code) {
    if (code == 13 || (code == 10 && last != 13))
        printf "\n"
    else if (code == 160 || code == 8239) # the spaces that do not break
        printf " "
    else if (code == 8722) # a typeset minus
        printf "-"
    else if (code >= 2048 && code != 65279)
        printf "%c%c%c", 224 + int(code / 4096), 128 + int(code / 64) % 64, 128 + code % 64
    else if (code >= 128 && code < 2048)
        printf "%c%c", 192 + int(code / 64), 128 + code % 64
    else if (code < 128 && code != 10)
        printf "%c", code ? code : 1
    last = code
}

function continues(at) { return byte[at] >= 128 && byte[at] < 192 }

END {
    little = (byte[0] == 255 && byte[1] == 254) || (count > 1 && byte[1] == 0)
    big = (byte[0] == 254 && byte[1] == 255) || (count > 1 && byte[0] == 0)
    for (i = 0; i < count; i++) {
        code = byte[i]
        if (little || big) {
            i++
            code = little ? code + 256 * byte[i] : 256 * code + byte[i]
        } else if (code >= 224 && code < 240 && continues(i + 1) && continues(i + 2)) {
            code = (code - 224) * 4096 + (byte[i + 1] - 128) * 64 + byte[i + 2] - 128
            i += 2
        } else if (code >= 194 && code < 224 && continues(i + 1)) {
            code = (code - 192) * 64 + byte[++i] - 128
        }
        put(code)
    }
}
