// One series of output. The kinds are in common/output, and are listed in recorder_kinds.c there.
#pragma once

#include "common/state/state.h"

typedef struct Recorder Recorder;
typedef struct Simulation Simulation;

// A series is a table whose rows begin with their step, or a folder with a file for each step. From that,
// fd-run knows how to check it, guard it, and cut it back on a resume.
typedef struct {
    const char *name;   // for messages
    const char *file;   // the table or the folder, in the run's folder
    const char *stem;   // of a folder's files, STEM%08d.h5; NULL for a table
    const char *header; // of a table, if it is fixed. A file that begins otherwise is left to the user.
    bool marks_end;     // it is also written at the last step, and dropped there if the run is made longer

    bool (*due)(const OutputSettings *, int64_t step);
    // On every rank, leaving the state unchanged. For a folder it may run on another thread, with a copy of
    // the state on the host. For a table the state may be on a device.
    void (*write)(Recorder *, Simulation *);

    // These may be NULL.
    bool (*wanted)(const OutputSettings *);   // if not, only its old files are looked after
    void (*declare)(Recorder *, State *);     // adds accumulators
    void (*sample)(Recorder *, Simulation *); // adds to them after each step, in every tool that takes one
    void (*sample_moves)(Recorder *, Simulation *); // the same after each push, but only in a boosted frame
    void (*check_resumable)(const Recorder *);
} RecorderKind;

struct Recorder {
    const RecorderKind *kind;
    const OutputSettings *settings;
    bool on;
    // Only in a run's folder:
    char *path;
    struct StepTable *table;
};

typedef uint64_t RecorderSet; // bit n stands for list[n]
enum { MAX_RECORDERS = 64 };

typedef struct {
    int count;
    Recorder list[MAX_RECORDERS];
} Recorders;

// NOLINTBEGIN(bugprone-macro-parentheses): `each` is a name
#define FOR_EACH_RECORDER(each, all)                                                                         \
    for (Recorder *each = (all)->list; (each) < (all)->list + (all)->count; (each)++)
// NOLINTEND(bugprone-macro-parentheses)

// One of each kind for each of the deck's outputs. `kinds` ends with NULL.
Recorders recorders_of(const Deck *deck, const RecorderKind *const *kinds);

// Those that write at `step`. `last` says whether the run ends there.
RecorderSet recorders_due(const Recorders *recorders, int64_t step, bool last);
