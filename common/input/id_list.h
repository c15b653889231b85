// A list of particles' ids: one to a line, or the column `id` of a table.
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t *ids; // rising, and each once
    int count;
} IdList;

// One to a line. The caller frees it.
char *id_list_digest(const char *path);

// `name` is for messages. The caller frees the ids.
IdList id_list_parse(const char *name, const char *text);
