// One run at a time in a folder. The kernel holds the lock, so it ends with the process, however that ends.
#pragma once

// Fails with STATUS_BAD_INPUT, naming the holder, if another run has the folder. Only warns if the file
// system has no locks. A process holds one lock at most, and asking again does nothing.
void lock_folder(const char *folder);

void unlock_folder(void);
