// What every tool does before anything else.
#pragma once

// Makes closed standard streams and a limit on file size harmless, and limits the spinning of threads.
// It may start the program anew. A second call does nothing more.
void start_tool(char **argv);
