#pragma once

// A waiting OpenMP thread spins for milliseconds by default. A step has a hundred short waits, so on a
// machine with other work that made runs tens of times slower. The runtime reads its settings before main()
// starts, so unless the user has chosen, this sets a short spin and starts the program again, on
// the cores that it was given.
void limit_spinning(char **argv);
