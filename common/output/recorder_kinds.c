#include "common/output/recorder_files.h"

// Tables are written in this order, and then folders.
#define EACH_KIND(X)                                                                                         \
    X(DUMP_RECORDER)   /* openpmd.c */                                                                       \
    X(SCALAR_RECORDER) /* scalars_table.c */                                                                 \
    X(ORBIT_RECORDER)  /* orbits_table.c */

#define DECLARE(kind) extern const RecorderKind kind;
#define ADDRESS(kind) &(kind),
EACH_KIND(DECLARE)
const RecorderKind *const RECORDER_KINDS[] = {EACH_KIND(ADDRESS) NULL};
_Static_assert((sizeof RECORDER_KINDS / sizeof(void *) - 1) * MAX_OUTPUTS <= MAX_RECORDERS,
               "too many recorders");
