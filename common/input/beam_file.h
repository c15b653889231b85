// The particles of one species in an openPMD file.
#pragma once

#include <stdint.h>

typedef struct {
    double position[3]; // in metres
    double u[3];        // gamma beta
    double weight;      // how many real particles it stands for
} BeamParticle;

typedef void BeamVisitor(const BeamParticle *particle, int64_t index, void *context);

typedef struct {
    const char *path;
    const char *species; // NULL for the only one
    int64_t iteration;   // negative for the last
    double charge, mass; // in units of e and of the electron's mass; those of the file must agree
} BeamFile;

// Shows each particle in turn. Bad input fails with STATUS_BAD_INPUT, naming the file and the record.
void beam_file_visit(const BeamFile *file, BeamVisitor *visit, void *context);

// The number of the particles, and a hash of them. The caller frees it.
char *beam_file_digest(const BeamFile *file);
int64_t beam_digest_count(const char *digest);
