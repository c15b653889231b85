// A pulse that is not round shares its modes with its wake, so their wavenumbers must tell them apart.
#pragma once

#include "common/state/state.h"

// A copy with no wave along z that is over three times as long as any pulse's with model = field.
FieldArray without_wake(const State *state, const FieldArray *field);
