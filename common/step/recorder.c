#include "common/step/recorder.h"

Recorders recorders_of(const Deck *deck, const RecorderKind *const *kinds)
{
    Recorders recorders = {0};
    for (const OutputSettings *output = deck->outputs; output < deck->outputs + deck->output_count; output++)
        for (const RecorderKind *const *kind = kinds; *kind; kind++)
            recorders.list[recorders.count++] = (Recorder){
                .kind = *kind, .settings = output, .on = !(*kind)->wanted || (*kind)->wanted(output)};
    return recorders;
}

RecorderSet recorders_due(const Recorders *recorders, int64_t step, bool last)
{
    RecorderSet due = 0;
    for (int n = 0; n < recorders->count; n++) {
        const Recorder *recorder = &recorders->list[n];
        if (recorder->on &&
            ((last && recorder->kind->marks_end) || recorder->kind->due(recorder->settings, step)))
            due |= (RecorderSet)1 << n;
    }
    return due;
}
